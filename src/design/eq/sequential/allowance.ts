// What a problem's limits leave for the next band, given those already placed.
import type { Band } from '../../../filters/band.ts';
import { clamp } from '../../../numeric/statistics.ts';
import { dbToPower, gainToDb } from '../../../signal/decibels.ts';
import type { Range } from '../../../signal/types.ts';
import { qRange, type BandLimits, type FitProblem } from '../parametric/problem.ts';
import { detuningOf, sectionLevelDb, type Axis, type Pole, type Section } from './section.ts';

export interface Allowance {
  /** What is still to be added at each frequency. */
  readonly missDb: Float64Array;
  /** The least and the most power gain that one more band may have there. */
  readonly leastPower: Float64Array;
  readonly mostPower: Float64Array;
}

/** Every band reaches every frequency a little. Without this, a limit that is touched once would bar all further bands. */
const SKIRT_DB = 0.02;

/** `placedDb` holds the level of each band so far. */
export function allowanceAfter(
  { desiredDb, ceilingDb, restraint }: FitProblem,
  placedDb: readonly Float64Array[],
): Allowance {
  const sumDb = (sign: 1 | -1): Float64Array =>
    ceilingDb.map((_, i) => placedDb.reduce((sum, levelDb) => sum + Math.max(0, sign * levelDb[i]!), 0));
  const [boostDb, cutDb] = [sumDb(1), sumDb(-1)];
  const mostCancelledDb = restraint?.mostCancelledDb ?? Infinity;
  const uncancelledDb = (ownDb: number, opposedDb: number): number =>
    opposedDb > Math.max(mostCancelledDb, ownDb) ? mostCancelledDb - ownDb : Infinity;
  return {
    missDb: desiredDb.map((db, i) => db - boostDb[i]! + cutDb[i]!),
    leastPower: cutDb.map((db, i) => dbToPower(-Math.max(SKIRT_DB, uncancelledDb(db, boostDb[i]!)))),
    mostPower: boostDb.map((db, i) =>
      dbToPower(Math.max(SKIRT_DB, Math.min(ceilingDb[i]! - db + cutDb[i]!, uncancelledDb(db, cutDb[i]!)))),
    ),
  };
}

/** The gains V with which a pole keeps to the allowance: (V² + x²) / (1 + x²) = p where V² = p + (p − 1) x². */
export function allowedGains(pole: Pole, { leastPower, mostPower }: Allowance, { cosecant, cotangent }: Axis): Range {
  const { centre, slope } = detuningOf(pole);
  let [least, most] = [0, Infinity];
  for (let i = 0; i < cosecant.length; i++) {
    const x = centre * cosecant[i]! - slope * cotangent[i]!;
    const low = leastPower[i]! + (leastPower[i]! - 1) * x * x;
    const high = mostPower[i]! + (mostPower[i]! - 1) * x * x;
    if (low > least) least = low;
    if (high < most) most = high;
  }
  return [Math.sqrt(least), Math.sqrt(most)];
}

/** The nearest band whose own parameters are within the limits. */
export function heldToLimits(band: Band, limits: BandLimits): Band {
  const frequencyHz = clamp(band.frequencyHz, ...limits.frequencyHz);
  const gainDb = clamp(band.gainDb, ...limits.gainDb);
  const q = clamp(band.q, ...qRange(limits, band.type, frequencyHz, gainDb > 0));
  return { type: band.type, frequencyHz, q, gainDb };
}

/** Whether a band takes enough off the mean squared error in dB to be worth its place under the guards. */
export function earnsItsPlace(
  { weight, restraint }: FitProblem,
  { missDb }: Allowance,
  section: Section,
  axis: Axis,
): boolean {
  if (!restraint) return true;
  const levelDb = sectionLevelDb(section, axis);
  let fall = 0;
  for (let i = 0; i < levelDb.length; i++) fall += weight[i]! * levelDb[i]! * (2 * missDb[i]! - levelDb[i]!);
  return fall >= restraint.bandCost + restraint.gainCost * Math.abs(gainToDb(section.gain));
}
