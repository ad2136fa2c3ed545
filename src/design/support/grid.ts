// The low rate and the bins on which support is designed.
import { gainToDb } from '../../signal/decibels.ts';
import { binFrequenciesHz, emptySpectrum, type Spectrum } from '../../signal/fft.ts';
import { minimumPhaseSpectrum } from '../../signal/minimum-phase.ts';
import { BASS_RATE_HZ } from '../../system/taps.ts';

/** The taps that are stored have this many samples for each one that is searched. */
export const STRIDE = 3;
export const RATE_HZ = BASS_RATE_HZ / STRIDE;
/** 1.5 s, for a room's response and a filter in a row. */
export const SIZE = 1024;
/** Times before zero lie in the samples from here on. */
export const AHEAD_FROM = SIZE - 64;
export const BINS_HZ = binFrequenciesHz(SIZE, RATE_HZ);

export const silence = (): Spectrum => emptySpectrum(SIZE);

/** The power that a Butterworth low-pass passes, or with the two frequencies exchanged a high-pass. */
export const passedPower = (hz: number, cornerHz: number, order: number): number =>
  1 / (1 + (hz / cornerHz) ** (2 * order));

/** The minimum-phase filter with these gains at the bins from 0 Hz to half the rate. */
export function causal(gains: Float64Array, sampleRateHz: number = RATE_HZ): Spectrum {
  const size = 2 * (gains.length - 1);
  const curve = {
    frequencyHz: binFrequenciesHz(size, sampleRateHz).subarray(1),
    levelDb: gains.subarray(1).map(gainToDb),
  };
  return minimumPhaseSpectrum(curve, size, sampleRateHz);
}
