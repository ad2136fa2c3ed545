// What keeps an EQ from sounding worse than none. docs/design.md gives the reason for each figure.
import { LEAST_SNR_DB, snrDbAt } from '../analyze/noise.ts';
import { interpolate, interpolateLog, lowerBound, rampLog } from '../numeric/interpolate.ts';
import { quantile } from '../numeric/statistics.ts';
import { overlapOf, within } from '../signal/grid.ts';
import { movingMean, runsOf } from '../signal/log-filters.ts';
import type { Range } from '../signal/types.ts';
import { DIPS, rimOf, type JudgedDip } from './dip-evidence.ts';
import { isDeepHeadphone } from './headphones.ts';
import type { Held } from './headroom.ts';
import type { Restraint } from './eq/parametric/problem.ts';
import { POINTS_PER_OCTAVE, powerSmoothedDb, type SpatialAverage } from './average.ts';

export const DEFAULT_MAX_BOOST_DB = 6;

export const RESTRAINT: Restraint = { gainCost: 0.004, bandCost: 0.01, mostCancelledDb: 3 };

const NARROWEST = { hz: [120, 300, 1000, 8000, 16_000], q: [10, 5, 2.5, 2, 1] };
const NARROWEST_BOOST_Q = 2.5;

/** Narrow bands belong in the bass, and only as cuts: a narrow boost rings. */
export function mostPeakQ(frequencyHz: number, isBoost: boolean): number {
  return Math.min(interpolateLog(NARROWEST.hz, NARROWEST.q, frequencyHz), isBoost ? NARROWEST_BOOST_Q : Infinity);
}

/** Where the loudspeaker plays, within what is audible and a microphone can be trusted for. */
export function automaticRangeHz(average: SpatialAverage): Range {
  const [lowHz, highHz] = average.passbandHz;
  return [Math.max(20, Number(lowHz.toPrecision(2))), Math.min(16_000, Number(highHz.toPrecision(2)))];
}

/**
 * How far to raise a target of level zero. It goes a little under the response, so that most of the work is
 * cutting, and low enough for the boost limit to reach all but the lowest twentieth. The midrange counts even if
 * the range ends below it, or corrected bass would not meet the rest.
 */
export function automaticLevelDb(
  average: SpatialAverage,
  shapeDb: Float64Array,
  rangeHz: Range,
  maxBoostDb: number,
): number {
  const { frequencyHz, passbandHz } = average;
  const excessDb = powerSmoothedDb(average.meanDb, 1 / 3).map((db, i) => db - shapeDb[i]!);
  const heard = within(
    frequencyHz,
    excessDb,
    overlapOf([[Math.min(rangeHz[0], 500), Math.max(rangeHz[1], 2000)], passbandHz]),
  );
  const values = heard.length > 0 ? heard : excessDb;
  const levelDb = Math.min(quantile(values, 0.3), quantile(values, 0.05) + maxBoostDb);
  if (!average.isOfSeveralSeats) return Math.round(10 * levelDb) / 10;
  // What several seats lack over an octave or more is no accident of one place, so all of it is brought within reach.
  const liftableDb = rimOf(excessDb, 1).map((db, i) => (boostShare(average, frequencyHz[i]!) >= 0.5 ? db : Infinity));
  const reachDb = Math.min(...within(frequencyHz, liftableDb, rangeHz)) + maxBoostDb;
  return Math.round(10 * Math.min(levelDb, Math.max(reachDb, levelDb - maxBoostDb / 2))) / 10;
}

/** What to ask of the bands, and how firmly. */
export interface Correction {
  readonly desiredDb: Float64Array;
  readonly ceilingDb: Float64Array;
  readonly importance: Float64Array;
  readonly dips: readonly JudgedDip[];
  /** Only with measured headroom. */
  readonly held?: Held;
}

/** A skirt of some band always reaches a little way into a place that must not be boosted. */
export const SKIRT_DB = 0.5;
/** A room's falling treble makes a gentle high-pass look far lower than it is, so a tweeter gets the benefit of doubt. */
const CROSSOVER = { clearRatio: 1.5, tweeterFromHz: 700, highestHz: 4000 };

/** Below this, a driver may be under its crossover. It is 0 for one that has none. */
function protectedBelowHz({ highpassHz = 0 }: SpatialAverage): number {
  return Math.max(CROSSOVER.clearRatio * highpassHz, highpassHz >= CROSSOVER.tweeterFromHz ? CROSSOVER.highestHz : 0);
}

/** Under a crossover not even a skirt may reach. */
export function skirtDb(average: SpatialAverage, hz: number): number {
  return hz < protectedBelowHz(average) ? 0 : SKIRT_DB;
}

/** How much of the boost limit may be used, from 0 to 1. Deep bass costs excursion, and the top octave falls by nature. */
export function boostShare(average: SpatialAverage, hz: number): number {
  const [bassEndHz, trebleEndHz] = average.passbandHz;
  const lowHz = Math.max(25, bassEndHz, protectedBelowHz(average));
  return Math.min(
    isDeepHeadphone(average) ? 1 : rampLog(hz, lowHz, 2 * lowHz),
    rampLog(hz, trebleEndHz, trebleEndHz / Math.SQRT2),
    rampLog(hz, 16_000, 8000),
  );
}

/** Where there is only noise, the correction runs straight between what lies on either side, and asks for no boost. */
export function blindToNoise(correction: Correction, { frequencyHz, noise }: SpatialAverage): Correction {
  const gaps = runsOf(frequencyHz.length, (i) => snrDbAt(noise, frequencyHz[i]!) < LEAST_SNR_DB);
  if (gaps.length === 0) return correction;
  const [desiredDb, importance] = [correction.desiredDb.slice(), correction.importance.slice()];
  for (const [first, last] of gaps) {
    const edgesDb = [desiredDb[first - 1] ?? 0, desiredDb[last + 1] ?? 0];
    for (let i = first; i <= last; i++) {
      desiredDb[i] = Math.min(0, interpolate([first - 1, last + 1], edgesDb, i));
      importance[i]! *= 0.1;
    }
  }
  return { ...correction, desiredDb, importance };
}

/** The first point and the one after the last. A design's grid may lie half a step off the one that dips are found on. */
function pointsOf(frequencyHz: Float64Array, [lowHz, highHz]: Range): [number, number] {
  const halfStep = 2 ** (0.5 / POINTS_PER_OCTAVE);
  return [lowerBound(frequencyHz, lowHz / halfStep), lowerBound(frequencyHz, highHz * halfStep)];
}

/** The findings speak of dips up to here. */
export const BASS_DIPS_HZ = 400;
/** Lifting all that surrounds a null in the bass would pour the same power into it as filling it. */
const MOST_LIFT_AROUND_NULL_DB = 0.5;

export function guardedCorrection(
  average: SpatialAverage,
  excessDb: Float64Array,
  maxBoostDb: number,
  dips: readonly JudgedDip[],
): Correction {
  const { frequencyHz } = average;
  const shortfallDb = excessDb.map((db) => Math.min(0, db));
  const ceilingDb = frequencyHz.map((hz) => {
    const share = snrDbAt(average.noise, hz) < LEAST_SNR_DB ? 0 : boostShare(average, hz);
    return Math.min(maxBoostDb, skirtDb(average, hz) + maxBoostDb * share);
  });
  const rimsDb = new Map<number, Float64Array>(DIPS.map(({ octaves }) => [octaves, rimOf(shortfallDb, octaves)]));
  const narrowRimDb = rimsDb.get(DIPS[0].octaves)!;
  // A narrow dip is heard far less than a peak of its size, so of one position's only a part is asked for. The mean of
  // several has been shrunk to what they share already.
  const spared = average.isOfSeveralSeats ? 0 : 0.3;
  const desiredDb = excessDb.map((db, i) => -db - spared * (narrowRimDb[i]! - shortfallDb[i]!));
  const importance = frequencyHz.map(() => 1);

  for (const dip of dips.filter(({ isShared }) => !isShared)) {
    const [[first, end], [from, to]] = [pointsOf(frequencyHz, dip.rangeHz), pointsOf(frequencyHz, dip.coreHz)];
    // One that stays above the target asks for no boost.
    if (!shortfallDb.subarray(from, to).some((db) => db < 0)) continue;
    const rimDb = rimsDb.get(dip.octaves)!;
    const mostLiftDb = dip.frequencyHz <= BASS_DIPS_HZ ? MOST_LIFT_AROUND_NULL_DB : Infinity;
    for (let i = first; i < end; i++) {
      desiredDb[i] = Math.min(desiredDb[i]!, -rimDb[i]!);
      importance[i] = 0.3;
      if (i >= from && i < to) ceilingDb[i] = Math.min(ceilingDb[i]!, SKIRT_DB + Math.min(-rimDb[i]!, mostLiftDb));
    }
  }
  const nearbyDb = movingMean(desiredDb, 4);
  for (let i = 0; i < desiredDb.length; i++) {
    desiredDb[i] = Math.min(desiredDb[i]!, Math.max(0, ceilingDb[i]! - SKIRT_DB));
    // Prefer cuts: what is too loud counts for more than what is too quiet.
    if (nearbyDb[i]! > 0) importance[i]! *= 0.7;
  }
  return { desiredDb, ceilingDb, importance, dips };
}
