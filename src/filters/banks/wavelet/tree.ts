import { waveletFilters } from './bank.ts';

/** A signal in octave bands. The squares of all coefficients add up to its energy. */
export interface WaveletTree {
  /** From the top octave down, each at half the rate of the one before. The last is what remains, down to 0 Hz. */
  readonly bands: readonly Float64Array[];
  /** Of the signal. */
  readonly length: number;
}

/** Every second sample of the whole convolution, so that the ends lose nothing. */
function filterAndHalve(samples: Float64Array, taps: Float64Array): Float64Array {
  const result = new Float64Array((samples.length + taps.length) >> 1);
  for (let i = 0; i < result.length; i++) {
    const last = Math.min(taps.length - 1, 2 * i);
    let sum = 0;
    for (let k = Math.max(0, 2 * i - samples.length + 1); k <= last; k++) sum += taps[k]! * samples[2 * i - k]!;
    result[i] = sum;
  }
  return result;
}

/** The synthesis half, with the bank's delay taken out. */
function addDoubled(result: Float64Array, band: Float64Array, taps: Float64Array): void {
  for (let i = 0; i < band.length; i++) {
    const start = 2 * i - taps.length + 1;
    const end = Math.min(taps.length, result.length - start);
    for (let k = Math.max(0, -start); k < end; k++) result[start + k]! += band[i]! * taps[k]!;
  }
}

/** Splits off the upper half of what is left, `levels` times, each time at half the rate. */
export function splitOctaves(samples: Float64Array, lowpass: Float64Array, levels: number): WaveletTree {
  const { analysisLow, analysisHigh } = waveletFilters(lowpass);
  const bands: Float64Array[] = [];
  let rest = samples;
  for (let level = 0; level < levels; level++) {
    bands.push(filterAndHalve(rest, analysisHigh));
    rest = filterAndHalve(rest, analysisLow);
  }
  return { bands: [...bands, rest], length: samples.length };
}

/** The inverse of `splitOctaves`. It is exact only while the bands are untouched: a change leaves aliases. */
export function joinOctaves({ bands, length }: WaveletTree, lowpass: Float64Array): Float64Array {
  const { synthesisLow, synthesisHigh } = waveletFilters(lowpass);
  let rest = bands.at(-1)!;
  for (let level = bands.length - 2; level >= 0; level--) {
    const joined = new Float64Array(level === 0 ? length : bands[level - 1]!.length);
    addDoubled(joined, rest, synthesisLow);
    addDoubled(joined, bands[level]!, synthesisHigh);
    rest = joined;
  }
  return rest;
}

/** Of a tree that runs in real time, in samples. */
export function treeLatency(tapCount: number, levels: number): number {
  return (tapCount - 1) * (2 ** levels - 1);
}

/** How many samples each band lags the signal: the centre of energy of the one filter that would give that band. */
export function bandDelays(lowpass: Float64Array, levels: number): number[] {
  const { analysisLow, analysisHigh } = waveletFilters(lowpass);
  const cascade = (first: Float64Array, taps: Float64Array, spacing: number): Float64Array => {
    const result = new Float64Array(first.length + (taps.length - 1) * spacing);
    taps.forEach((tap, k) => {
      for (let n = 0; n < first.length; n++) result[n + k * spacing]! += tap * first[n]!;
    });
    return result;
  };
  const centreOf = (taps: Float64Array): number => taps.reduce((sum, tap, n) => sum + n * tap * tap, 0);
  const delays: number[] = [];
  let low: Float64Array = Float64Array.of(1);
  for (let level = 0; level < levels; level++) {
    delays.push(centreOf(cascade(low, analysisHigh, 2 ** level)));
    low = cascade(low, analysisLow, 2 ** level);
  }
  return [...delays, centreOf(low)];
}
