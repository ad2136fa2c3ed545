// Equation and table numbers in this folder are those of E. Acar, "Regressor Based Adaptive Infinite Impulse Response
// Filtering" (1997). The weights θ are [a₁ … a_N, b₀ … b_M], and the regressor φ is [N past outputs, M + 1 inputs].
import type { Orders } from '../model.ts';

export interface AdaptiveFilter {
  readonly orders: Orders;
  /** θ, which every step changes in place. */
  readonly weights: Float64Array;
  /** Learns from one sample, and returns the error of its prediction before it learnt. */
  step(input: number, observed: number): number;
}

export interface Tuning {
  /** σv, the rms of the noise on the observed output. */
  readonly noiseRms: number;
  /** λ: the weight of a sample falls by this factor at each step. */
  readonly forgetting: number;
  /** δ: how firmly the weights are held at zero at the start. */
  readonly regularisation: number;
  readonly solver: 'direct' | 'lattice';
  /** γ, where it is fixed: the share of the observed output in what is fed back. */
  readonly observedShare: number;
  /** λv, p, κ and U of (3.5) and (3.6), which shape γ where it adapts. */
  readonly errorForgetting: number;
  readonly shareExponent: number;
  readonly middleShare: number;
  readonly errorCeiling: number;
  /** β of (A.13). */
  readonly processSmoothing: number;
  /** (A.11) as printed does not solve (A.7), and costs up to 1 dB. */
  readonly processNoise: 'exact' | 'printed';
  /** The variance by which each weight may drift in a step of the extended Kalman filter. */
  readonly driftVariance: number;
  /** μ of the gradient methods. */
  readonly stepSize: number;
}

/** Those of the thesis's first example. */
export const DEFAULT_TUNING: Tuning = {
  noiseRms: 0.01,
  forgetting: 0.999,
  regularisation: 0.01,
  solver: 'direct',
  observedShare: 0.9,
  errorForgetting: 0.9,
  shareExponent: 1,
  middleShare: 0.7,
  errorCeiling: 2,
  processSmoothing: 0.9,
  processNoise: 'exact',
  driftVariance: 0,
  stepSize: 0.0005,
};

export const weightCount = ({ poles, zeros }: Orders): number => poles + zeros + 1;

/** Puts a value at the front of the delay line that runs from `first` up to `end`. */
export function shiftIn(line: Float64Array, first: number, end: number, value: number): void {
  for (let i = end - 1; i > first; i--) line[i] = line[i - 1]!;
  line[first] = value;
}

/** The sum of the squares of the first `count` values. */
export function energyOf(values: Float64Array, count: number): number {
  let sum = 0;
  for (let i = 0; i < count; i++) sum += values[i]! * values[i]!;
  return sum;
}

export function scaledIdentity(size: number, scale: number): Float64Array[] {
  return Array.from({ length: size }, (_, i) => new Float64Array(size).fill(scale, i, i + 1));
}
