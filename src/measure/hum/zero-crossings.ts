import { badOption } from '../../errors.ts';
import { clamp, mean } from '../../numeric/statistics.ts';
import type { Signal } from '../../signal/types.ts';
import {
  LEAD_SAMPLES,
  linearInterpolator,
  PREDICTOR_LENGTH,
  sineInterpolator,
  sinePredictor,
  UPSAMPLING,
} from './predictor.ts';

const TICKS_PER_CYCLE = 200;
/** One set of taps for each period from 204 down to 196 ticks, which covers ±2 %. */
const SET_COUNT = 9;
const CENTRE_SET = 4;
const PERIODS_AVERAGED = 8;

/** The frequency that a set of taps is designed for, in radians per input sample. */
export function setFrequency(set: number): number {
  return ((2 * Math.PI * UPSAMPLING) / TICKS_PER_CYCLE) * (1 + (set - CENTRE_SET) / TICKS_PER_CYCLE);
}

/** The detector's input rate: 1667 Hz for 50 Hz mains and 2 kHz for 60 Hz, so that the same taps serve both. */
export function detectorRateHz(nominalHz: number): number {
  return (nominalHz * TICKS_PER_CYCLE) / UPSAMPLING;
}

export interface DetectorOptions {
  /** The input's share in the feedback loop, the paper's a. Default 0.25; 1 is the plain FIR predictor. */
  readonly inputShare?: number;
  /** Whether a three-point median removes impulses. Default true. */
  readonly median?: boolean;
  /** Whether the taps follow the measured period. Default true. */
  readonly adaptive?: boolean;
  /** Uses only the input's sign, as a comparator would. */
  readonly oneBit?: boolean;
  /** Default `sine`. Fixed taps with `linear` stand in for the authors' earlier detector, whose taps are not given. */
  readonly interpolation?: 'sine' | 'linear';
}

export interface ZeroCrossings {
  /** The fundamental alone, without delay, at six times the input's rate. */
  readonly sine: Signal;
  /** When it rises through zero, interpolated between its samples. */
  readonly risingSeconds: number[];
  /** The set of taps in use at the end, from 0 (2 % low) to 8 (2 % high). */
  readonly set: number;
}

const middleOf = (a: number, b: number, c: number): number => Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));

/**
 * Finds the cycles of a disturbed mains waveform: median, adaptive predictor with feedback, and interpolation
 * (Vainio and Ovaska, Fig. 1). It locks to the frequency whose `detectorRateHz` is the input's rate, within 2 %.
 */
export function detectZeroCrossings({ samples, sampleRateHz }: Signal, options: DetectorOptions = {}): ZeroCrossings {
  const { inputShare = 0.25, median = true, adaptive = true, oneBit = false, interpolation = 'sine' } = options;
  if (!(inputShare > 0 && inputShare <= 1)) {
    throw badOption(`The input's share is ${inputShare}. Give one above 0 and at most 1.`);
  }
  const input = oneBit ? samples.map(Math.sign) : samples;
  const sets = Array.from({ length: SET_COUNT }, (_, set) => sinePredictor(setFrequency(set)));
  const between = interpolation === 'sine' ? sineInterpolator(setFrequency(CENTRE_SET)) : linearInterpolator();
  const mixed = new Float64Array(input.length);
  const predicted = new Float64Array(input.length);
  const sine = new Float64Array(UPSAMPLING * input.length);
  const tickRateHz = UPSAMPLING * sampleRateHz;
  const risingSeconds: number[] = [];
  const periods: number[] = [];
  let lastRise: number | undefined;
  let set = CENTRE_SET;

  for (let n = 0; n < input.length; n++) {
    // Without the median, its delay of one sample stays.
    const previous = input[n - 1] ?? 0;
    const cleaned = median ? middleOf(input[n]!, previous, input[n - 2] ?? 0) : previous;
    mixed[n] = inputShare * cleaned + (1 - inputShare) * (predicted[n - LEAD_SAMPLES] ?? 0);
    const taps = sets[set]!;
    for (let k = 0; k < Math.min(PREDICTOR_LENGTH, n + 1); k++) predicted[n]! += taps[k]! * mixed[n - k]!;

    // predicted[n] stands for sample n + 1, so these ticks lie between two known values.
    for (let j = 0; j < UPSAMPLING; j++) {
      const tick = UPSAMPLING * n + j;
      const value = between[UPSAMPLING - 1 + j]! * (predicted[n - 1] ?? 0) + (between[j - 1] ?? 0) * predicted[n]!;
      const before = sine[tick - 1] ?? 0;
      sine[tick] = value;
      if (!(before < 0 && value >= 0)) continue;
      risingSeconds.push((tick - value / (value - before)) / tickRateHz);
      if (adaptive && lastRise !== undefined) {
        periods.push(tick - lastRise);
        const count = Math.round(mean(periods.slice(-PERIODS_AVERAGED)));
        set = clamp(CENTRE_SET + TICKS_PER_CYCLE - count, 0, SET_COUNT - 1);
      }
      lastRise = tick;
    }
  }
  return { sine: { sampleRateHz: tickRateHz, samples: sine }, risingSeconds, set };
}
