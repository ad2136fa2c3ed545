// Recursive least squares on (2.9). Its methods differ only in what they feed back as the past output.
import { clamp } from '../../../numeric/statistics.ts';
import { dot } from '../../../numeric/vectors.ts';
import type { Orders } from '../model.ts';
import { energyOf, scaledIdentity, shiftIn, weightCount, type AdaptiveFilter, type Tuning } from './filter.ts';
import { advanceCovariance, processNoiseEstimator } from './kalman.ts';
import { latticeSolver } from './lattice.ts';

/** The filter after it has learnt from a sample. */
interface Learnt {
  readonly weights: Float64Array;
  /** Of the weights, in this step. */
  readonly change: Float64Array;
  readonly regressor: Float64Array;
}

/** Makes a function from the filter's output and its error to the estimate of the noiseless output. */
export type Feedback = (orders: Orders, tuning: Tuning, filter: Learnt) => (output: number, error: number) => number;

/** A share of 1 is the equation error (2.8), and 0 the output error (2.7). */
export function fixedShare(share?: number): Feedback {
  return (_, { observedShare }) =>
    (output, error) =>
      output + (share ?? observedShare) * error;
}

/** IIR-γ, (3.1) to (3.6): trust the observation while the error is large, and the model once only noise is left. */
export const adaptiveShare: Feedback = ({ poles }, tuning, { weights }) => {
  const { noiseRms, errorForgetting, shareExponent, middleShare, errorCeiling } = tuning;
  let [energy, count] = [0, 0];
  return (output, error) => {
    energy = errorForgetting * energy + error * error;
    count = errorForgetting * count + 1;
    const ceiling = errorCeiling * (1 + energyOf(weights, poles));
    // (3.6) as printed jumps in the middle: its divisor must be half the distance between the two levels.
    const place = 2 * clamp((energy / count / noiseRms ** 2 - 1) / (ceiling - 1), 0, 1);
    const share =
      place < 1 ? middleShare * place ** shareExponent : 1 - (1 - middleShare) * (2 - place) ** shareExponent;
    return output + share * error;
  };
};

/** IIR-Kalman, Table 3.1, with +a in the first row of (3.12), as (2.1) requires. */
export const kalmanEstimate: Feedback = (orders, tuning, { weights, change, regressor }) => {
  const { poles } = orders;
  const [covariance, gain, slopes] = [scaledIdentity(poles, 1), new Float64Array(poles), weights.subarray(0, poles)];
  const processNoise = processNoiseEstimator(orders, tuning);
  // The prediction is the filter's own output, and only the first state is fed back, so the others need not be kept.
  return (output, error) => {
    advanceCovariance(covariance, poles, slopes, processNoise(change, weights, regressor), tuning.noiseRms ** 2, gain);
    return output + gain[0]! * error;
  };
};

/** Brings the weights up to date with one more sample. */
type Solver = (observed: number, error: number) => void;

function directSolver({ weights, regressor }: Learnt, { forgetting, regularisation }: Tuning): Solver {
  const size = weights.length;
  const inverse = scaledIdentity(size, 1 / regularisation);
  const direction = new Float64Array(size);
  const growth = 1 / forgetting;
  return (_, error) => {
    for (let i = 0; i < size; i++) direction[i] = dot(inverse[i]!, regressor);
    const scale = 1 / (forgetting + dot(direction, regressor));
    for (let i = 0; i < size; i++) {
      const row = inverse[i]!;
      const along = direction[i]!;
      weights[i]! += along * scale * error;
      // In this order of products the matrix stays symmetric to the last bit, without which the recursion diverges.
      for (let j = 0; j < size; j++) row[j] = (row[j]! - along * direction[j]! * scale) * growth;
    }
  };
}

function throughLattice({ weights, regressor }: Learnt, { forgetting, regularisation }: Tuning): Solver {
  const taps = weights.length / 2;
  const solve = latticeSolver(taps, forgetting, regularisation);
  return (observed) => solve(regressor[0]!, regressor[taps]!, observed, weights);
}

/** A lattice gives both channels the same number of taps, so it raises the lesser order. */
export function regressorFilter(feedback: Feedback, asked: Orders, tuning: Tuning): AdaptiveFilter {
  const isLattice = tuning.solver === 'lattice';
  const taps = Math.max(asked.poles, asked.zeros + 1);
  const orders = isLattice ? { poles: taps, zeros: taps - 1 } : asked;
  const size = weightCount(orders);
  const learnt = { weights: new Float64Array(size), change: new Float64Array(size), regressor: new Float64Array(size) };
  const { weights, change, regressor } = learnt;
  const solve = (isLattice ? throughLattice : directSolver)(learnt, tuning);
  const estimate = feedback(orders, tuning, learnt);
  return {
    orders,
    weights,
    step(input, observed) {
      shiftIn(regressor, orders.poles, size, input);
      const error = observed - dot(weights, regressor);
      for (let i = 0; i < size; i++) change[i] = -weights[i]!;
      solve(observed, error);
      for (let i = 0; i < size; i++) change[i]! += weights[i]!;
      // The output comes from the new weights (2.4). With the old ones the output-error method does not converge.
      const output = dot(weights, regressor);
      shiftIn(regressor, 0, orders.poles, estimate(output, observed - output));
      return error;
    },
  };
}
