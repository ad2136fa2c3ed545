import * as z from 'zod';
import { angleDeg } from '../numeric/complex.ts';
import { ramp } from '../numeric/interpolate.ts';
import { peakIndex } from '../numeric/statistics.ts';
import { powerToDb } from './decibels.ts';
import { fft, nextFastSize } from './fft.ts';
import { logGrid } from './grid.ts';
import { toCurve } from './response.ts';
import type { Curve, ImpulseResponse } from './types.ts';

/** The share of each side that is faded. */
const FADED_SHARE = { tukey: 0.25, hann: 1, rectangular: 0 };
const WINDOW_SHAPES = ['tukey', 'hann', 'rectangular'] as const;

export const cyclesSchema = z.number().min(1).max(50);

/** Which part of an impulse response counts, around its peak. What is left out has no limit. */
export const timeWindowSchema = z.object({
  beforeMs: z.number().min(0.1).max(10_000).optional(),
  afterMs: z.number().min(0.1).max(60_000).optional(),
  /** Default `tukey`. */
  shape: z.enum(WINDOW_SHAPES).optional(),
  /** A second window, which at each frequency is this many cycles wide at half its height. */
  cycles: cyclesSchema.optional(),
});
export type TimeWindow = Readonly<z.output<typeof timeWindowSchema>>;

export function isWindowed({ beforeMs, afterMs, cycles }: TimeWindow): boolean {
  return (beforeMs ?? afterMs ?? cycles) !== undefined;
}

/** The fixed window's height at a time after the peak. */
export function windowGain(
  { beforeMs = Infinity, afterMs = Infinity, shape = 'tukey' }: TimeWindow,
  ms: number,
): number {
  const share = ms < 0 ? -ms / beforeMs : ms / afterMs;
  const flat = 1 - FADED_SHARE[shape];
  return share <= flat ? 1 : share >= 1 ? 0 : ramp(share, 1, flat);
}

/** Under the fixed window. `cycles` gives no impulse response, and is left to `windowedCurve`. */
function windowedImpulse(impulse: ImpulseResponse, window: TimeWindow): ImpulseResponse {
  const { samples, sampleRateHz } = impulse;
  const peak = peakIndex(samples);
  return {
    ...impulse,
    samples: samples.map((value, n) => value * windowGain(window, (1000 * (n - peak)) / sampleRateHz)),
  };
}

const LOWEST_HZ = 10;
const POINTS_PER_OCTAVE = 192;
const DEVIATIONS_PER_WIDTH = 2 * Math.sqrt(2 * Math.LN2);
const REACH_DEVIATIONS = 4.5;

/** How far the window reaches to either side of the peak. */
export function reachSeconds(cycles: number, frequencyHz: number): number {
  return REACH_DEVIATIONS * (cycles / frequencyHz / DEVIATIONS_PER_WIDTH);
}

/** A Gaussian window in time is a Gaussian mean over the complex spectrum, which is far less work. */
export function underCycles(
  { samples, sampleRateHz }: ImpulseResponse,
  cycles: number,
  lowestHz: number = LOWEST_HZ,
): Curve {
  const deviationSeconds = (hz: number): number => cycles / hz / DEVIATIONS_PER_WIDTH;
  // Long enough that the widest window does not reach around to the other end.
  const size = nextFastSize(samples.length + reachSeconds(cycles, lowestHz) * sampleRateHz);
  const peak = peakIndex(samples);
  const rotated = new Float64Array(size);
  samples.forEach((value, n) => (rotated[(n - peak + size) % size] = value));
  const { re, im } = fft(rotated, size);
  const frequencyHz = logGrid([lowestHz, sampleRateHz / 2], POINTS_PER_OCTAVE);
  const phaseDeg = new Float64Array(frequencyHz.length);
  const levelDb = frequencyHz.map((hz, i) => {
    const centre = (hz * size) / sampleRateHz;
    const deviation = size / sampleRateHz / (2 * Math.PI * deviationSeconds(hz));
    const first = Math.floor(centre - REACH_DEVIATIONS * deviation);
    // Each weight is the last times a ratio, which itself shrinks by a constant factor.
    const shrink = Math.exp(-1 / deviation ** 2);
    let weight = Math.exp(-0.5 * ((first - centre) / deviation) ** 2) / (deviation * Math.sqrt(2 * Math.PI));
    let ratio = shrink ** (first - centre + 0.5);
    let [sumRe, sumIm] = [0, 0];
    for (let k = first; k <= centre + REACH_DEVIATIONS * deviation + 1; k++, weight *= ratio, ratio *= shrink) {
      const bin = (k + size) % size;
      const isMirrored = bin > size / 2;
      sumRe += weight * re[isMirrored ? size - bin : bin]!;
      sumIm += weight * (isMirrored ? -im[size - bin]! : im[bin]!);
    }
    phaseDeg[i] = angleDeg(sumRe, sumIm);
    return powerToDb(sumRe ** 2 + sumIm ** 2);
  });
  return { kind: 'curve', frequencyHz, levelDb, phaseDeg };
}

/** The spectrum of what the windows leave, with time zero at the peak. */
export function windowedCurve(impulse: ImpulseResponse, window: TimeWindow): Curve {
  const gated = windowedImpulse(impulse, window);
  return window.cycles === undefined ? toCurve(gated) : underCycles(gated, window.cycles);
}
