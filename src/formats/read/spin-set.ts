// A CTA-2034 set of several files, in a zip: a table for each orbit, or a file for each angle.
import { unzipSync, zipSync } from 'fflate/browser';
import {
  SPIN_CURVE_IDS,
  SPIN_LABELS,
  spinCurves,
  spinFromOrbits,
  type Plane,
  type Spin,
} from '../../analyze/spin/curves.ts';
import { EvenroomError } from '../../errors.ts';
import { interpolate, lowerBound } from '../../numeric/interpolate.ts';
import { smoothedLevelDb } from '../../signal/response.ts';
import type { MeasuredResponse } from '../../signal/types.ts';
import { badFile, refuseIfTooLarge, stemOf, tagAt, tooLarge, type NamedFile } from '../file.ts';
import { isSameSound } from './as-used.ts';
import type { OpenedMeasurement } from './opened.ts';
import { angleIn, directionIn, isDerivedName, spinNameOf } from './spin-names.ts';
import { columnOf, roundedSpin, spinGrid } from './spin-table.ts';

type Reader = (file: NamedFile) => OpenedMeasurement[];

/** Two orbits in steps of 1°, and some to spare. */
const MOST_FILES = 1000;
const LARGEST_SET_BYTES = 256 * 2 ** 20;
/** Between angles further apart, the level is too uncertain to interpolate. */
const WIDEST_GAP_DEG = 30;
const PLANES: readonly Plane[] = ['horizontal', 'vertical'];

export const WHAT_A_SET_IS =
  'Give a CEA2034 table, the tables "SPL Horizontal" and "SPL Vertical", or a file for each angle, named as in "hor -30.txt" and "ver 10.txt".';

export const isZip = ({ bytes }: NamedFile): boolean => tagAt(bytes, 0) === 'PK\x03\x04';

/** Several files as the one that the readers take, and a project keeps. The same files give the same bytes. */
export function packSpin(
  files: readonly NamedFile[],
  name: string = spinNameOf(files.map((one) => one.name)),
): NamedFile {
  // Files of two folders may have one name, and neither may be lost unnoticed.
  const entries = files.map((one, k) => [`${k}/${one.name}`, one.bytes] as const);
  return { name: `${name}.zip`, bytes: zipSync(Object.fromEntries(entries), { level: 0, mtime: '2000-01-01T12:00' }) };
}

/** Not the pictures, the notes or a file manager's hidden files. */
export const isPartOfSpin = (path: string): boolean =>
  /\.(?:txt|frd|csv|tsv|dat|wav|pir)$/i.test(path) &&
  !/(?:^|[\\/])\.[^\\/.]/.test(path) &&
  (directionIn(path) !== undefined || isDerivedName(path));

function unpacked(file: NamedFile): NamedFile[] {
  let [count, byteCount] = [0, 0];
  try {
    const entries = unzipSync(file.bytes, {
      filter({ name, size, originalSize }) {
        if (!isPartOfSpin(name)) return false;
        if (++count > MOST_FILES) throw tooLarge(file, `has more than ${MOST_FILES} measurements`);
        refuseIfTooLarge(file.name, (byteCount += Math.max(size, originalSize)), LARGEST_SET_BYTES);
        return true;
      },
    });
    return Object.entries(entries).map(([name, bytes]) => ({ name: name.replace(/^\d{1,3}\//, ''), bytes }));
  } catch (error) {
    if (error instanceof EvenroomError) throw error;
    throw badFile(
      file,
      'is a zip that cannot be unpacked, or in a binary format that Evenroom does not read. Unpack it with another program, or export it as text.',
    );
  }
}

type Orbit = Map<number, MeasuredResponse>;

function orbitsIn(
  file: NamedFile,
  parts: readonly NamedFile[],
  read: Reader,
  warnings: Set<string>,
): Record<Plane, Orbit> {
  const orbits: Record<Plane, Orbit> = { horizontal: new Map(), vertical: new Map() };
  const sources = new Map<string, string>();
  for (const part of parts) {
    const direction = directionIn(part.name);
    if (!direction) continue;
    const { plane } = direction;
    const all = read(part);
    for (const one of direction.angleDeg === undefined ? all : all.slice(0, 1)) {
      const angleDeg = direction.angleDeg ?? angleIn(columnOf(one));
      if (angleDeg === undefined) continue;
      const [known, key] = [orbits[plane].get(angleDeg), `${angleDeg}° ${plane}`];
      // A turntable may pass the axis twice, as 0° and 360° or as 180° and −180°.
      if (known && angleDeg % 180 !== 0 && !isSameSound(known, one.response)) {
        throw badFile(
          file,
          `has ${key} twice, in "${sources.get(key)}" and "${part.name}". Give one loudspeaker's set at a time.`,
        );
      }
      if (known) continue;
      orbits[plane].set(angleDeg, one.response);
      sources.set(key, part.name);
      if (one.response.kind === 'impulse')
        warnings.add('Its impulse responses are taken whole, so they must be free of reflections.');
      if (warnings.size < 3) for (const warning of one.warnings) warnings.add(warning);
    }
  }
  // The orbits cross on the axis, so one measurement there serves both.
  for (const [own, other] of [PLANES, PLANES.toReversed()].map((planes) => planes.map((plane) => orbits[plane])))
    for (const deg of [0, 180]) if (own!.size > 0 && !own!.has(deg) && other!.has(deg)) own!.set(deg, other!.get(deg)!);
  return orbits;
}

/** The level at any angle of an orbit. One that was measured on one side only is taken to be symmetric. */
function levelsAround(
  file: NamedFile,
  plane: Plane,
  orbit: Orbit,
  frequencyHz: Float64Array,
  warnings: Set<string>,
): (angleDeg: number) => Float64Array {
  const levelsDb = new Map([...orbit].map(([deg, response]) => [deg, smoothedLevelDb(response, 'none', frequencyHz)]));
  const sides = new Set([...orbit.keys()].filter((deg) => deg % 180 !== 0).map(Math.sign));
  for (const [deg, levelDb] of [...levelsDb]) if (sides.size === 1 || deg === 180) levelsDb.set(0 - deg, levelDb);
  if (sides.size === 1) warnings.add(`Its ${plane} orbit has one side only, and the other is taken to be the same.`);
  const anglesDeg = [...levelsDb.keys()].sort((a, b) => a - b);
  return (angleDeg) => {
    if (levelsDb.has(angleDeg)) return levelsDb.get(angleDeg)!;
    const above = lowerBound(anglesDeg, angleDeg);
    const ends = [anglesDeg[above - 1] ?? -Infinity, anglesDeg[above] ?? Infinity];
    if (angleDeg === 0 || ends[1]! - ends[0]! > WIDEST_GAP_DEG) {
      throw badFile(
        file,
        `has no ${plane} measurement near ${angleDeg}°. The curves need both orbits all the way round, best in steps of 10°. Add the missing angles.`,
      );
    }
    warnings.add(`Its ${plane} orbit lacks some steps of 10°, which are interpolated.`);
    const [lowDb, highDb] = ends.map((deg) => levelsDb.get(deg)!);
    return lowDb!.map((db, i) => interpolate(ends, [db, highDb![i]!], angleDeg));
  };
}

function spinIn(file: NamedFile, read: Reader, warnings: Set<string>): Spin {
  const parts = unpacked(file);
  // A spreadsheet is a zip too.
  if (parts.length === 0)
    throw badFile(
      file,
      `is in a binary format, and no zip of a CTA-2034 set. Export a spreadsheet as text. For a set: ${WHAT_A_SET_IS}`,
    );
  const orbits = orbitsIn(file, parts, read, warnings);
  const lacking = PLANES.filter((plane) => orbits[plane].size === 0);
  if (lacking.length > 0) {
    const tables = parts
      .filter(({ name }) => isDerivedName(name))
      .flatMap((part) => read(part).filter(({ spin }) => spin));
    if (tables.length > 1) throw badFile(file, `holds ${tables.length} sets. Give one loudspeaker's set at a time.`);
    if (!tables[0])
      throw badFile(file, `holds no ${lacking.length > 1 ? 'CTA-2034 set' : `${lacking[0]} orbit`}. ${WHAT_A_SET_IS}`);
    warnings.clear();
    for (const warning of tables[0].warnings) warnings.add(warning);
    return tables[0].spin!;
  }
  const frequencyHz = spinGrid(PLANES.flatMap((plane) => [...orbits[plane].values()]));
  if (frequencyHz.length < 2) throw badFile(file, 'has angles that share no frequencies. Export them over one range.');
  const [horizontal, vertical] = PLANES.map((plane) => levelsAround(file, plane, orbits[plane], frequencyHz, warnings));
  const spin = spinFromOrbits(frequencyHz, (plane, deg) => (plane === 'horizontal' ? horizontal! : vertical!)(deg));
  if (spin.onAxisDb.every((db) => Math.abs(db) < 0.01) && spin.soundPowerDb.some((db) => Math.abs(db) > 0.01)) {
    throw badFile(
      file,
      "is normalised to its axis, so it lacks the loudspeaker's response. Export the levels as measured.",
    );
  }
  return roundedSpin(spin);
}

/** The seven curves. The first carries the set. The orbits go before a table of curves that came with them. */
export function readSpinSet(file: NamedFile, read: Reader): OpenedMeasurement[] {
  const warnings = new Set<string>();
  const spin = spinIn(file, read, warnings);
  const curves = spinCurves(spin);
  return SPIN_CURVE_IDS.map((id, k) => ({
    name: `${stemOf(file.name)}: ${SPIN_LABELS[id]}`,
    response: curves[id],
    simulated: false,
    warnings: k === 0 ? [...warnings] : [],
    ...(k === 0 && { spin }),
    ...(id.endsWith('Index') && { isNoSoundLevel: true }),
  }));
}
