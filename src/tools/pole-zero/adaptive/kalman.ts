import { dot } from '../../../numeric/vectors.ts';
import type { Orders } from '../model.ts';
import { energyOf, scaledIdentity, shiftIn, weightCount, type AdaptiveFilter, type Tuning } from './filter.ts';

/** σu², the variance of what the model gets wrong in one step, from how much its weights have moved: (A.9) to (A.13). */
export function processNoiseEstimator(
  orders: Orders,
  { noiseRms, processSmoothing, processNoise }: Tuning,
): (change: Float64Array, weights: Float64Array, regressor: Float64Array) => number {
  const [size, { poles }] = [weightCount(orders), orders];
  const scatter = scaledIdentity(size, 0);
  const noise = noiseRms ** 2;
  let [count, variance] = [0, 1];
  return (change, weights, regressor) => {
    let spread = 0;
    // The changes of a and of b are taken to be uncorrelated.
    for (let i = 0; i < size; i++) {
      const row = scatter[i]!;
      for (let j = i < poles ? 0 : poles; j < (i < poles ? poles : size); j++) {
        spread += regressor[i]! * (row[j]! += change[i]! * change[j]!) * regressor[j]!;
      }
    }
    spread = Math.max(0, spread) / Math.max(1, count++);
    const linear = spread + (energyOf(weights, poles) - (processNoise === 'exact' ? 1 : 0)) * noise;
    const root = (linear + Math.sqrt(linear * linear + 4 * spread * noise)) / 2;
    return (variance = processSmoothing * variance + (1 - processSmoothing) * root);
  };
}

/**
 * One Kalman step of a covariance, for a state whose first entry is observed and whose first `delays` entries are a
 * delay line. `slopes` is the first row of the Jacobian. The other rows only shift or keep, so no matrices are
 * multiplied. The gain is written to `gain`.
 */
export function advanceCovariance(
  covariance: readonly Float64Array[],
  delays: number,
  slopes: Float64Array,
  processVariance: number,
  noiseVariance: number,
  gain: Float64Array,
): void {
  const size = covariance.length;
  for (let i = 0; i < size; i++) gain[i] = dot(covariance[i]!, slopes);
  shiftIn(gain, 0, delays, dot(gain, slopes) + processVariance);
  const innovation = gain[0]! + noiseVariance;
  // From the far corner, so that each entry is read before it is replaced.
  for (let i = size - 1; i >= 0; i--) {
    for (let j = i; j >= 0; j--) {
      const predicted = j === 0 ? gain[i]! : covariance[i < delays ? i - 1 : i]![j < delays ? j - 1 : j]!;
      covariance[i]![j] = covariance[j]![i] = predicted - (gain[i]! * gain[j]!) / innovation;
    }
  }
  for (let i = 0; i < size; i++) gain[i]! /= innovation;
}

/** Table 4.2: the noiseless past outputs and the weights are estimated together, as one state. */
export function extendedKalmanFilter(orders: Orders, tuning: Tuning): AdaptiveFilter {
  const [size, { poles }] = [weightCount(orders), orders];
  const covariance = scaledIdentity(poles + size, 1);
  const [slopes, gain] = [new Float64Array(poles + size), new Float64Array(poles + size)];
  const regressor = slopes.subarray(poles);
  const [weights, change] = [new Float64Array(size), new Float64Array(size)];
  const processNoise = processNoiseEstimator(orders, tuning);
  let isFirst = true;
  return {
    orders,
    weights,
    step(input, observed) {
      shiftIn(regressor, poles, size, input);
      const predicted = dot(weights, regressor);
      const error = observed - predicted;
      for (let i = 0; i < poles; i++) slopes[i] = weights[i]!;
      const processVariance = isFirst ? 1 : processNoise(change, weights, regressor);
      isFirst = false;
      advanceCovariance(covariance, poles, slopes, processVariance, tuning.noiseRms ** 2, gain);
      shiftIn(regressor, 0, poles, predicted);
      for (let i = 0; i < poles; i++) regressor[i]! += gain[i]! * error;
      for (let i = 0; i < size; i++) {
        weights[i]! += change[i] = gain[poles + i]! * error;
        covariance[poles + i]![poles + i]! += tuning.driftVariance;
      }
      return error;
    },
  };
}
