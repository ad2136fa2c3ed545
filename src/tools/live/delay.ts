import { badOption, EvenroomError } from '../../errors.ts';
import { centred, mean, median, peakIndex } from '../../numeric/statistics.ts';
import {
  conjugate,
  emptySpectrum,
  fft,
  inverseFft,
  multiply,
  nextPowerOfTwo,
  powerOf,
  sizeOf,
  type Spectrum,
} from '../../signal/fft.ts';
import { movingMean } from '../../signal/log-filters.ts';
import { sincKernel } from '../../signal/resample.ts';
import type { Signal } from '../../signal/types.ts';
import { circularExcerpt } from '../../signal/window.ts';

/** A peak must stand this far above the median of the correlation. Noise alone reaches about 8. */
const LEAST_CREST = 14;
/** Keeps the bins in which the reference is silent from being amplified. */
const FLOOR_SHARE = 1e-3;
const NEARBY = 33;
const STEPS_PER_SAMPLE = 100;

/** Where the band-limited signal through the samples peaks, relative to the middle one. */
function peakOffset(nearby: Float64Array): number {
  const between = new Float64Array(2 * STEPS_PER_SAMPLE + 1).map((_, step) =>
    nearby.reduce((sum, value, n) => sum + value * sincKernel(n - NEARBY - (step / STEPS_PER_SAMPLE - 1)), 0),
  );
  return peakIndex(between) / STEPS_PER_SAMPLE - 1;
}

/**
 * Where the impulse response behind a cross spectrum peaks, in samples to either side of zero, or undefined if
 * nothing stands out. Dividing by the reference's power gives the sharpest peak (Roth's weighting in Knapp and
 * Carter, 1976). That lifts the treble, where a subwoofer leaves only noise, so plain correlation gets a second try.
 */
export function peakLag(
  cross: Spectrum,
  referencePower: Float64Array,
  mostLag: number = sizeOf(cross) / 2,
): number | undefined {
  const floor = FLOOR_SHARE * mean(referencePower.subarray(1));
  const whitening = movingMean(referencePower.with(0, 0), 4).map((power) => 1 / (power + floor));
  for (const weights of [whitening, whitening.map(() => 1)]) {
    // An offset in either signal says nothing about time.
    const correlation = inverseFft(multiply(cross, { ...emptySpectrum(sizeOf(cross)), re: weights.with(0, 0) }));
    const magnitude = circularExcerpt(correlation, -mostLag, 2 * mostLag).map(Math.abs);
    const peak = peakIndex(magnitude);
    const usual = median(new Float64Array(1024).map((_, i) => magnitude[Math.floor((i * magnitude.length) / 1024)]!));
    if (magnitude[peak]! > LEAST_CREST * usual) {
      return peak - mostLag + peakOffset(circularExcerpt(correlation, peak - mostLag - NEARBY, 2 * NEARBY + 1));
    }
  }
  return undefined;
}

/**
 * How much later the strongest arrival is in `measured` than in `reference`, up to half their length either way.
 * @throws EvenroomError with the code `silence` if the two have nothing in common.
 */
export function findDelayMs(measured: Signal, reference: Signal): number {
  if (measured.sampleRateHz !== reference.sampleRateHz) {
    throw badOption(
      `The signals run at ${measured.sampleRateHz} and ${reference.sampleRateHz} Hz. Use one rate for both.`,
    );
  }
  const length = Math.max(measured.samples.length, reference.samples.length);
  const [heard, sent] = [measured, reference].map(({ samples }) => fft(centred(samples), nextPowerOfTwo(2 * length)));
  const lag = peakLag(multiply(heard!, conjugate(sent!)), powerOf(sent!), length >> 1);
  if (lag !== undefined) return (1000 * lag) / measured.sampleRateHz;
  throw new EvenroomError(
    'silence',
    'No delay was found, as the signals have nothing in common. Check the channels, or give a longer stretch.',
  );
}
