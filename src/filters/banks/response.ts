import type { Complex } from '../../numeric/complex.ts';
import { maxOf } from '../../numeric/statistics.ts';
import { fft, nextPowerOfTwo, powerOf } from '../../signal/fft.ts';

// Frequencies in this folder are shares of the Nyquist frequency, from 0 to 1, since a bank suits any sample rate.

/** Tells how far a design is, from 0 to 1. */
export type OnProgress = (stage: string, fraction: number) => void;

function responseAt(taps: Float64Array, frequency: number): Complex {
  let re = 0;
  let im = 0;
  taps.forEach((tap, n) => {
    re += tap * Math.cos(Math.PI * frequency * n);
    im -= tap * Math.sin(Math.PI * frequency * n);
  });
  return { re, im };
}

/** A transform this long misses the top of a lobe by less than 0.01 dB. */
function denseSize(tapCount: number): number {
  return nextPowerOfTwo(Math.max(8192, 64 * tapCount));
}

/** The highest power from the edge on, and the highest once the main lobe has ended. */
export function stopbandPeaks(taps: Float64Array, edge: number): { peakPower: number; sidelobePower: number } {
  const power = powerOf(fft(taps, denseSize(taps.length)));
  const { re, im } = responseAt(taps, edge);
  let bin = Math.ceil(edge * (power.length - 1));
  while (bin < power.length - 1 && power[bin + 1]! < power[bin]!) bin++;
  const sidelobePower = maxOf(power.subarray(bin));
  return { peakPower: Math.max(re * re + im * im, sidelobePower), sidelobePower };
}
