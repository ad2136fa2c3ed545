// Brings measurements and predictions onto one grid, where they can be subtracted.
import { badOption } from '../errors.ts';
import { cascadeLevelDb } from '../filters/biquad.ts';
import { tapsLevelDb } from '../filters/fir.ts';
import { median, quantile } from '../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../signal/decibels.ts';
import { logGrid, overlapOf, spanOf } from '../signal/grid.ts';
import { movingMean } from '../signal/log-filters.ts';
import { smoothedLevelDb, toCurve } from '../signal/response.ts';
import type { Curve, MeasuredResponse, Range } from '../signal/types.ts';
import type { Loading } from './faults.ts';
import { POINTS_PER_OCTAVE, rippleDb } from './scatter.ts';

/** Above 16 kHz a microphone's angle counts for more than any filter. */
const WIDEST_HZ: Range = [20, 16_000];
/** Further below a loudspeaker's usual level there is mostly noise. */
const DEPTH_DB = 25;
const FINE_POINTS_PER_OCTAVE = 192;
/** A room's own curve has twice this ripple or more, unless it was smoothed. */
const SMOOTHED_RIPPLE_DB = 0.6;

/** Few enough points to filter dozens of times, and still too close for any band to fall between them. */
export function fineCurve(response: MeasuredResponse): Curve {
  const curve = toCurve(response);
  const frequencyHz = logGrid(overlapOf([spanOf(curve), [10, 24_000]]), FINE_POINTS_PER_OCTAVE);
  if (frequencyHz.length < 2 || curve.frequencyHz.length <= frequencyHz.length) return curve;
  return { kind: 'curve', frequencyHz, levelDb: smoothedLevelDb(curve, `1/${FINE_POINTS_PER_OCTAVE}`, frequencyHz) };
}

export function levelOn(gridHz: Float64Array, curve: Curve): Float64Array {
  return smoothedLevelDb(curve, `1/${POINTS_PER_OCTAVE}`, gridHz);
}

/** The mean power over `radius` points on each side. */
export function smoothedDb(levelDb: Float64Array, radius: number): Float64Array {
  return movingMean(levelDb.map(dbToPower), radius).map(powerToDb);
}

/** The frequencies at which all the curves have sound. */
export function commonGridHz(curves: readonly Curve[]): Float64Array {
  const gridHz = logGrid(overlapOf([WIDEST_HZ, ...curves.map(spanOf)]), POINTS_PER_OCTAVE);
  const isLoud = curves.map((curve) => {
    const levelDb = smoothedDb(levelOn(gridHz, curve), POINTS_PER_OCTAVE / 6);
    const lowestDb = quantile(levelDb, 0.85) - DEPTH_DB;
    return (i: number): boolean => levelDb[i]! > lowestDb;
  });
  const loud = [...gridHz.keys()].filter((i) => isLoud.every((holds) => holds(i)));
  if (loud.length > POINTS_PER_OCTAVE) return gridHz.subarray(loud[0], loud.at(-1)! + 1);
  throw badOption(
    'The measurements have less than an octave of sound in common. Measure the same loudspeaker over the same range both times.',
  );
}

/**
 * What a measurement becomes through a device. A curve that was saved with smoothing shows a narrow band wider and
 * shallower than it is, and does not say how much, so for a smooth curve there is a prediction for each usual width.
 */
export function predictor(
  gridHz: Float64Array,
  before: Curve,
  mayBeSmoothed: boolean,
): (loading: Loading) => Float64Array[] {
  const beforeDb = levelOn(gridHz, before);
  const radii = mayBeSmoothed && median(rippleDb(beforeDb)) < SMOOTHED_RIPPLE_DB ? [1, 2, 4] : [];
  return ({ biquads, taps, gainDb, sampleRateHz }) => {
    const filterDb = cascadeLevelDb(biquads, before.frequencyHz, sampleRateHz);
    if (taps) tapsLevelDb(taps, before.frequencyHz, sampleRateHz).forEach((db, i) => (filterDb[i]! += db));
    const sharpDb = levelOn(gridHz, { ...before, levelDb: before.levelDb.map((db, i) => db + gainDb + filterDb[i]!) });
    const changeDb = sharpDb.map((db, i) => db - beforeDb[i]!);
    return [sharpDb, ...radii.map((radius) => movingMean(changeDb, radius).map((db, i) => db + beforeDb[i]!))];
  };
}
