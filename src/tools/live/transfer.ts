import * as z from 'zod';
import { angleDeg, polar } from '../../numeric/complex.ts';
import { centred, clamp } from '../../numeric/statistics.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { conjugate, emptySpectrum, fft, multiply, powerOf, spectrumOf, type Spectrum } from '../../signal/fft.ts';
import type { Curve } from '../../signal/types.ts';
import { validate } from '../../validate.ts';
import { accumulate, averagingSchema, retention } from './average.ts';
import { peakLag } from './delay.ts';
import { bandsAt, frameLength, hann, joined } from './frames.ts';
import { noiseSettingsSchema } from './noise.ts';
import type { SpectrumReading } from './spectrum.ts';

export const transferSettingsSchema = averagingSchema.extend({
  sampleRateHz: noiseSettingsSchema.shape.sampleRateHz,
  /** The delay to take out of the phase. Without it, the one that is found. */
  delayMs: z.number().min(-600).max(600).optional(),
  /** The signal is `periodicPinkNoise`. Frames then need no window, which would blunt the sharpest room modes. */
  periodic: z.boolean().default(false),
});

export interface TransferReading extends SpectrumReading {
  /** Measured over reference, with phase. */
  readonly curve: Curve;
  /** At each frequency, the share of the measured power that the reference accounts for: 0 to 1. */
  readonly coherence: Float64Array;
  /** How much later the strongest arrival is than the reference. Null if none stands out. */
  readonly delayMs: number | null;
  /** The delay that the phase leaves out. */
  readonly removedDelayMs: number;
}

export interface TransferAnalyser {
  /** Samples that were taken at the same moments. */
  push(measured: Float64Array, reference: Float64Array): void;
  /** What is pushed next does not follow on. The average is kept, and the delay is found again. */
  interrupt(): void;
  /** Undefined until there are enough frames to tell coherence from chance. */
  read(): TransferReading | undefined;
}

const FRAMES_PER_LENGTH = 4;
/**
 * How alike the errors of two frames are, one, two and three hops apart. Without a window it is their overlap. With
 * Hann's it is the square of its overlap correlation (Harris, 1978, table 1).
 */
const ERROR_CORRELATIONS = { periodic: [0.75, 0.5, 0.25], windowed: [0.659 ** 2, 0.167 ** 2, 0] } as const;
const LEAST_FRAMES = 3;
const TINY = 1e-300;

/** The H1 estimate Gxy / Gxx, which noise at the microphone does not bias (Bendat and Piersol, Random Data, ch. 6). */
export function transferAnalyser(options: z.input<typeof transferSettingsSchema> = {}): TransferAnalyser {
  const settings = validate(transferSettingsSchema, options, 'A setting');
  const { sampleRateHz, periodic } = settings;
  const size = frameLength(sampleRateHz);
  const hop = size / FRAMES_PER_LENGTH;
  const kept = retention(settings, hop / sampleRateHz);
  const heldLag = settings.delayMs === undefined ? undefined : (settings.delayMs * sampleRateHz) / 1000;
  const window = periodic ? undefined : hann(size);
  const correlations = ERROR_CORRELATIONS[periodic ? 'periodic' : 'windowed'];
  const { frequencyHz, meanOf } = bandsAt(sampleRateHz);

  const cross = emptySpectrum(size);
  const [measuredPower, referencePower] = [cross.re.slice(), cross.re.slice()];
  let measured: Float64Array = new Float64Array(0);
  let reference = measured;
  let lag = 0;
  /** Takes out the fraction of the lag. Undefined until the two streams are aligned. */
  let turn: Spectrum | undefined;
  let [weight, pairedWeight, frames, framesInRun, averagedSamples] = [0, 0, 0, 0, 0];

  const advance = (samples: number): Spectrum =>
    spectrumOf((hz) => polar(1, (2 * Math.PI * hz * samples) / sampleRateHz), size, sampleRateHz);

  function spectrumOfFrame(stream: Float64Array): Spectrum {
    const frame = stream.subarray(0, size);
    return fft(window ? centred(frame).map((value, n) => value * window[n]!) : frame, size);
  }

  const overReference = (values: Float64Array): Float64Array =>
    values.map((value, bin) => value / (referencePower[bin]! + TINY));

  /** After a gap it matches the average, since a subwoofer has several peaks and the highest may be another now. */
  function findLag(): number | undefined {
    const sent = spectrumOfFrame(reference);
    const product = multiply(spectrumOfFrame(measured), conjugate(sent));
    const averaged = { re: overReference(cross.re), im: overReference(cross.im) };
    const matched = frames > 0 ? peakLag(multiply(product, conjugate(averaged)), powerOf(sent)) : undefined;
    return matched ?? peakLag(product, powerOf(sent));
  }

  function align(): void {
    const found = heldLag ?? findLag();
    const whole = Math.round(found ?? 0);
    measured = measured.subarray(found === undefined ? hop : Math.max(0, whole));
    reference = reference.subarray(found === undefined ? hop : Math.max(0, -whole));
    if (found !== undefined) [lag, turn] = [found, advance(found - whole)];
  }

  function addFrame(fraction: Spectrum): void {
    const [heard, sent] = [spectrumOfFrame(measured), spectrumOfFrame(reference)];
    const product = multiply(multiply(heard, fraction), conjugate(sent));
    accumulate(cross.re, product.re, kept);
    accumulate(cross.im, product.im, kept);
    accumulate(measuredPower, powerOf(heard), kept);
    accumulate(referencePower, powerOf(sent), kept);
    const shared = correlations
      .slice(0, framesInRun)
      .reduce<number>((sum, alike, i) => sum + alike * kept ** (i + 1), 0);
    weight = kept * weight + 1;
    pairedWeight = kept ** 2 * pairedWeight + 1 + 2 * shared;
    frames++;
    averagedSamples += framesInRun++ === 0 ? size : hop;
    [measured, reference] = [measured.subarray(hop), reference.subarray(hop)];
  }

  return {
    push(moreMeasured, moreReference) {
      [measured, reference] = [joined(measured, moreMeasured), joined(reference, moreReference)];
      while (Math.min(measured.length, reference.length) >= size) {
        if (turn) addFrame(turn);
        else align();
      }
    },
    interrupt() {
      measured = reference = new Float64Array(0);
      [turn, framesInRun] = [undefined, 0];
    },
    read() {
      if (frames < LEAST_FRAMES) return undefined;
      // Unrelated signals show this coherence, one over the number of independent frames. It is taken off.
      const chance = pairedWeight / weight ** 2;
      const peak = peakLag(cross, referencePower);
      const removed = heldLag === undefined ? (peak ?? 0) : 0;
      const { re, im } = multiply(cross, advance(removed));
      const coherentPower = overReference(powerOf(cross));
      const [meanRe, meanIm] = [meanOf(overReference(re)), meanOf(overReference(im))];
      const totalPower = meanOf(measuredPower);
      return {
        curve: {
          kind: 'curve',
          frequencyHz,
          levelDb: meanOf(overReference(coherentPower)).map(powerToDb),
          phaseDeg: meanRe.map((value, i) => angleDeg(value, meanIm[i]!)),
        },
        coherence: meanOf(coherentPower).map((power, i) =>
          clamp((power / (totalPower[i]! + TINY) - chance) / (1 - chance), 0, 1),
        ),
        delayMs: peak === undefined ? null : (1000 * (lag + peak)) / sampleRateHz,
        removedDelayMs: (1000 * (lag + removed)) / sampleRateHz,
        averagedSeconds: averagedSamples / sampleRateHz,
      };
    },
  };
}
