// Small, dense semidefinite programs, by an infeasible primal-dual interior-point method: the direction of Helmberg,
// Kojima and Monteiro, with Mehrotra's predictor and corrector. Matrices are flat and row-major inside this file.
import { factorCholesky, solveCholesky } from '../../numeric/cholesky.ts';
import { maxOf, peakOf } from '../../numeric/statistics.ts';
import { dot, plus, vectorOf, type Rows } from '../../numeric/vectors.ts';

/** constant + Σ y[i] · coefficients[i] is positive semidefinite. All are symmetric. Zeros cost no time. */
export interface MatrixInequality {
  readonly constant: Rows;
  /** One for each unknown, or undefined where that unknown does not appear. */
  readonly coefficients: readonly (Rows | undefined)[];
}

export interface SdpOptions {
  /** For the duality gap and the residuals, each relative to its own scale. */
  readonly tolerance?: number;
  /** A gap that is small enough whatever the optimum. It matters where the optimum is near zero. */
  readonly absoluteGap?: number;
  readonly mostIterations?: number;
  /** The fraction is the share of the required digits that is reached. */
  readonly onProgress?: (fraction: number) => void;
}

export interface SdpSolution {
  /** `stalled`: rounding or the limit on iterations ended the search. `error` then tells how good the point is. */
  readonly status: 'optimal' | 'infeasible' | 'unbounded' | 'stalled';
  readonly y: Float64Array;
  readonly value: number;
  /** For each inequality its X ⪰ 0. Together they maximise −⟨constant, X⟩ with ⟨coefficients[i], X⟩ = cost[i]. */
  readonly multipliers: Rows[];
  /** The largest of the relative gap and residuals. */
  readonly error: number;
  readonly iterations: number;
}

interface Sparse {
  readonly at: Int32Array;
  readonly values: Float64Array;
}

interface Problem {
  readonly size: number;
  readonly cost: Float64Array;
  readonly constant: Float64Array;
  readonly terms: readonly Sparse[];
}

/** S is the slack of the inequalities, and X their multiplier. */
interface Point {
  readonly y: Float64Array;
  readonly s: Float64Array;
  readonly x: Float64Array;
}

/** A ray along which the objective grows this much faster than its residual proves that the other side has no point. */
const CERTAINTY = 1e9;
/** How much of the way to the cone's boundary a step may go. */
const REACH = 0.95;

/** The blocks along the diagonal of one matrix. */
function joined(blocks: readonly (Rows | undefined)[], starts: readonly number[], size: number): Sparse {
  const at: number[] = [];
  const values: number[] = [];
  blocks.forEach((block, index) =>
    block?.forEach((row, i) =>
      row.forEach((value, j) => {
        if (value === 0) return;
        at.push((starts[index]! + i) * size + starts[index]! + j);
        values.push(value);
      }),
    ),
  );
  return { at: Int32Array.from(at), values: Float64Array.from(values) };
}

function weightedSum(terms: readonly Sparse[], weights: ArrayLike<number>, size: number): Float64Array {
  const sum = new Float64Array(size * size);
  terms.forEach(({ at, values }, i) => {
    for (let k = 0; k < at.length; k++) sum[at[k]!]! += weights[i]! * values[k]!;
  });
  return sum;
}

function inner({ at, values }: Sparse, matrix: Float64Array): number {
  let sum = 0;
  for (let k = 0; k < at.length; k++) sum += values[k]! * matrix[at[k]!]!;
  return sum;
}

/** A B C for symmetric A and C. Zeros in B, and so its empty rows, are skipped. */
function sandwich(a: Float64Array, b: Float64Array, c: Float64Array, size: number): Float64Array {
  const result = new Float64Array(size * size);
  const row = new Float64Array(size);
  for (let k = 0; k < size; k++) {
    let isEmpty = true;
    row.fill(0);
    for (let l = 0; l < size; l++) {
      const weight = b[k * size + l]!;
      if (weight === 0) continue;
      isEmpty = false;
      for (let j = 0, from = l * size; j < size; j++) row[j]! += weight * c[from + j]!;
    }
    if (isEmpty) continue;
    for (let i = 0; i < size; i++) {
      const weight = a[k * size + i]!;
      if (weight !== 0) for (let j = 0, to = i * size; j < size; j++) result[to + j]! += weight * row[j]!;
    }
  }
  return result;
}

function symmetrised(matrix: Float64Array, size: number): Float64Array {
  return vectorOf(size * size, (at) => (matrix[at]! + matrix[(at % size) * size + Math.floor(at / size)]!) / 2);
}

function identity(size: number, scale: number): Float64Array {
  return vectorOf(size * size, (at) => (at % (size + 1) === 0 ? scale : 0));
}

function inverse(matrix: Float64Array, size: number): Float64Array | undefined {
  const factor = matrix.slice();
  if (!factorCholesky(factor, size)) return undefined;
  const result = identity(size, 1);
  for (let i = 0; i < size; i++) solveCholesky(factor, size, result.subarray(i * size, (i + 1) * size));
  return symmetrised(result, size);
}

/** Up to 1, and safely short of where the matrix stops being positive definite. */
function stepLength(matrix: Float64Array, change: Float64Array, size: number): number {
  for (let length = 1; length > 1e-8; length *= length > 0.5 ? 0.9 : 0.7) {
    if (factorCholesky(plus(matrix, change, length / REACH), size)) return length;
  }
  return 0;
}

/** The factor of ⟨Fᵢ, X Fⱼ S⁻¹⟩. It turns singular near the optimum, so its diagonal is raised as far as needed. */
function schurFactor({ size, terms }: Problem, x: Float64Array, sInverse: Float64Array): Float64Array | undefined {
  const count = terms.length;
  const schur = new Float64Array(count * count);
  terms.forEach((term, i) => {
    const product = sandwich(x, weightedSum([term], [1], size), sInverse, size);
    for (let j = 0; j <= i; j++) schur[i * count + j] = inner(terms[j]!, product);
  });
  for (const lift of [0, 1e-14, 1e-12, 1e-10, 1e-8]) {
    const factor = schur.slice();
    for (let i = 0; i < count; i++) factor[i * count + i] = schur[i * count + i]! * (1 + lift) || 1;
    if (factorCholesky(factor, count)) return factor;
  }
  return undefined;
}

function advance(problem: Problem, { y, s, x }: Point, slackMiss: Float64Array): Point | undefined {
  const { size, cost, terms } = problem;
  const sInverse = inverse(s, size);
  const factor = sInverse && schurFactor(problem, x, sInverse);
  if (!sInverse || !factor) return undefined;
  const missed = sandwich(x, slackMiss, sInverse, size);

  /** Newton's step towards X S = aim · S. */
  const towards = (aim: Float64Array): Point & { sLength: number; xLength: number } => {
    const pull = plus(aim, missed, -1);
    const dy = cost.map((value, i) => inner(terms[i]!, pull) - value);
    solveCholesky(factor, cost.length, dy);
    const ds = plus(slackMiss, weightedSum(terms, dy, size));
    const dx = plus(symmetrised(plus(aim, sandwich(x, ds, sInverse, size), -1), size), x, -1);
    return { y: dy, s: ds, x: dx, sLength: stepLength(s, ds, size), xLength: stepLength(x, dx, size) };
  };

  const gap = dot(x, s);
  const trial = towards(new Float64Array(size * size));
  const shrink = dot(plus(x, trial.x, trial.xLength), plus(s, trial.s, trial.sLength)) / gap;
  const centre = (Math.min(1, Math.max(shrink ** 2, 0.02)) * gap) / size;
  const curvature = sandwich(trial.x, trial.s, sInverse, size);
  const step = towards(sInverse.map((value, at) => centre * value - curvature[at]!));
  if (step.sLength === 0 && step.xLength === 0) return undefined;
  return { y: plus(y, step.y, step.sLength), s: plus(s, step.s, step.sLength), x: plus(x, step.x, step.xLength) };
}

/**
 * Minimises cost · y under linear matrix inequalities. Both the problem and its dual need a strictly feasible point.
 * Remove equalities first, with `solveEqualities`. An iteration costs up to unknowns × size³ operations.
 */
export function solveSdp(
  cost: Float64Array,
  inequalities: readonly MatrixInequality[],
  { tolerance = 1e-7, absoluteGap = 1e-10, mostIterations = 120, onProgress }: SdpOptions = {},
): SdpSolution {
  const starts = [0];
  for (const { constant } of inequalities) starts.push(starts.at(-1)! + constant.length);
  const size = starts.at(-1)!;
  const join = (pick: (inequality: MatrixInequality) => Rows | undefined): Sparse =>
    joined(inequalities.map(pick), starts, size);
  const terms = Array.from(cost, (_, i) => join(({ coefficients }) => coefficients[i]));
  const constant = weightedSum([join((inequality) => inequality.constant)], [1], size);
  const problem = { size, cost, constant, terms };

  // A start far inside both cones, so that the residuals vanish before the gap does.
  const termScales = vectorOf(terms.length, (i) => peakOf(terms[i]!.values) || 1);
  const sScale = peakOf(constant) || 1;
  const xScale = peakOf(cost.map((value, i) => value / termScales[i]!)) || 1;
  let point: Point = { y: cost.map(() => 0), s: identity(size, 10 * size * sScale), x: identity(size, 10 * xScale) };
  let best = { point, error: Infinity };
  let status: SdpSolution['status'] = 'stalled';
  let iterations = 0;

  for (; iterations < mostIterations; iterations++) {
    const { y, s, x } = point;
    const slackMiss = plus(plus(constant, weightedSum(terms, y, size)), s, -1);
    const reached = termScales.map((scale, i) => inner(terms[i]!, x) / scale);
    const costMiss = reached.map((value, i) => value - cost[i]! / termScales[i]!);
    const [value, bound] = [dot(cost, y), -dot(constant, x)];
    const gap = Math.max(dot(x, s), Math.abs(value - bound)) / Math.max(Math.abs(value), absoluteGap / tolerance);
    const error = maxOf([gap, peakOf(slackMiss) / sScale, peakOf(costMiss) / xScale]);
    if (error < best.error) best = { point, error };
    onProgress?.(Math.max(0, Math.min(1, Math.log(best.error) / Math.log(tolerance))));

    if (error <= tolerance) status = 'optimal';
    else if (bound / sScale > CERTAINTY * Math.max(xScale, peakOf(reached))) status = 'infeasible';
    else if (-value / xScale > CERTAINTY * Math.max(sScale, peakOf(slackMiss))) status = 'unbounded';
    const next = status === 'stalled' && advance(problem, point, slackMiss);
    if (!next) break;
    point = next;
  }

  const { y, x } = best.point;
  const multipliers = inequalities.map(({ constant: { length } }, index) =>
    Array.from({ length }, (_, i) => {
      const from = (starts[index]! + i) * size + starts[index]!;
      return x.slice(from, from + length);
    }),
  );
  return { status, y, value: dot(cost, y), multipliers, error: best.error, iterations };
}
