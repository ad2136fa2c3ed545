import { indexOfMax } from '../numeric/statistics.ts';
import { logGrid } from '../signal/grid.ts';
import { poleFrequencyHz, type Filter } from './band.ts';
import { bandBiquad, cascadeLevelDb, type Biquad } from './biquad.ts';

/** The largest gain of a cascade from 0 Hz to half the sample rate, within 0.001 dB. */
export function peakGainDb(biquads: readonly Biquad[], sampleRateHz: number): number {
  // A narrow peak can hide between the points of any grid.
  const resonancesHz = biquads.map((biquad) => poleFrequencyHz(biquad, sampleRateHz));
  const evenHz = logGrid([2, sampleRateHz / 2], 48);
  const gridHz = new Float64Array(evenHz.length + resonancesHz.length + 2);
  gridHz.set(evenHz);
  gridHz.set([0, ...resonancesHz, sampleRateHz / 2], evenHz.length);
  gridHz.sort();
  const levelDb = cascadeLevelDb(biquads, gridHz, sampleRateHz);
  const highestDb = levelDb[indexOfMax(levelDb)]!;
  let peakDb = highestDb;
  for (let i = 1; i < gridHz.length - 1; i++) {
    const isSummit = levelDb[i]! > levelDb[i - 1]! && levelDb[i]! >= levelDb[i + 1]!;
    if (!isSummit || levelDb[i]! < highestDb - 3) continue;
    let [lowHz, highHz] = [gridHz[i - 1]!, gridHz[Math.min(i + 2, gridHz.length - 1)]!];
    for (let zoom = 0; zoom < 5; zoom++) {
      const nearHz = new Float64Array(9).map((_, k) => lowHz + ((highHz - lowHz) * k) / 8);
      const nearDb = cascadeLevelDb(biquads, nearHz, sampleRateHz);
      const best = indexOfMax(nearDb);
      peakDb = Math.max(peakDb, nearDb[best]!);
      [lowHz, highHz] = [nearHz[Math.max(0, best - 1)]!, nearHz[Math.min(8, best + 1)]!];
    }
  }
  return peakDb;
}

export function bandsPeakDb(bands: readonly Filter[], sampleRateHz: number): number {
  const biquads = bands.map((band) => bandBiquad(band, sampleRateHz));
  return peakGainDb(biquads, sampleRateHz);
}

/** The attenuation, in steps of 0.1 dB, that keeps a sine of any frequency from clipping. */
export function preampForPeakDb(peakDb: number): number {
  return 0 - Math.max(0, Math.ceil(10 * peakDb - 0.01)) / 10;
}

/** A peak this far above 0 dB is rounding in the preset's own figures. */
export const CLIPPING_TOLERANCE_DB = 0.01;
