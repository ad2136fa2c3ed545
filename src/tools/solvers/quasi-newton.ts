import { dot } from '../../numeric/vectors.ts';

export interface Slope {
  readonly value: number;
  readonly gradient: Float64Array;
}

export interface Minimum {
  readonly point: Float64Array;
  readonly iterations: number;
  /** False if the iterations ran out first. */
  readonly converged: boolean;
}

type Objective = (point: Float64Array) => Slope;
type Trial = Slope & { readonly point: Float64Array };

/** A step that meets the weak Wolfe conditions, by doubling and bisection. A value of NaN counts as too far. */
function stepAlong(objective: Objective, from: Trial, heading: Float64Array): Trial | undefined {
  const slope = dot(from.gradient, heading);
  let [short, long, length] = [0, Infinity, 1];
  let best: Trial | undefined;
  for (let attempt = 0; attempt < 40 && slope < 0; attempt++) {
    const point = from.point.map((value, i) => value + length * heading[i]!);
    const trial = { ...objective(point), point };
    if (trial.value <= from.value + 1e-4 * length * slope) {
      [best, short] = [trial, length];
      if (dot(trial.gradient, heading) >= 0.9 * slope) break;
    } else long = length;
    length = long === Infinity ? 2 * short : (short + long) / 2;
  }
  return best;
}

/** Nocedal and Wright, Numerical Optimization, eq. 6.17, in place. */
function updateInverseHessian(rows: readonly Float64Array[], step: Float64Array, change: Float64Array): void {
  const curvature = dot(step, change);
  if (!(curvature > 0)) return;
  const image = Float64Array.from(rows, (row) => dot(row, change));
  const stretch = 1 + dot(change, image) / curvature;
  rows.forEach((row, i) => {
    for (let j = 0; j < row.length; j++) {
      row[j]! += (stretch * step[i]! * step[j]! - step[i]! * image[j]! - image[i]! * step[j]!) / curvature;
    }
  });
}

/** BFGS. It ends when three steps in a row each gain less than `tolerance`, or when no step gains anything. */
export function minimiseBfgs(
  objective: Objective,
  start: Float64Array,
  tolerance: number,
  mostIterations: number,
): Minimum {
  const inverseHessian = Array.from(start, (_, i) => start.map((_, j) => (i === j ? 1 : 0)));
  let here: Trial = { ...objective(start), point: start };
  let idleSteps = 0;
  for (let iterations = 0; iterations < mostIterations; iterations++) {
    const { point, value, gradient } = here;
    const heading = Float64Array.from(inverseHessian, (row) => -dot(row, gradient));
    const next = idleSteps < 3 && stepAlong(objective, here, heading);
    if (!next) return { point, iterations, converged: true };
    updateInverseHessian(
      inverseHessian,
      next.point.map((entry, i) => entry - point[i]!),
      next.gradient.map((entry, i) => entry - gradient[i]!),
    );
    idleSteps = value - next.value < tolerance ? idleSteps + 1 : 0;
    here = next;
  }
  return { point: here.point, iterations: mostIterations, converged: false };
}
