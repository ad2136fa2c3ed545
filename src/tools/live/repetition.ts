import { indexOfMax, mean } from '../../numeric/statistics.ts';
import { conjugate, fft, multiply, powerOf } from '../../signal/fft.ts';
import { hann } from './frames.ts';

export interface Shift {
  readonly samples: number;
  /** A change of less than this is noise, or too small to turn the phase. It is far larger for a subwoofer. */
  readonly toleranceSamples: number;
}

const BINS_PER_BAND = 12;
/** Noise alone hardly ever reaches this coherence over a band. */
const LEAST_COHERENCE = 0.75;
/** Keeps a band that is free of noise from outweighing all others. */
const MOST_COHERENCE = 0.999;
const STEPS_PER_SAMPLE = 4;
const LEAST_AGREEMENT = 0.8;
const TOLERATED_RAD = 0.3;
/** Under a Hann window, three bins hold 98% of a tone. */
const TONE_SHARE = 0.85;

interface Band {
  readonly radPerSample: number;
  readonly phaseRad: number;
  readonly weight: number;
}

/** Hum and whine are also alike a period later, but their phase says nothing about the clocks. */
function isTone(power: Float64Array): boolean {
  const peak = indexOfMax(power);
  return (power[peak - 1] ?? 0) + power[peak]! + (power[peak + 1] ?? 0) > TONE_SHARE * power.length * mean(power);
}

/** The bands in which the two are alike, each with the weight γ² / (1 − γ²) of Hannan and Thomson. */
function sharedBands(earlier: Float64Array, later: Float64Array): Band[] {
  const size = earlier.length;
  const window = hann(size);
  const [first, second] = [earlier, later].map((samples) => {
    const windowed = samples.map((value, n) => value * window[n]!);
    return fft(windowed, size);
  });
  const cross = multiply(second!, conjugate(first!));
  const [firstPower, secondPower] = [powerOf(first!), powerOf(second!)];
  const moment = firstPower.map((power, bin) => power * bin);
  const bands: Band[] = [];
  // The window spreads an offset over the first two bins.
  for (let bin = 2; bin + BINS_PER_BAND < size / 2; bin += BINS_PER_BAND) {
    const sum = (values: Float64Array): number => values.subarray(bin, bin + BINS_PER_BAND).reduce((a, b) => a + b);
    const [re, im, power] = [sum(cross.re), sum(cross.im), sum(firstPower)];
    const coherence = Math.min(MOST_COHERENCE, (re ** 2 + im ** 2) / (power * sum(secondPower)));
    if (!(coherence > LEAST_COHERENCE) || isTone(firstPower.subarray(bin, bin + BINS_PER_BAND))) continue;
    const radPerSample = (2 * Math.PI * sum(moment)) / (power * size);
    bands.push({ radPerSample, phaseRad: Math.atan2(im, re), weight: coherence / (1 - coherence) });
  }
  return bands;
}

/**
 * How much later the same sound comes in the second of two stretches, whose length is a power of two. Undefined if
 * no shift within `mostSamples` makes them alike.
 */
export function shiftBetween(earlier: Float64Array, later: Float64Array, mostSamples: number): Shift | undefined {
  const bands = sharedBands(earlier, later);
  const sumOf = (term: (band: Band) => number): number =>
    bands.reduce((sum, band) => sum + band.weight * term(band), 0);
  const correlation = (shift: number): number => sumOf((band) => Math.cos(band.phaseRad + band.radPerSample * shift));
  const shifts = new Float64Array(2 * mostSamples * STEPS_PER_SAMPLE + 1).map(
    (_, step) => step / STEPS_PER_SAMPLE - mostSamples,
  );
  const coarse = shifts[indexOfMax(shifts.map(correlation))]!;
  if (!(correlation(coarse) > LEAST_AGREEMENT * sumOf(() => 1))) return undefined;
  // One step of Newton's method.
  const curvature = sumOf((band) => band.radPerSample ** 2);
  const slope = sumOf((band) => band.radPerSample * Math.sin(band.phaseRad + band.radPerSample * coarse));
  const errorSamples = 1 / Math.sqrt(BINS_PER_BAND * curvature);
  const turningSamples = TOLERATED_RAD / Math.sqrt(curvature / sumOf(() => 1));
  return { samples: coarse - slope / curvature, toleranceSamples: Math.max(6 * errorSamples, turningSamples) };
}
