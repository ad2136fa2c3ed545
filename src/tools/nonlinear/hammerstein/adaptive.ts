// Jeraj and Mathews, "A stable adaptive Hammerstein filter employing partial orthogonalization of the input signals",
// IEEE Transactions on Signal Processing 54(4), 2006. Numbers in brackets are its equations.
import { clamp } from '../../../numeric/statistics.ts';
import { dot } from '../../../numeric/vectors.ts';
import { orthogonalizer } from './orthogonalizer.ts';
import { poleGuard } from './stability.ts';
import type { Hammerstein, HammersteinOrders } from './system.ts';

export interface HammersteinTuning {
  /** (26), (28) or (31). `kalman` is the baseline: an extended Kalman filter on the same gradient. */
  readonly update: 'gradient' | 'normalized' | 'newton' | 'kalman';
  /** The largest μ. */
  readonly stepSize: number;
  /** δ. It is no mere safeguard: the gain of a normalized step is about μ / δ. */
  readonly regularization: number;
  /** λ of (29). */
  readonly forgetting: number;
  /** μ of (35). With 0 the plain powers are used. */
  readonly orthogonalizerStep: number;
  /** Whether (50) limits each step. */
  readonly guardsPoles: boolean;
  /** For `kalman`. */
  readonly noisePower: number;
}

/** Those of the paper's first experiment, for signals of about ±1. */
const PAPER_TUNING: HammersteinTuning = {
  update: 'newton',
  stepSize: 1.5e-5,
  regularization: 1e-3,
  forgetting: 0.95,
  orthogonalizerStep: 5e-4,
  guardsPoles: true,
  noisePower: 1e-3,
};

/** β: the denominator of a step keeps at least 1 − β of δ, and so its sign. */
const SIGN_MARGIN = 0.9;
const LARGEST_WEIGHT = 100;
const MOST_HALVINGS = 60;
const FIRST_KALMAN_VARIANCE = 1e-3;
/** A gradient of less energy counts as silence, in which (30) would grow until it overflowed. */
const SILENT_ENERGY = 1e-20;
/** So would the part of it that a constant or a tone leaves unexcited. Above this, nothing more is forgotten. */
const LARGEST_INVERSE = 1e8;

export interface AdaptiveHammerstein {
  /** Learns from one sample, and returns the error that it made before learning. */
  next(input: number, desired: number): number;
  /** The present estimate. Its numerator starts with 1. */
  system(): Hammerstein;
}

/** Puts a value, or a row of them, in front of a history and drops the oldest. */
function shiftIn(history: Float64Array, newest: Float64Array): void {
  if (history.length === 0) return;
  history.copyWithin(newest.length, 0);
  history.set(newest);
}

/** Table I, with θ = [a₁ … a_N, b₁ … b_M, w₁ … w_L]. */
export function adaptiveHammerstein(
  { poles, zeros, degree }: HammersteinOrders,
  tuning: Partial<HammersteinTuning> = {},
): AdaptiveHammerstein {
  const { update, stepSize, regularization, forgetting, orthogonalizerStep, guardsPoles, noisePower } = {
    ...PAPER_TUNING,
    ...tuning,
  };
  const [firstW, size] = [poles + zeros, poles + zeros + degree];
  const vector = (): Float64Array => new Float64Array(size);
  const [theta, tried, data, gradient, direction] = [vector(), vector(), vector(), vector(), vector()];
  const [w, v] = [theta.subarray(firstW), data.subarray(firstW)];
  const [pastV, pastGradients] = [new Float64Array(zeros * degree), new Float64Array(poles * size)];
  const powers = orthogonalizer(degree, update === 'kalman' ? 0 : orthogonalizerStep);
  const accepts = guardsPoles ? poleGuard(poles) : () => true;

  const inverse = new Float64Array(size * size);
  function resetInverse(): void {
    inverse.fill(0);
    for (let i = 0; i < size; i++) inverse[i * size + i] = update === 'kalman' ? FIRST_KALMAN_VARIANCE : 1;
  }
  resetInverse();

  /** (20) and (22). */
  function findGradient(): void {
    gradient.set(data);
    for (let j = 0; j < zeros; j++) {
      for (let l = 0; l < degree; l++) gradient[firstW + l]! += theta[poles + j]! * pastV[j * degree + l]!;
    }
    for (let s = 0; s < poles; s++) {
      for (let i = 0; i < size; i++) gradient[i]! -= theta[s]! * pastGradients[s * size + i]!;
    }
  }

  /** S ← (S − k kᵀ / (offset + φᵀk)) / decay with k = Sφ, as in (30). The direction becomes the new S times φ. */
  function updateInverse(offset: number, decay: number): void {
    for (let i = 0; i < size; i++) {
      let sum = 0;
      for (let j = 0; j < size; j++) sum += inverse[i * size + j]! * gradient[j]!;
      direction[i] = sum;
    }
    const scale = 1 / (offset + dot(gradient, direction));
    if (!(scale > 0 && scale < Infinity)) {
      resetInverse();
      direction.fill(0);
      return;
    }
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) {
        inverse[i * size + j] = inverse[j * size + i] =
          (inverse[i * size + j]! - scale * direction[i]! * direction[j]!) / decay;
      }
    }
    for (let i = 0; i < size; i++) direction[i]! *= (offset * scale) / decay;
  }

  function learn(error: number): void {
    let trace = 0;
    for (let i = 0; i < size; i++) trace += inverse[i * size + i]!;
    if (update === 'newton') updateInverse(forgetting / (1 - forgetting), trace < LARGEST_INVERSE ? forgetting : 1);
    else if (update === 'kalman') updateInverse(noisePower, 1);
    else direction.set(gradient);
    const isNormalized = update === 'newton' || update === 'normalized';
    const overlap = dot(data, gradient);
    let step = update === 'kalman' ? 1 / noisePower : stepSize;
    while (isNormalized && step * overlap <= -regularization * SIGN_MARGIN) step /= 2;
    // The paper shrinks only the steps of the poles. The others then run away from them, so all shrink together.
    for (let halvings = 0; halvings < MOST_HALVINGS; halvings++, step /= 2) {
      const gain = (step * error) / (isNormalized ? regularization + step * overlap : 1);
      for (let i = 0; i < size; i++) tried[i] = theta[i]! + gain * direction[i]!;
      if (!Number.isFinite(dot(tried, tried)) || !accepts(tried)) continue;
      for (let i = 0; i < size; i++)
        theta[i] = i < poles ? tried[i]! : clamp(tried[i]!, -LARGEST_WEIGHT, LARGEST_WEIGHT);
      return;
    }
  }

  return {
    next(input, desired) {
      powers.next(input, v);
      const error = desired - dot(data, theta);
      findGradient();
      if (dot(gradient, gradient) > SILENT_ENERGY) learn(error);

      // The model feeds on its own outputs, never on the measured ones, so noise does not bias it.
      const [output, bent] = [dot(data, theta), dot(w, v)];
      shiftIn(pastV, v);
      shiftIn(pastGradients, gradient);
      for (let i = firstW - 1; i >= 0; i--) data[i] = i === poles ? bent : i === 0 ? -output : data[i - 1]!;
      return error;
    },
    system: () => ({
      polynomial: powers.direct(w),
      numerator: Float64Array.of(1, ...theta.subarray(poles, firstW)),
      denominator: Float64Array.of(1, ...theta.subarray(0, poles)),
    }),
  };
}
