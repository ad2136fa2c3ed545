// What the names of files and columns say of the direction that they were measured in.
import type { Plane } from '../../analyze/spin/curves.ts';
import { stemOf } from '../file.ts';

const PLANE = String.raw`(?<![a-z])(h|hor|horiz|horizontal|v|ver|vert|vertical)`;
/** A dash that follows a name may only part it from the number. Either way each angle is then still there once. */
const ANGLE = String.raw`([+−–-]?\d{1,3}(?:[.,]\d+)?)\s?(?:°|º|deg(?:rees?)?)?`;
const PLANE_THEN_ANGLE = new RegExp(String.raw`${PLANE}[ _]*(?:deg[ _]*)?(?:-(?=-))?${ANGLE}$`, 'i');
const ANGLE_THEN_PLANE = new RegExp(String.raw`(?<![\d.,])${ANGLE}[ _]*${PLANE}$`, 'i');
const ONLY_ANGLE = new RegExp(String.raw`(?:^|[ _])${ANGLE}(?:\s*[([]db[^)\]]*[)\]])?$`, 'i');
const WHOLE_PLANE = /(?<![a-z])(hor(?:iz(?:ontal)?)?|ver(?:t(?:ical)?)?)(?![a-z])(?![ _-]*refl)/i;
/** What Klippel exports beside the orbits. */
const DERIVED = /(?:ce|ct)a.?2034|spinorama|reflections|directivity.index|in.room.response/i;

const planeOf = (word: string): Plane => (/^h/i.test(word) ? 'horizontal' : 'vertical');

/** From above −180° to 180°. */
function degreesOf(text: string): number {
  const deg = Number(text.replace(/[−–]/, '-').replace(',', '.'));
  return 180 - ((((180 - deg) % 360) + 360) % 360);
}

/** Of a table's column, such as "On-Axis" or "-10°". */
export function angleIn(label: string): number | undefined {
  if (/^on[ _-]?axis/i.test(label)) return 0;
  const found = ONLY_ANGLE.exec(label.trim());
  return found ? degreesOf(found[1]!) : undefined;
}

export interface Direction {
  readonly plane: Plane;
  /** Left out for a table of the whole orbit. */
  readonly angleDeg?: number;
}

/** Such as "name hor -30.txt", "name_V10.frd", "30_H.txt", "vertical/20.txt" or "SPL Horizontal.txt". */
export function directionIn(path: string): Direction | undefined {
  const [name = '', folder = ''] = path.split(/[\\/]/).reverse();
  const stem = stemOf(name).trim();
  const [after, before] = [PLANE_THEN_ANGLE.exec(stem), ANGLE_THEN_PLANE.exec(stem)];
  if (after) return { plane: planeOf(after[1]!), angleDeg: degreesOf(after[2]!) };
  // "Studio 530 Horizontal" is a model's name.
  if (
    before &&
    Math.abs(parseFloat(before[1]!.replace(/[−–]/, '-'))) <= 360 &&
    !/^\d+[ _]*(hori|verti)/i.test(before[0])
  )
    return { plane: planeOf(before[2]!), angleDeg: degreesOf(before[1]!) };
  const [own, above] = [WHOLE_PLANE.exec(stem), WHOLE_PLANE.exec(folder)];
  if (own) return { plane: planeOf(own[1]!) };
  const angleDeg = angleIn(stem);
  return above && angleDeg !== undefined ? { plane: planeOf(above[1]!), angleDeg } : undefined;
}

export const isDerivedName = (path: string): boolean => DERIVED.test(path.split(/[\\/]/).at(-1)!);

/** Fewer single angles are a few measurements to compare. */
const LEAST_ANGLES = 7;

/** Those of these files that make one set by their names: both orbits, and what was exported with them. */
export function spinFilesAmong<File extends { readonly name: string }>(files: readonly File[]): File[] {
  const hasOrbit = (plane: Plane): boolean => {
    const own = files.filter(({ name }) => directionIn(name)?.plane === plane);
    return (
      own.length >= LEAST_ANGLES ||
      own.some(({ name }) => /(?<![a-z])spl(?![a-z])/i.test(name) && directionIn(name)!.angleDeg === undefined)
    );
  };
  if (!hasOrbit('horizontal') || !hasOrbit('vertical')) return [];
  // "Left v1" is a second try in a room, and no angle of a turntable.
  const isAngle = ({ angleDeg = 0 }: Direction): boolean => angleDeg % 2.5 === 0;
  return files.filter(({ name }) => [directionIn(name)].some((one) => (one ? isAngle(one) : isDerivedName(name))));
}

/** What the names of a set's files begin with, without the words for their content. */
export function spinNameOf(names: readonly string[]): string {
  const stems = names.map(stemOf);
  const unlike = [...stems[0]!].findIndex((letter, i) => stems.some((stem) => stem[i] !== letter));
  const shared = unlike < 0 ? stems[0]! : stems[0]!.slice(0, unlike);
  return (
    shared.replace(/(?:(?<![a-z])spl|(?:ce|ct)a.?2034|spinorama)?[ _-]*$/i, '').replace(/[ _-]+$/, '') || 'Loudspeaker'
  );
}
