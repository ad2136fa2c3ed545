import { addScaled, difference, dot, plus } from './vectors.ts';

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
    const point = plus(from.point, heading, length);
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
    updateInverseHessian(inverseHessian, difference(next.point, point), difference(next.gradient, gradient));
    idleSteps = value - next.value < tolerance ? idleSteps + 1 : 0;
    here = next;
  }
  return { point: here.point, iterations: mostIterations, converged: false };
}

/** The steps that limited-memory BFGS remembers. */
const MEMORY = 6;

/**
 * Limited-memory BFGS (Nocedal and Wright, algorithm 7.4), for more unknowns than a matrix could be kept for.
 * @param precondition Applies a fixed guess at the inverse Hessian, into a new vector. Its scale does not matter.
 */
export function minimiseLimitedBfgs(
  objective: Objective,
  start: Float64Array,
  precondition: (gradient: Float64Array) => Float64Array,
  iterations: number,
): Float64Array {
  let here: Trial = { ...objective(start), point: start };
  let guided = precondition(here.gradient);
  let remembered: (Record<'step' | 'change' | 'guidedChange', Float64Array> & { curvature: number })[] = [];
  let scale = 1;
  for (let iteration = 0; iteration < iterations; iteration++) {
    // The guess is linear, so what it makes of the first loop's vector follows from what it made of the gradients.
    const [downhill, heading] = [plus(here.gradient, here.gradient, -2), plus(guided, guided, -1 - scale)];
    const shares = remembered.map(({ step, change, guidedChange, curvature }) => {
      const share = dot(step, downhill) / curvature;
      addScaled(downhill, -share, change);
      addScaled(heading, -share * scale, guidedChange);
      return share;
    });
    for (let k = remembered.length - 1; k >= 0; k--) {
      const { step, change, curvature } = remembered[k]!;
      addScaled(heading, shares[k]! - dot(change, heading) / curvature, step);
    }
    const next = stepAlong(objective, here, heading);
    if (!next) break;
    const nextGuided = precondition(next.gradient);
    const [step, change] = [difference(next.point, here.point), difference(next.gradient, here.gradient)];
    const [guidedChange, curvature] = [difference(nextGuided, guided), dot(step, change)];
    if (curvature > 0) {
      remembered = [{ step, change, guidedChange, curvature }, ...remembered.slice(0, MEMORY - 1)];
      scale = curvature / dot(change, guidedChange);
    }
    [here, guided] = [next, nextGuided];
  }
  return here.point;
}
