// A support step is designed on the finished pipeline of the steps before it, so its edits, and those after it, act on that.
import { sumOf } from '../../numeric/statistics.ts';
import { held, openOutputs } from '../../system/open.ts';
import { BASS, type Block, type Pipeline, type Route, type Strip } from '../../system/pipeline.ts';
import type { WayId } from '../../system/system.ts';
import type { Edit, SupportSource } from './schema.ts';

export const isSupportEdit = <Taps>({ kind }: Edit<Taps>): boolean => kind === 'hold' || kind === 'support';

const isOwn = <Taps>({ from, to, support }: Route<Taps>): boolean => from !== BASS && to !== BASS && !support;

/** How an edit names an input of a pipeline that has a support step next. */
export function supportSourceOf<Taps>({ routes, outputs }: Pipeline<Taps>, input: number): SupportSource {
  const own = routes.find((route) => isOwn(route) && route.from === input);
  return own ? { inputOf: outputs[own.to as number]!.way! } : 'lfe';
}

function inputOf<Taps>({ inputs, outputs, routes }: Pipeline<Taps>, source: SupportSource): number {
  const owned = routes.filter(isOwn);
  if (source === 'lfe') return inputs.findIndex((_, input) => !owned.some(({ from }) => from === input));
  return (owned.find(({ to }) => outputs[to as number]!.way === source.inputOf)?.from as number | undefined) ?? -1;
}

/** An edit for an input or a way that is gone does nothing. Its step is then stale. */
export function withSupport<Taps>(before: Pipeline<Taps>, edits: readonly Edit<Taps>[]): Pipeline<Taps> {
  const opened = held(openOutputs(before), sumOf(edits.map((edit) => (edit.kind === 'hold' ? edit.delayMs : 0))));
  const copied = <One extends Pick<Strip<Taps>, 'blocks'>>(row: One): One & { blocks: Block<Taps>[] } => ({
    ...row,
    blocks: [...row.blocks],
  });
  const [inputs, outputs, routes] = [opened.inputs.map(copied), opened.outputs.map(copied), opened.routes.map(copied)];
  const outputOf = (way: WayId): number => outputs.findIndex((output) => output.way === way);
  for (const edit of edits) {
    if (edit.kind === 'support') {
      const [from, to] = [inputOf(before, edit.from), outputOf(edit.to)];
      if (from >= 0 && to >= 0) routes.push({ from, to, blocks: [...edit.blocks], support: true });
    } else if (edit.kind === 'add' && edit.at !== BASS) {
      const way = 'inputOf' in edit.at ? edit.at.inputOf : edit.at.outputOf;
      const input = 'inputOf' in edit.at ? inputOf(before, edit.at) : -1;
      const own = before.routes.filter((route) => isOwn(route) && route.from === input);
      // What protects a loudspeaker has to hold for all that it plays, and must not take the bass from the others.
      for (const block of edit.blocks) {
        const rows = block.protective ? own.map(({ to }) => outputs[to as number]) : [inputs[input]];
        for (const row of input < 0 ? [outputs[outputOf(way)]] : rows) row?.blocks.push(block);
      }
    }
  }
  return { ...opened, inputs, outputs, routes };
}
