import { dot } from '../../../numeric/vectors.ts';
import type { Orders } from '../model.ts';
import { shiftIn, weightCount, type AdaptiveFilter, type Tuning } from './filter.ts';

/** The composite regressor algorithm, Table 5.2. */
export function compositeGradientFilter(orders: Orders, { stepSize, observedShare }: Tuning): AdaptiveFilter {
  const size = weightCount(orders);
  const [weights, regressor] = [new Float64Array(size), new Float64Array(size)];
  return {
    orders,
    weights,
    step(input, observed) {
      shiftIn(regressor, orders.poles, size, input);
      const error = observed - dot(weights, regressor);
      const scale = (stepSize * error) / (1 + stepSize * dot(regressor, regressor));
      for (let i = 0; i < size; i++) weights[i]! += scale * regressor[i]!;
      shiftIn(regressor, 0, orders.poles, observed - (1 - observedShare) * error);
      return error;
    },
  };
}

const HUGE = 1e50;

/** The bias-remedy algorithm, Table 5.1, with k = 1 and the equation error's regressor in τ. */
export function biasRemedyFilter(orders: Orders, { stepSize }: Tuning): AdaptiveFilter {
  const [size, { poles }] = [weightCount(orders), orders];
  const [weights, regressor, outputErrors] = [new Float64Array(size), new Float64Array(size), new Float64Array(poles)];
  return {
    orders,
    weights,
    step(input, observed) {
      shiftIn(regressor, poles, size, input);
      const error = observed - dot(weights, regressor);
      const outputError = error + dot(outputErrors, weights);
      const errorEnergy = dot(outputErrors, outputErrors);
      const remedy = errorEnergy > 0 ? Math.min(1, Math.sqrt(dot(regressor, regressor) / errorEnergy)) : 1;
      for (let i = 0; i < size; i++) {
        weights[i]! += stepSize * error * (regressor[i]! - (i < poles ? remedy * outputErrors[i]! : 0));
      }
      shiftIn(regressor, 0, poles, observed);
      shiftIn(outputErrors, 0, poles, outputError);
      // While the poles lie outside the unit circle these errors explode. Only their direction counts then.
      if (errorEnergy > HUGE ** 2) for (let i = 0; i < poles; i++) outputErrors[i]! /= Math.sqrt(HUGE);
      return error;
    },
  };
}
