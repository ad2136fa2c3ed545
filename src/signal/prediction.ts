// Linear prediction: the lattice whose channels are delays of one signal.
// Equations are those of S. L. Johnson, "Orthogonal lattice modeling of nonlinear systems" (1986).
import { badOption, EvenroomError } from '../errors.ts';
import { dot } from '../numeric/vectors.ts';

export interface Predictor {
  /** One for each order. Each is minus the last tap of that order's error filter. */
  readonly reflection: Float64Array;
  /** The power of the prediction error at each order, from 0. */
  readonly errorPower: Float64Array;
  /** From 1: the signal through these taps is the prediction error. */
  readonly errorFilter: Float64Array;
}

/** Σ a(n + lag) b(n), for lags from 0. */
export function laggedProducts(a: Float64Array, b: Float64Array, count: number): Float64Array {
  return new Float64Array(count).map((_, lag) => dot(a.subarray(lag, lag + b.length), b));
}

/** Divided by the whole length at every lag, (2.63), which keeps the predictor's inverse stable. */
export function autocorrelation(samples: Float64Array, order: number): Float64Array {
  return laggedProducts(samples, samples, order + 1).map((sum) => sum / samples.length);
}

/**
 * The Levinson recursion, (2.64) to (2.66).
 * @param afterOrder Is given the error filter of each order from 0, and its error's power.
 * @throws EvenroomError for silence, and for a signal that a lower order predicts without error.
 */
export function levinson(
  correlation: Float64Array,
  afterOrder?: (errorFilter: Float64Array, power: number) => void,
): Predictor {
  if (!(correlation[0]! > 0 && correlation.every(Number.isFinite))) {
    throw new EvenroomError('silence', 'The signal is silent or not finite, so nothing can be fitted to it.');
  }
  const reflection = new Float64Array(correlation.length - 1);
  const errorPower = correlation.slice();
  // In place, as orders reach thousands.
  const errorFilter = new Float64Array(correlation.length).with(0, 1);
  afterOrder?.(errorFilter.slice(0, 1), errorPower[0]!);
  for (let order = 1; order < correlation.length; order++) {
    let sum = 0;
    for (let i = 0; i < order; i++) sum += errorFilter[i]! * correlation[order - i]!;
    const k = sum / errorPower[order - 1]!;
    if (!(Math.abs(k) < 1)) {
      throw badOption(`The signal is predicted without error at order ${order}. Use a lower order, or prewhiten it.`);
    }
    for (let i = 0, j = order; i <= j; i++, j--) {
      const early = errorFilter[i]!;
      const late = errorFilter[j]!;
      errorFilter[i] = early - k * late;
      errorFilter[j] = late - k * early;
    }
    reflection[order - 1] = k;
    errorPower[order] = errorPower[order - 1]! * (1 - k * k);
    afterOrder?.(errorFilter.slice(0, order + 1), errorPower[order]!);
  }
  return { reflection, errorPower, errorFilter };
}

/** One section, (2.76), in place and from rest. */
export function latticeSection(forward: Float64Array, backward: Float64Array, k: number): void {
  let held = 0;
  for (let n = 0; n < forward.length; n++) {
    const earlier = held;
    held = backward[n]!;
    backward[n] = earlier - k * forward[n]!;
    forward[n]! -= k * earlier;
  }
}

/** The prediction error of a signal. */
export function analysisLattice(reflection: Float64Array, samples: Float64Array): Float64Array {
  const [forward, backward] = [samples.slice(), samples.slice()];
  for (const k of reflection) latticeSection(forward, backward, k);
  return forward;
}

/** The signal that has this prediction error, (2.77). */
export function synthesisLattice(reflection: Float64Array, error: Float64Array): Float64Array {
  if (!reflection.every((k) => Math.abs(k) < 1)) {
    throw badOption('The lattice would diverge. Keep each reflection between -1 and 1.');
  }
  const backward = new Float64Array(reflection.length + 1);
  return error.map((forward) => {
    for (let p = reflection.length - 1; p >= 0; p--) {
      forward += reflection[p]! * backward[p]!;
      backward[p + 1] = backward[p]! - reflection[p]! * forward;
    }
    return (backward[0] = forward);
  });
}

/** What the errors' product is divided by, (2.78) to (2.80). Only the last two keep a reflection inside ±1. */
const RULES = {
  forward: (_forward: number, backward: number): number => backward,
  backward: (forward: number): number => forward,
  'itakura-saito': (forward: number, backward: number): number => Math.sqrt(forward * backward),
  burg: (forward: number, backward: number): number => (forward + backward) / 2,
};

export type ReflectionRule = keyof typeof RULES;

/** Reflections straight from the samples, a section at a time. They are zero once no error is left. */
export function estimateReflections(samples: Float64Array, order: number, rule: ReflectionRule = 'burg'): Float64Array {
  const [forward, backward] = [samples.slice(), samples.slice()];
  return new Float64Array(order).map((_, p) => {
    const [now, earlier] = [forward.subarray(p + 1), backward.subarray(p, -1)];
    const power = RULES[rule](dot(now, now), dot(earlier, earlier));
    const k = power > 0 ? dot(now, earlier) / power : 0;
    latticeSection(forward, backward, k);
    return k;
  });
}
