// Evenroom's filters in a configuration, sorted by the push or the exported fragment that they came from.
import { emptyChain, extend } from '../../src/devices/read/reading.ts';
import { partOf, PARTS, type Part } from '../../src/devices/read/part.ts';
import { channelsOf, effectOf, type Config } from './config.ts';
import { groupsOf } from '../../src/numeric/groups.ts';
import type { Stage } from './routing.ts';

/** Names from before they told their part have no stem. */
const OWN_NAME = new RegExp(
  `^evenroom_(?<stem>(?:${PARTS.join('|')}|fir)_[\\da-f]{6}|fir)?_?(?:(?:out)?(?<tag>[A-Z]+|\\d+)_)?`,
);

export const isOwn = (name: string): boolean => OWN_NAME.test(name);
const fieldOf = (name: string, field: 'stem' | 'tag'): string | undefined => OWN_NAME.exec(name)?.groups![field];

export interface Piece {
  readonly part: Part | 'fir';
  readonly stage: Stage;
  readonly names: readonly string[];
  /** The preset's channels. Empty if it was for all. */
  readonly tags: readonly string[];
  /** Those of its stage that it is for. Its preamp may lower others too, to keep the balance. */
  readonly channels: readonly number[];
  /** Its names tell its part. Older ones were put ahead of any mixer, whatever they were for. */
  readonly isLabelled: boolean;
}

function partByEffect(config: Config, names: readonly string[], tags: readonly string[]): Part {
  const chainOf = (tag?: string): ReturnType<typeof emptyChain> =>
    names
      .filter((name) => fieldOf(name, 'tag') === tag)
      .reduce((chain, name) => extend(chain, effectOf(config, name) ?? {}), emptyChain());
  return partOf({ filters: chainOf().filters, channels: tags.map((name) => ({ name, ...chainOf(name) })) });
}

export function piecesOf(config: Config, stage: Stage): Piece[] {
  const own = new Set(stage.steps.flatMap(({ names = [] }) => names.filter(isOwn)));
  return groupsOf([...own], (name) => fieldOf(name, 'stem')).map((names) => {
    const stem = fieldOf(names[0]!, 'stem');
    const tags = [...new Set(names.flatMap((name) => fieldOf(name, 'tag') ?? []))];
    const telling = names.filter((name) => tags.length === 0 || fieldOf(name, 'tag') || !name.endsWith('_gain'));
    const steps = stage.steps.filter((step) => step.names?.some((name) => telling.includes(name)));
    return {
      part: (stem?.split('_')[0] as Piece['part'] | undefined) ?? partByEffect(config, names, tags),
      stage,
      names,
      tags,
      channels: [...new Set(steps.flatMap((step) => channelsOf(step, stage.reach.length)))],
      isLabelled: stem !== undefined,
    };
  });
}
