// Rosenbrock's search without derivatives (Comput. J. 3(3), 1960), with the constants of section 5.
import { hasStalled, STOPPING } from './line-search.ts';

type Vector = readonly number[];

const FIRST_STEP = 0.005;
const EXPANSION = 1.5;
const CONTRACTION = 0.75;

const plus = (base: Vector, factor: number, other: Vector): Vector => base.map((x, i) => x + factor * other[i]!);

/** New axes of which the first lies along all the progress made, by Gram-Schmidt. Undefined if they are degenerate. */
function rotated(axes: readonly Vector[], travelled: Vector): Vector[] | undefined {
  const turned: Vector[] = [];
  for (let k = 0; k < axes.length; k++) {
    let axis = axes.reduce<Vector>(
      (sum, old, i) => (i < k ? sum : plus(sum, travelled[i]!, old)),
      travelled.map(() => 0),
    );
    for (const done of turned) axis = plus(axis, -axis.reduce((sum, x, i) => sum + x * done[i]!, 0), done);
    const length = Math.hypot(...axis);
    if (length < 1e-12) return undefined;
    turned.push(axis.map((x) => x / length));
  }
  return turned;
}

/** The coordinates should be of a size near 1. One iteration is a trial along each axis. */
export function rosenbrockSearch(
  costOf: (point: Vector) => number,
  start: Vector,
): { point: Vector; cost: number; iterations: number } {
  let [point, cost] = [start, costOf(start)];
  let axes: readonly Vector[] = start.map((_, k) => start.map((_, i) => (i === k ? 1 : 0)));
  const afresh = (step: number): { step: number; travelled: number; hasWon: boolean; hasLost: boolean } => ({
    step,
    travelled: 0,
    hasWon: false,
    hasLost: false,
  });
  let legs = start.map(() => afresh(FIRST_STEP));
  const costs = [cost];
  const isMoving = (): boolean => legs.some(({ step }) => Math.abs(step) >= STOPPING.leastStep);
  while (costs.length <= STOPPING.mostIterations && isMoving() && !hasStalled(costs)) {
    for (const [k, leg] of legs.entries()) {
      const trial = plus(point, leg.step, axes[k]!);
      const trialCost = costOf(trial);
      if (trialCost < cost) {
        [point, cost] = [trial, trialCost];
        leg.travelled += leg.step;
        leg.step *= EXPANSION;
        leg.hasWon = true;
      } else {
        leg.step *= -CONTRACTION;
        leg.hasLost = true;
      }
    }
    costs.push(cost);
    if (legs.every(({ hasWon, hasLost }) => hasWon && hasLost)) {
      const travelled = legs.map((leg) => leg.travelled);
      axes = rotated(axes, travelled) ?? axes;
      legs = legs.map(({ step }) => afresh(Math.abs(step)));
    }
  }
  return { point, cost, iterations: costs.length - 1 };
}
