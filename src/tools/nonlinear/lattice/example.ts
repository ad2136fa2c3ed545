import { seededRandom } from '../../../numeric/random.ts';
import type { Signal } from '../../../signal/types.ts';
import { runRecursion } from './blind.ts';

/**
 * A recording of the kind that the blind model holds: uniform white noise through
 * y(k) = x(k) + 0.3 y(k−1) − 0.8 y(k−1) y(k−2). Much louder, it would diverge.
 */
export function blindExample(): Signal {
  const random = seededRandom(1);
  const noise = new Float64Array(80_000).map(() => 0.5 * (random() - 0.5));
  return { sampleRateHz: 8000, samples: runRecursion({ terms: [[0], [0, 1]], weights: [-0.3, 0.8] }, noise)! };
}
