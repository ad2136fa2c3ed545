// Refines one section's pole. Its gain is found afresh in closed form at every trial (section 4.5).
import type { Place, Placed } from './place.ts';
import { slopesOf, type Curvature, type Pair, type Stage } from './stage.ts';

export const SEARCH_DIRECTIONS = ['gauss-newton', 'bfgs', 'steepest'] as const;
export type SearchDirection = (typeof SEARCH_DIRECTIONS)[number];

/** I, μmin and τ of section 5, which the baselines share. */
export const STOPPING = { mostIterations: 100, leastStep: 1e-4, tolerance: 1e-8, patience: 10 } as const;
/** μ, κ and γ of section 5. */
const ARMIJO = { firstStep: 0.9, contraction: 0.8, sufficientShare: 0.05 };

/** Whether the last few iterations, of which these are the costs, have gained next to nothing. */
export function hasStalled(costs: readonly number[]): boolean {
  return (costs.at(-1 - STOPPING.patience) ?? Infinity) - costs.at(-1)! < STOPPING.tolerance;
}

const inner = (p: Pair, q: Pair): number => p[0] * q[0] + p[1] * q[1];

/** −B⁻¹ ∇F (eq. 28). A shelf has only `a` to move. */
function descent([aa, cross, angleAngle]: Curvature, [byA, byAngle]: Pair, isPeak: boolean): Pair {
  if (!isPeak) return [-byA / aa, 0];
  const determinant = aa * angleAngle - cross * cross;
  return [(cross * byAngle - angleAngle * byA) / determinant, (cross * byA - aa * byAngle) / determinant];
}

/** Nocedal and Wright, Numerical Optimization, eq. 6.19. Skipped where it would lose positive definiteness. */
function bfgsUpdated(matrix: Curvature, step: Pair, change: Pair): Curvature {
  const image: Pair = [inner([matrix[0], matrix[1]], step), inner([matrix[1], matrix[2]], step)];
  const [seen, expected] = [inner(change, step), inner(image, step)];
  if (!(seen > 0 && expected > 0)) return matrix;
  const term = (i: 0 | 1, k: 0 | 1): number => (change[i] * change[k]) / seen - (image[i] * image[k]) / expected;
  return [matrix[0] + term(0, 0), matrix[1] + term(0, 1), matrix[2] + term(1, 1)];
}

/** A parameter that presses against a limit gains nothing, and counting on it would waste a whole backtracking. */
function slopeWithinLimits({ seed, section }: Placed, heading: Pair, gradient: Pair): number {
  const part = (k: 0 | 1, refused: number): number => (refused * heading[k] > 0 ? 0 : heading[k] * gradient[k]);
  return part(0, seed.a - section.a) + part(1, section.type === 'peak' ? seed.angleRad - section.angleRad : 0);
}

/** The iterations include the backtracking, as the paper's do. */
export function lineSearch(
  stage: Stage,
  place: Place,
  start: Placed,
  direction: SearchDirection,
): { best: Placed; iterations: number } {
  let iterations = 0;

  /** Armijo's condition (eq. 30, with the current cost that it lacks in print). */
  function backtrack({ section, cost }: Placed, heading: Pair, slope: number): Placed | undefined {
    const { type, a, angleRad, gain } = section;
    const first = direction === 'bfgs' ? 1 : ARMIJO.firstStep;
    for (let step = first; step >= STOPPING.leastStep; step *= ARMIJO.contraction) {
      if (!(-step * slope > STOPPING.tolerance) || iterations === STOPPING.mostIterations) break;
      iterations++;
      const seed = { type, a: a + step * heading[0], angleRad: angleRad + step * heading[1], isPassFilter: gain === 0 };
      const trial = place(seed, cost + ARMIJO.sufficientShare * step * slope);
      if (trial) return trial;
    }
    return undefined;
  }

  let best = start;
  let slopes = slopesOf(stage, best);
  // In the bass the cost is so steep in `a` and σ that, with the identity for B, even μmin can be too long a step.
  // So both are measured in units of their curvature at the start.
  let matrix: Curvature = [slopes.curvature[0], 0, slopes.curvature[2]];
  const costs = [best.cost];
  while (!hasStalled(costs)) {
    const { gradient, curvature } = slopes;
    const heading = descent(direction === 'gauss-newton' ? curvature : matrix, gradient, best.section.type === 'peak');
    const next = backtrack(best, heading, slopeWithinLimits(best, heading, gradient));
    if (!next) break;
    slopes = slopesOf(stage, next);
    if (direction === 'bfgs') {
      const step: Pair = [next.section.a - best.section.a, next.section.angleRad - best.section.angleRad];
      matrix = bfgsUpdated(matrix, step, [slopes.gradient[0] - gradient[0], slopes.gradient[1] - gradient[1]]);
    }
    best = next;
    costs.push(best.cost);
  }
  return { best, iterations };
}
