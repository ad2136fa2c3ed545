// Brings measurements and predictions onto one grid, where they can be subtracted.
import { signalRangeHz, withoutNoise } from '../analyze/noise.ts';
import { badOption } from '../errors.ts';
import { cascadeLevelDb } from '../filters/biquad.ts';
import { tapsLevelDb } from '../filters/fir.ts';
import { median, quantile } from '../numeric/statistics.ts';
import { logGrid, overlapOf, readOff, spanOf } from '../signal/grid.ts';
import { movingMean } from '../signal/log-filters.ts';
import { smoothedLevelDb, toCurve } from '../signal/response.ts';
import type { Curve, Measurement, Range } from '../signal/types.ts';
import type { Loading } from './faults.ts';
import { POINTS_PER_OCTAVE, rippleDb, smoothedDb } from './scatter.ts';

/** Above 16 kHz a microphone's angle counts for more than any filter. */
const WIDEST_HZ: Range = [20, 16_000];
/** Further below a loudspeaker's usual level there is mostly noise. */
const DEPTH_DB = 25;
const FINE_POINTS_PER_OCTAVE = 192;
/** A room's own curve has more ripple than this in 24ths of an octave, and in its finest points, unless it was smoothed. */
const SMOOTHED_RIPPLE_DB = { much: 0.6, little: 0.25 };

/** A measurement without its noise. */
export interface Take extends Measurement {
  readonly spectrum: Curve;
  /** Few enough points to filter dozens of times, and still too close for any band to fall between them. */
  readonly fine: Curve;
  /** Where it was swept, and stands above the noise. */
  readonly signalHz: Range;
}

export function takeOf(measurement: Measurement): Take {
  const { response, noise } = withoutNoise(measurement.response);
  const spectrum = toCurve(response);
  const aboveNoiseHz = signalRangeHz(noise);
  if (!aboveNoiseHz)
    throw badOption(`"${measurement.name}" holds no sound above its noise. Check that it played, and measure again.`);
  const frequencyHz = logGrid(overlapOf([spanOf(spectrum), [10, 24_000]]), FINE_POINTS_PER_OCTAVE);
  const fine: Curve =
    frequencyHz.length < 2 || spectrum.frequencyHz.length <= frequencyHz.length
      ? spectrum
      : { kind: 'curve', frequencyHz, levelDb: smoothedLevelDb(spectrum, `1/${FINE_POINTS_PER_OCTAVE}`, frequencyHz) };
  const signalHz = overlapOf([spanOf(fine), aboveNoiseHz, measurement.sweptHz ?? WIDEST_HZ]);
  return { ...measurement, response, spectrum, fine, signalHz };
}

export function levelOn(gridHz: Float64Array, curve: Curve): Float64Array {
  return smoothedLevelDb(curve, `1/${POINTS_PER_OCTAVE}`, gridHz);
}

/** The frequencies at which both have sound. */
export function commonGridHz(before: Take, after: Take): Float64Array {
  const gridHz = logGrid(overlapOf([WIDEST_HZ, before.signalHz, after.signalHz]), POINTS_PER_OCTAVE);
  const isLoud = [before, after].map(({ fine }) => {
    const levelDb = smoothedDb(levelOn(gridHz, fine), POINTS_PER_OCTAVE / 6);
    const lowestDb = quantile(levelDb, 0.85) - DEPTH_DB;
    return (i: number): boolean => levelDb[i]! > lowestDb;
  });
  const loud = [...gridHz.keys()].filter((i) => isLoud.every((holds) => holds(i)));
  if (loud.length > POINTS_PER_OCTAVE) return gridHz.subarray(loud[0], loud.at(-1)! + 1);
  throw badOption(
    `"${before.name}" and "${after.name}" have less than an octave of sound in common. Measure the same loudspeaker over the same range both times.`,
  );
}

/**
 * What a measurement becomes through a device. A curve that was saved with smoothing shows a narrow band wider and
 * shallower than it is, and does not say how much, so for a smooth curve there is a prediction for each usual width.
 */
export function predictor(
  gridHz: Float64Array,
  { fine: before, response }: Take,
): (loading: Loading) => Float64Array[] {
  const beforeDb = levelOn(gridHz, before);
  const fineDb = readOff(before, logGrid(spanOf({ frequencyHz: gridHz }), FINE_POINTS_PER_OCTAVE));
  const { much, little } = SMOOTHED_RIPPLE_DB;
  const widths = median(rippleDb(beforeDb)) < much ? [1, 2, 4] : median(rippleDb(fineDb)) < little ? [1] : [];
  const radii = response.kind === 'curve' ? widths : [];
  return ({ biquads, taps, preampDb, sampleRateHz }) => {
    const filterDb = cascadeLevelDb(biquads, before.frequencyHz, sampleRateHz);
    if (taps) tapsLevelDb(taps, before.frequencyHz, sampleRateHz).forEach((db, i) => (filterDb[i]! += db));
    const sharpDb = levelOn(gridHz, {
      ...before,
      levelDb: before.levelDb.map((db, i) => db + preampDb + filterDb[i]!),
    });
    const changeDb = sharpDb.map((db, i) => db - beforeDb[i]!);
    return [sharpDb, ...radii.map((radius) => movingMean(changeDb, radius).map((db, i) => db + beforeDb[i]!))];
  };
}
