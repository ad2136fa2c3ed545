// Bands as a FIR filter: their own impulse response, cut off where it has died away.
import type { Biquad } from '../../filters/biquad.ts';
import { runBiquads } from '../../filters/run.ts';
import { interpolate } from '../../numeric/interpolate.ts';
import { maxOf } from '../../numeric/statistics.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { binFrequenciesHz, fft, nextPowerOfTwo, powerOf } from '../../signal/fft.ts';
import type { Signal } from '../../signal/types.ts';
import { faded } from '../../signal/window.ts';

const DIED_AWAY = 2e-5;
const FADED_SHARE = 1 / 8;

function poleRadius([, , , a1, a2]: Biquad): number {
  const discriminant = a1 * a1 - 4 * a2;
  return discriminant < 0 ? Math.sqrt(a2) : (Math.abs(a1) + Math.sqrt(discriminant)) / 2;
}

/** How long stable sections take to die away. */
export function ringingSamples(biquads: readonly Biquad[]): number {
  const slowest = Math.min(1 - 1e-12, Math.max(0.5, ...biquads.map(poleRadius)));
  return Math.ceil(Math.log(DIED_AWAY) / Math.log(slowest)) + 2 * biquads.length;
}

/** The power of two that holds all of their response. */
export function tapsNeeded(biquads: readonly Biquad[], delaySamples: number): number {
  return nextPowerOfTwo(Math.max(256, delaySamples + ringingSamples(biquads) / (1 - FADED_SHARE)));
}

/** In single precision, as every convolver's file holds them. */
export function tapsOf(biquads: readonly Biquad[], gain: number, delaySamples: number, count: number): Float64Array {
  const impulse = new Float64Array(count);
  impulse[delaySamples] = 1;
  return faded(runBiquads(impulse, biquads, gain), 0, Math.floor(FADED_SHARE * (count - delaySamples))).map(
    Math.fround,
  );
}

/** The level of taps at the frequencies given, and their largest gain at any frequency. */
export function tapsLevel(
  { samples, sampleRateHz }: Signal,
  frequencyHz: Float64Array,
): { levelDb: Float64Array; peakDb: number } {
  const size = nextPowerOfTwo(Math.max(4 * samples.length, 2 * sampleRateHz));
  const [binsHz, power] = [binFrequenciesHz(size, sampleRateHz), powerOf(fft(samples, size))];
  return {
    levelDb: frequencyHz.map((hz) => powerToDb(interpolate(binsHz, power, hz))),
    peakDb: powerToDb(maxOf(power)),
  };
}
