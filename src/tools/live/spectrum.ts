import type * as z from 'zod';
import { powerToDb } from '../../signal/decibels.ts';
import { fft, powerOf } from '../../signal/fft.ts';
import type { Curve, Signal } from '../../signal/types.ts';
import { validate } from '../../validate.ts';
import { accumulate, averagingSchema, retention } from './average.ts';
import { bandsAt, joined } from './frames.ts';

export interface SpectrumReading {
  /** Relative to the noise that is played, so a wire reads 0 dB. It has no phase. */
  readonly curve: Curve;
  /** How much sound has gone into the average. */
  readonly averagedSeconds: number;
}

export interface SpectrumAnalyser {
  push(samples: Float64Array): void;
  /** What is pushed next does not follow on from what came before. The average is kept. */
  interrupt(): void;
  /** Undefined until a whole period has been heard. */
  read(): SpectrumReading | undefined;
}

const FRAMES_PER_PERIOD = 8;

/**
 * The mean power spectrum of a recording of `periodicPinkNoise`. A frame is one period, so it needs no window and
 * may start anywhere: neither the delay nor a microphone with a clock of its own matters.
 */
export function spectrumAnalyser(noise: Signal, averaging: z.input<typeof averagingSchema> = {}): SpectrumAnalyser {
  const { sampleRateHz } = noise;
  const size = noise.samples.length;
  const hop = size / FRAMES_PER_PERIOD;
  const kept = retention(validate(averagingSchema, averaging, 'The averaging'), hop / sampleRateHz);
  const { frequencyHz, meanOf } = bandsAt(sampleRateHz);
  const played = powerOf(fft(noise.samples, size));
  const heard = new Float64Array(played.length);
  let pending: Float64Array = new Float64Array(0);
  let weight = 0;
  let averagedSamples = 0;
  let newSamples = size;

  return {
    push(samples) {
      for (pending = joined(pending, samples); pending.length >= size; pending = pending.subarray(hop)) {
        accumulate(heard, powerOf(fft(pending.subarray(0, size), size)), kept);
        weight = kept * weight + 1;
        averagedSamples += newSamples;
        newSamples = hop;
      }
    },
    interrupt() {
      pending = new Float64Array(0);
      newSamples = size;
    },
    read() {
      if (weight === 0) return undefined;
      const levelDb = meanOf(heard.map((power, bin) => power / (weight * played[bin]!))).map(powerToDb);
      return { curve: { kind: 'curve', frequencyHz, levelDb }, averagedSeconds: averagedSamples / sampleRateHz };
    },
  };
}
