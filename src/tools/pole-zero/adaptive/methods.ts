import type { MethodId } from '../options.ts';
import type { Orders } from '../model.ts';
import { DEFAULT_TUNING, type AdaptiveFilter, type Tuning } from './filter.ts';
import { biasRemedyFilter, compositeGradientFilter } from './gradient.ts';
import { extendedKalmanFilter } from './kalman.ts';
import { adaptiveShare, fixedShare, kalmanEstimate, regressorFilter, type Feedback } from './regressor.ts';

type Maker = (orders: Orders, tuning: Tuning) => AdaptiveFilter;

function feedingBack(feedback: Feedback): Maker {
  return (orders, tuning) => regressorFilter(feedback, orders, tuning);
}

const MAKERS: Readonly<Record<MethodId, Maker>> = {
  'adaptive-blend': feedingBack(adaptiveShare),
  'fixed-blend': feedingBack(fixedShare()),
  'equation-error': feedingBack(fixedShare(1)),
  'output-error': feedingBack(fixedShare(0)),
  kalman: feedingBack(kalmanEstimate),
  'extended-kalman': extendedKalmanFilter,
  'composite-gradient': compositeGradientFilter,
  'bias-remedy': biasRemedyFilter,
};

/** A filter with all weights at zero, to be fed one sample at a time. Nothing keeps its poles stable. */
export function adaptiveFilter(method: MethodId, orders: Orders, tuning: Partial<Tuning> = {}): AdaptiveFilter {
  return MAKERS[method](orders, { ...DEFAULT_TUNING, ...tuning });
}
