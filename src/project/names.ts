import { frontLoudspeaker, isSum, partsOfName } from '../filters/name-parts.ts';
import type { ProjectMeasurement } from './schema.ts';

/** Curves listed under this name are aims for a design, and not measurements of a loudspeaker. */
export const TARGETS = 'Targets';

const TARGET =
  /target|harman(?!.?kardon)|(?:house|room|x)[-_ ]?curve|(?:diffuse|free)[-_ ]?field|toole|b&k|ief[-_ ]?neutral/i;

export function isTargetName(name: string): boolean {
  return TARGET.test(name);
}

/** A REW file holds each measurement twice, and this tells the two apart. */
export function withoutKind(name: string): string {
  return name.replace(/ \(impulse\)$/, '');
}

/** One subwoofer, and not several that played together. */
export function isSubwoofer(loudspeaker: string): boolean {
  return /sub|lfe|^sw[lr]?(?![a-z])/i.test(loudspeaker) && !isSum(loudspeaker);
}

/** "Left, Position 2", or one name where it says both. */
export function labelOf({ loudspeaker, name }: Pick<ProjectMeasurement, 'loudspeaker' | 'name'>): string {
  const { head, shortStem } = partsOfName(withoutKind(name));
  const saysBoth = [frontLoudspeaker(head), shortStem].includes(loudspeaker) || name.includes(loudspeaker);
  return saysBoth || loudspeaker === TARGETS ? name : `${loudspeaker}, ${name}`;
}
