// How a stream is cut into frames, and how their bins become a curve.
import { binFrequenciesHz, nextPowerOfTwo } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import { windowMean } from '../../signal/smoothing.ts';
import type { Range } from '../../signal/types.ts';

export const LIVE_RANGE_HZ: Range = [10, 20_480];
const POINTS_PER_OCTAVE = 96;
/** Longer than a living room rings, and gives bins less than 0.8 Hz apart at every rate. */
const SHORTEST_FRAME_SECONDS = 1.3;

/** The samples in a frame, and in a period of the noise. */
export function frameLength(sampleRateHz: number): number {
  return nextPowerOfTwo(SHORTEST_FRAME_SECONDS * sampleRateHz);
}

export function joined(first: Float64Array, second: Float64Array): Float64Array {
  const both = new Float64Array(first.length + second.length);
  both.set(first);
  both.set(second, first.length);
  return both;
}

export function hann(length: number): Float64Array {
  return new Float64Array(length).map((_, n) => Math.sin((Math.PI * n) / length) ** 2);
}

export interface Bands {
  readonly frequencyHz: Float64Array;
  /** From a value for each bin of a frame to the mean around each frequency. */
  meanOf(values: Float64Array): Float64Array;
}

export function bandsAt(sampleRateHz: number): Bands {
  const binsHz = binFrequenciesHz(frameLength(sampleRateHz), sampleRateHz);
  const frequencyHz = logGrid([LIVE_RANGE_HZ[0], Math.min(LIVE_RANGE_HZ[1], sampleRateHz / 2)], POINTS_PER_OCTAVE);
  return {
    frequencyHz,
    meanOf: (values) => frequencyHz.map((hz) => windowMean(binsHz, values, hz, 1 / POINTS_PER_OCTAVE)),
  };
}
