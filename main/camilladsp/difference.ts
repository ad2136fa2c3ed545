// What a change of configuration adds to each output, removes from it and keeps of Evenroom's.
import { fieldsOf } from '../../src/devices/read/fields.ts';
import { nameOf } from '../../src/devices/write/limits.ts';
import { countOf } from '../../src/wording.ts';
import { channelsOf, effectOf, holds, type Config } from './config.ts';
import { groupsOf } from '../../src/numeric/groups.ts';
import { piecesOf, type Piece } from './pieces.ts';
import { numbered, stagesOf } from './routing.ts';

const PART_LABELS = {
  eq: 'the EQ',
  crossover: 'the crossover',
  subwoofers: "the subwoofers' settings",
  alignment: 'the alignment',
  fir: 'the FIR filter',
  other: 'your own filters',
};

export interface Change {
  readonly change: 'removes' | 'adds' | 'keeps';
  readonly part: Piece['part'] | 'other';
  /** From 1. */
  readonly outputs: readonly number[];
  readonly text: string;
}

/** One filter on the way to one output. */
interface Use {
  readonly part: Change['part'];
  readonly name: string;
  readonly output: number;
}

function usesIn(config: Config): Use[] {
  return stagesOf(config).flatMap((stage) => {
    const pieces = piecesOf(config, stage);
    return stage.steps
      .filter(({ bypassed }) => !bypassed)
      .flatMap((step) => {
        const outputs = channelsOf(step, stage.reach.length).flatMap((channel) => stage.reach[channel] ?? []);
        return (step.names ?? []).flatMap((name) => {
          const part = pieces.find(({ names }) => names.includes(name))?.part ?? 'other';
          return [...new Set(outputs)].map((output): Use => ({ part, name, output }));
        });
      });
  });
}

/** Such as "5 bands, high-pass at 30 Hz, gain". */
function summary(config: Config, uses: readonly Use[]): string {
  const effects = uses.map(({ name }) => effectOf(config, name));
  const filters = effects.flatMap((effect) => effect?.filters ?? []);
  const passes = filters.filter(({ type }) => /^(low|high)pass/.test(type));
  const words = [
    filters.length > passes.length && countOf(filters.length - passes.length, 'band'),
    ...passes.map(nameOf),
    effects.some((effect) => effect?.gainDb) && 'gain',
    effects.some((effect) => effect?.delayMs) && 'delay',
    effects.some((effect) => effect?.inverted) && 'inverted polarity',
    ...uses.map(({ name }, k) => !effects[k] && String(fieldsOf(config.filters?.[name]).type)),
  ];
  return [...new Set(words.filter(Boolean))].join(', ');
}

function changesOf(change: Change['change'], config: Config, uses: readonly Use[]): Change[] {
  const lines = groupsOf(uses, ({ part, output }) => `${part} ${output}`)
    .map((some) => ({ ...some[0]!, what: summary(config, some) }))
    .filter(({ what }) => what)
    .sort((a, b) => a.output - b.output);
  return groupsOf(lines, ({ part, what }) => `${part} ${what}`).map((alike) => {
    const [{ part, what }, outputs] = [alike[0]!, alike.map(({ output }) => output)];
    const verb = change.replace(/^./, (letter) => letter.toUpperCase());
    const text = `${verb} ${PART_LABELS[part]} on ${numbered('output', outputs)}: ${what}.`;
    return { change, part, outputs: outputs.map((output) => output + 1), text };
  });
}

export function differenceOf(previous: Config, next: Config): Change[] {
  const [before, after] = [usesIn(previous), usesIn(next)];
  const isIn = (uses: readonly Use[], { name, output }: Use): boolean =>
    uses.some((use) => use.name === name && use.output === output) &&
    holds(previous.filters?.[name], next.filters?.[name]);
  return [
    ...changesOf(
      'removes',
      previous,
      before.filter((use) => !isIn(after, use)),
    ),
    ...changesOf(
      'adds',
      next,
      after.filter((use) => !isIn(before, use)),
    ),
    ...changesOf(
      'keeps',
      next,
      after.filter((use) => use.part !== 'other' && isIn(before, use)),
    ),
  ];
}
