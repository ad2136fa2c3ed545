import { powerToDb } from '../../../signal/decibels.ts';
import { binFrequenciesHz, nextPowerOfTwo } from '../../../signal/fft.ts';
import { logGrid } from '../../../signal/grid.ts';
import { windowMean } from '../../../signal/smoothing.ts';
import type { Range, Signal } from '../../../signal/types.ts';
import { meanPower } from '../spectra.ts';

/** The power in each hertz, from frames of about half a second. */
export function powerDensity({ samples, sampleRateHz }: Signal): { frequencyHz: Float64Array; power: Float64Array } {
  const size = nextPowerOfTwo(Math.min(samples.length, Math.max(256, sampleRateHz / 2)));
  const power = meanPower(samples, size).map((inBin) => (inBin * size) / sampleRateHz);
  return { frequencyHz: binFrequenciesHz(size, sampleRateHz), power };
}

/** The points of a trace, in dB and smoothed over a sixth of an octave. */
export function densityTrace(signal: Signal, rangeHz: Range): { x: Float64Array; y: Float64Array } {
  const { frequencyHz, power } = powerDensity(signal);
  const x = logGrid(rangeHz, 24);
  return { x, y: x.map((hz) => powerToDb(windowMean(frequencyHz, power, hz, 1 / 6))) };
}
