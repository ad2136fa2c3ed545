// What keeps an EQ from sounding worse than none. docs/design.md gives the reason for each figure.
import { LEAST_SNR_DB, snrDbAt } from '../analyze/noise.ts';
import { interpolate, interpolateLog, rampLog } from '../numeric/interpolate.ts';
import { indexOfMax, quantile } from '../numeric/statistics.ts';
import { overlapOf, within } from '../signal/grid.ts';
import { fillDips, movingMean, runsOf } from '../signal/log-filters.ts';
import type { Range } from '../signal/types.ts';
import { isAtTheEar } from './headphones.ts';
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
  // An ear simulator is specified up to 10 kHz (IEC 60318-4).
  const trustedHz = isAtTheEar(average) ? 10_000 : 16_000;
  return [Math.max(20, Number(lowHz.toPrecision(2))), Math.min(trustedHz, Number(highHz.toPrecision(2)))];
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
  return Math.round(10 * Math.min(quantile(values, 0.3), quantile(values, 0.05) + maxBoostDb)) / 10;
}

export interface Cancellation {
  readonly first: number;
  readonly deepest: number;
  readonly last: number;
}

/** What to ask of the bands, and how firmly. */
export interface Correction {
  readonly desiredDb: Float64Array;
  readonly ceilingDb: Float64Array;
  readonly importance: Float64Array;
  readonly cancellations: readonly Cancellation[];
  /** Only with measured headroom. */
  readonly held?: Held;
}

/** A dip is a cancellation if it is this deep for its width. */
const DIPS = [
  { octaves: 0.6, depthDb: 6 },
  { octaves: 1, depthDb: 10 },
];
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
    rampLog(hz, lowHz, 2 * lowHz),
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

export function guardedCorrection(average: SpatialAverage, excessDb: Float64Array, maxBoostDb: number): Correction {
  const { frequencyHz } = average;
  const shortfallDb = excessDb.map((db) => Math.min(0, db));
  const ceilingDb = frequencyHz.map((hz) => {
    const share = snrDbAt(average.noise, hz) < LEAST_SNR_DB ? 0 : boostShare(average, hz);
    return Math.min(maxBoostDb, skirtDb(average, hz) + maxBoostDb * share);
  });
  const rimsDb = DIPS.map(({ octaves }) => fillDips(shortfallDb, Math.round((octaves * POINTS_PER_OCTAVE) / 2)));
  // A narrow dip is heard far less than a peak of its size, so only part of it is asked for.
  const desiredDb = excessDb.map((db, i) => -db - 0.3 * (rimsDb[0]![i]! - shortfallDb[i]!));
  const importance = frequencyHz.map(() => 1);

  const cancellations = rimsDb.flatMap((rimDb, scale) => {
    const depthDb = rimDb.map((db, i) => db - shortfallDb[i]!);
    const found = runsOf(depthDb.length, (i) => depthDb[i]! > 0.1)
      .map(([first, last]) => ({ first, deepest: first + indexOfMax(depthDb.subarray(first, last + 1)), last }))
      .filter(({ deepest }) => depthDb[deepest]! >= DIPS[scale]!.depthDb);
    for (const { first, deepest, last } of found) {
      for (let i = first; i <= last; i++) {
        desiredDb[i] = Math.min(desiredDb[i]!, -rimDb[i]!);
        importance[i] = 0.3;
        if (depthDb[i]! > depthDb[deepest]! / 2) ceilingDb[i] = Math.min(ceilingDb[i]!, SKIRT_DB - rimDb[i]!);
      }
    }
    return found;
  });
  const nearbyDb = movingMean(desiredDb, 4);
  for (let i = 0; i < desiredDb.length; i++) {
    desiredDb[i] = Math.min(desiredDb[i]!, Math.max(0, ceilingDb[i]! - SKIRT_DB));
    // Prefer cuts: what is too loud counts for more than what is too quiet.
    if (nearbyDb[i]! > 0) importance[i]! *= 0.7;
  }
  return { desiredDb, ceilingDb, importance, cancellations };
}
