// Brings measurements onto one grid, where they can be subtracted.
import { signalRangeHz, withoutNoise, type SignalToNoise } from '../analyze/noise.ts';
import { phasedCurveOf } from '../analyze/requirements.ts';
import { badOption } from '../errors.ts';
import { mean, peakIndex, quantile } from '../numeric/statistics.ts';
import { logGrid, overlapOf, spanOf } from '../signal/grid.ts';
import { smoothedLevelDb, toCurve } from '../signal/response.ts';
import type { Curve, MeasuredResponse, Measurement, Range } from '../signal/types.ts';
import { faded } from '../signal/window.ts';
import { soundIn, type Sound } from '../system/sound.ts';
import { POINTS_PER_OCTAVE, smoothedDb } from './scatter.ts';

/** Above 16 kHz a microphone's angle counts for more than any filter. */
const WIDEST_HZ: Range = [20, 16_000];
/** Further below a loudspeaker's usual level there is mostly noise. */
const DEPTH_DB = 25;
/** A verdict needs this much more than a design does: at 18 dB over the noise, that moves a level by less than a match may be off. */
const NOISE_MARGIN_DB = 11;
export const FINE_POINTS_PER_OCTAVE = 192;
export const FINE_RANGE_HZ: Range = [10, 24_000];

/** A measurement without its noise. */
export interface Take extends Measurement {
  readonly spectrum: Curve;
  /** Few enough points to filter dozens of times, and still too close for any band to fall between them. */
  readonly fine: Curve;
  /** Where it was swept, and stands above the noise. */
  readonly signalHz: Range;
  /** The part of that which stands well above the noise. All of it, if that would leave too little to judge. */
  readonly clearHz: Range;
  readonly noise: SignalToNoise | undefined;
  /** @throws EvenroomError if it has no phase. */
  sound(): Sound;
}

/**
 * A sweep has next to nothing near 0 Hz, so rumble there comes out as an offset under the whole response. Where that fades
 * in, over the first quarter of the time before the peak, it spreads up to 50 Hz, and no tail shows it as noise.
 */
function withoutOffset(response: MeasuredResponse): MeasuredResponse {
  if (response.kind !== 'impulse') return response;
  const { samples } = response;
  const rise = peakIndex(samples) >> 2;
  // An early sound shows only in the first of these, and a wire's gain at 0 Hz only in the second.
  const [early, whole] = [mean(samples.subarray(rise, 2 * rise)), mean(samples)];
  if (!(early * whole > 0)) return response;
  const offset = Math.abs(early) < Math.abs(whole) ? early : whole;
  const under = faded(new Float64Array(samples.length).fill(offset), rise, samples.length - 4 * rise);
  for (let n = 0; n < under.length; n++) under[n] = samples[n]! - under[n]!;
  return { ...response, samples: under };
}

export function takeOf(measurement: Measurement): Take {
  const { response, noise } = withoutNoise(withoutOffset(measurement.response));
  const spectrum = toCurve(response);
  const aboveNoiseHz = signalRangeHz(noise);
  if (!aboveNoiseHz)
    throw badOption(`"${measurement.name}" holds no sound above its noise. Check that it played, and measure again.`);
  const frequencyHz = logGrid(overlapOf([spanOf(spectrum), FINE_RANGE_HZ]), FINE_POINTS_PER_OCTAVE);
  const fine: Curve =
    frequencyHz.length < 2 || spectrum.frequencyHz.length <= frequencyHz.length
      ? spectrum
      : { kind: 'curve', frequencyHz, levelDb: smoothedLevelDb(spectrum, `1/${FINE_POINTS_PER_OCTAVE}`, frequencyHz) };
  const signalHz = overlapOf([spanOf(fine), aboveNoiseHz, measurement.sweptHz ?? WIDEST_HZ]);
  const wellAboveHz = signalRangeHz(noise && { ...noise, snrDb: noise.snrDb.map((db) => db - NOISE_MARGIN_DB) });
  const clearHz = overlapOf([signalHz, wellAboveHz ?? signalHz]);
  const isEnough = Math.min(clearHz[1], WIDEST_HZ[1]) > 4 * Math.max(clearHz[0], WIDEST_HZ[0]);
  const clean = { ...measurement, response };
  let known: Sound | undefined;
  const sound = (): Sound => (known ??= soundIn(clean, phasedCurveOf({ ...clean, response: spectrum }), noise));
  return { ...clean, spectrum, fine, signalHz, clearHz: isEnough ? clearHz : signalHz, noise, sound };
}

/** Some programs fill the column with zeros when they have no phase. */
export function isPhased({ spectrum }: Take): boolean {
  return spectrum.phaseDeg?.some((deg) => deg !== 0) ?? false;
}

export function levelOn(gridHz: Float64Array, curve: Curve): Float64Array {
  return smoothedLevelDb(curve, `1/${POINTS_PER_OCTAVE}`, gridHz);
}

/** The frequencies at which both have sound. */
export function commonGridHz(before: Pick<Take, 'name' | 'fine' | 'signalHz'>, after: Take): Float64Array {
  const gridHz = logGrid(overlapOf([WIDEST_HZ, before.signalHz, after.clearHz]), POINTS_PER_OCTAVE);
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

/** The ends that could have been compared too, had the second measurement stood above its noise there. */
export function drownedHz(before: Parameters<typeof commonGridHz>[0], after: Take, gridHz: Float64Array): Range[] {
  const clearHz = overlapOf([spanOf(after.fine), after.sweptHz ?? WIDEST_HZ]);
  const [lowHz, highHz] = spanOf({ frequencyHz: commonGridHz(before, { ...after, clearHz }) });
  const ends: Range[] = [
    [lowHz, gridHz[0]!],
    [gridHz.at(-1)!, highHz],
  ];
  return ends.filter(([fromHz, toHz]) => Math.log2(toHz / fromHz) > 1 / 6);
}
