import type { ProjectMeasurement } from './schema.ts';

/** Curves listed under this name are aims for a design, and not measurements of a loudspeaker. */
export const TARGETS = 'Targets';

const TARGET = /target|house[-_ ]?curve|diffuse[-_ ]?field|harman(?!.?kardon)/i;
/** MLP is the main listening position, and LLP and RLP are its neighbours. */
const SEAT = String.raw`(?:(?:seat|pos(?:ition)?|take|mic|p(?=\d))[-_ ]?(?:\d+|left|right|main|centre|center)|(?<![a-z])[MLR]LP)`;
const POSITION = new RegExp(String.raw`^${SEAT}[-_:, ]+|[-_, ]*${SEAT}$`, 'i');
const SIDES = [
  [/^(?:F?L|left)(?![a-z])|[-_ ](?:F?L|left)$/i, 'Left'],
  [/^(?:F?R|right)(?![a-z])|[-_ ](?:F?R|right)$/i, 'Right'],
  [/^(?:C|centre|center)(?![a-z])/i, 'Centre'],
] as const;
/** On one side, but not the front loudspeaker of that side. "L-rear" and "L-back10" may well be seats. */
const OTHER_CHANNEL =
  /(?<![a-z])(?:surr(?:ound)?|height|top|wide|atmos|ceiling|tweeter|woofer|midrange)(?![a-z])|^rear/i;
const MAIN_SEAT = /(?<![a-z])(?:main|MLP|centre|center)(?![a-z])/i;

/** A REW file holds each measurement twice, and this tells the two apart. */
export function withoutKind(name: string): string {
  return name.replace(/ \(impulse\)$/, '');
}

/** "FL-pos2" is a position of Left, and "sub1-seat-left" one of sub1. The list lets the user correct it. */
export function guessLoudspeaker(name: string): string {
  if (TARGET.test(name)) return TARGETS;
  const stem = withoutKind(name).replace(POSITION, '');
  const isFront = !/^L\s*[+&]\s*R/i.test(stem) && !isSubwoofer(stem) && !OTHER_CHANNEL.test(stem);
  return (isFront && SIDES.find(([pattern]) => pattern.test(stem))?.[1]) || stem || 'Loudspeaker';
}

/** A loudspeaker's first position counts as the main seat, so the one that is named as such goes there. */
export function mainSeatsFirst<T extends { name: string; loudspeaker: string }>(measurements: readonly T[]): T[] {
  const sorted = [...measurements];
  for (const name of new Set(measurements.map(({ loudspeaker }) => loudspeaker))) {
    const isOwn = ({ loudspeaker }: T): boolean => loudspeaker === name;
    const [main, rival] = sorted.filter((one) => isOwn(one) && MAIN_SEAT.test(one.name));
    if (main && !rival) sorted.splice(sorted.findIndex(isOwn), 0, ...sorted.splice(sorted.indexOf(main), 1));
  }
  return sorted;
}

/** One subwoofer, and not several that played together. */
export function isSubwoofer(loudspeaker: string): boolean {
  return /sub|lfe|^sw[lr]?(?![a-z])/i.test(loudspeaker) && !/[+&]|\b(?:plus|and|both|all|subs)\b/i.test(loudspeaker);
}

/** "Left, Position 2", or one name where it says both. */
export function labelOf({ loudspeaker, name }: ProjectMeasurement): string {
  return guessLoudspeaker(name) === loudspeaker || name.includes(loudspeaker) ? name : `${loudspeaker}, ${name}`;
}
