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

/** A REW file holds each measurement twice, and this tells the two apart. */
export function withoutKind(name: string): string {
  return name.replace(/ \(impulse\)$/, '');
}

/** "FL-pos2" is a position of Left, and "sub1-seat-left" one of sub1. The list lets the user correct it. */
export function guessLoudspeaker(name: string): string {
  if (TARGET.test(name)) return TARGETS;
  const stem = withoutKind(name).replace(POSITION, '');
  const isBoth = /^L\s*[+&]\s*R/i.test(stem);
  return (!isBoth && !isSubwoofer(stem) && SIDES.find(([pattern]) => pattern.test(stem))?.[1]) || stem || 'Loudspeaker';
}

/** One subwoofer, and not several that played together. */
export function isSubwoofer(loudspeaker: string): boolean {
  return /sub|lfe|^sw[lr]?(?![a-z])/i.test(loudspeaker) && !/[+&]|\b(?:plus|and|both|all|subs)\b/i.test(loudspeaker);
}

/** "Left, Position 2", or one name where it says both. */
export function labelOf({ loudspeaker, name }: ProjectMeasurement): string {
  return guessLoudspeaker(name) === loudspeaker || name.includes(loudspeaker) ? name : `${loudspeaker}, ${name}`;
}
