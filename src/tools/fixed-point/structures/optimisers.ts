// Two ways to the least sensitivity under l2 scaling, for any number of axes. See sensitivity.ts for the source.
import { inverse, Matrix } from 'ml-matrix';
import { blockDiagonal, congruent, diagonalBlocks, symmetricEigen, symmetricPower } from '../../solvers/matrices.ts';
import { minimiseBfgs, type Slope } from '../../../numeric/quasi-newton.ts';
import { seededRandom } from '../../../numeric/random.ts';
import type { Optimiser } from './options.ts';
import { equalisingRotation, whitening } from './scaling.ts';
import { sensitivityOf, sensitivityTerms, type Gramians } from './sensitivity.ts';

export interface Optimum {
  /** The change of coordinates. T Tᵀ is unique, but T is not. */
  readonly t: Matrix;
  readonly sensitivity: number;
  readonly iterations: number;
  /** False if the iterations ran out. The result is then a scaled form of the same filter, but not the best. */
  readonly converged: boolean;
}

/** Relative, since the paper's absolute 10⁻⁸ lies below the rounding noise of a large S. */
const TOLERANCE = 1e-13;
const MOST_ITERATIONS = 2000;

/** The P of P F P = G + λ K (eq. 28), with the λ that makes the trace of K P⁻¹ the block's size (eq. 30). */
function solveBlock(f: Matrix, g: Matrix, reach: Matrix): { p: Matrix; multiplier: number } {
  const root = symmetricPower(f, 0.5);
  const [gTurned, reachTurned] = [congruent(root, g), congruent(root, reach)];
  const turned = (multiplier: number): Matrix => Matrix.mul(reachTurned, multiplier).add(gTurned);
  const isTooLow = (multiplier: number): boolean => reachTurned.dot(symmetricPower(turned(multiplier), -0.5)) > f.rows;

  // Where G + λ K stops being positive definite the trace is infinite, so the root lies above, and may be negative.
  let low = -symmetricEigen(congruent(symmetricPower(reach, -0.5), g)).values[0]!;
  let high = Math.max(Math.abs(low), Number.MIN_VALUE);
  while (isTooLow(high)) high *= 2;
  for (let step = 0; step < 44; step++) {
    const middle = (low + high) / 2;
    if (isTooLow(middle)) low = middle;
    else high = middle;
  }
  const p = congruent(symmetricPower(f, -0.5), symmetricPower(turned(high), 0.5));
  // What the bisection leaves would look like progress, and spoil the scaling.
  return { p: p.mul(reach.dot(inverse(p)) / f.rows), multiplier: high };
}

/** The Lagrange iteration (eq. 22 to 31) holds only each block's trace. A rotation then scales every state. */
export function minimiseByLagrange(gramians: Gramians): Optimum & { readonly multipliers: number[] } {
  const { orders } = gramians;
  const reaches = diagonalBlocks(gramians.reach, orders);
  let terms = sensitivityTerms(gramians, Matrix.eye(gramians.reach.rows));
  for (let iterations = 1; ; iterations++) {
    const [fs, gs] = [diagonalBlocks(terms.f, orders), diagonalBlocks(terms.g, orders)];
    const blocks = reaches.map((reach, i) => solveBlock(fs[i]!, gs[i]!, reach));
    const before = terms.sensitivity;
    terms = sensitivityTerms(gramians, blockDiagonal(blocks.map(({ p }) => p)));
    const converged = iterations > 1 && Math.abs(before - terms.sensitivity) <= TOLERANCE * before;
    if (!converged && iterations < MOST_ITERATIONS && Number.isFinite(terms.sensitivity)) continue;

    const t = blockDiagonal(
      blocks.map(({ p }, i) =>
        symmetricPower(p, 0.5).mmul(equalisingRotation(congruent(symmetricPower(p, -0.5), reaches[i]!))),
      ),
    );
    const multipliers = blocks.map(({ multiplier }) => multiplier);
    return { t, sensitivity: terms.sensitivity, iterations, converged, multipliers };
  }
}

/**
 * log S as a function of free numbers, with the T that they stand for (eq. 32 to 36). They are the rows of a block
 * diagonal R. Rows of unit length make T = K^½ R⁻¹ a scaled form, whatever the numbers are.
 */
export function unconstrainedObjective(gramians: Gramians): (point: Float64Array) => Slope & { t: Matrix } {
  const { orders } = gramians;
  const root = whitening(gramians.reach, orders);
  const rootInverse = inverse(root);
  return (point) => {
    let used = 0;
    const raw = blockDiagonal(orders.map((n) => Matrix.from1DArray(n, n, point.subarray(used, (used += n * n)))));
    const lengths = raw.to2DArray().map((row) => Math.hypot(...row));
    const unit = raw.divColumnVector(lengths);
    const unitInverse = inverse(unit);
    const [t, undo] = [root.mmul(unitInverse), unit.mmul(rootInverse)];
    const { sensitivity, f, g } = sensitivityTerms(gramians, t.mmul(t.transpose()), undo.transpose().mmul(undo));
    // Eq. A.3 in matrix form. A row's length does not matter, so the part of the gradient along it is taken out.
    const byUnit = congruent(undo, g).sub(congruent(t.transpose(), f)).mmul(unitInverse.transpose());
    const along = Matrix.mul(byUnit, unit).sum('row');
    const byRaw = byUnit.sub(unit.mulColumnVector(along)).divColumnVector(lengths);
    const gradient = diagonalBlocks(byRaw.mul(2 / sensitivity), orders).flatMap((block) => block.to1DArray());
    return { t, value: Math.log(sensitivity), gradient: Float64Array.from(gradient) };
  };
}

/** The quasi-Newton method (eq. 37 and 38). */
export function minimiseByBfgs(gramians: Gramians): Optimum {
  const objective = unconstrainedObjective(gramians);
  // The paper starts at the identity. For a balanced form that is a saddle point, so the start lies a little beside it.
  const random = seededRandom(1);
  const identity = gramians.orders.flatMap((order) => Matrix.eye(order).to1DArray());
  const start = Float64Array.from(identity, (value) => value + 0.05 * (random() - 0.5));
  const { point, ...progress } = minimiseBfgs(objective, start, TOLERANCE, MOST_ITERATIONS);
  const { t } = objective(point);
  return { t, sensitivity: sensitivityOf(gramians, t), ...progress };
}

export function minimiseSensitivity(gramians: Gramians, optimiser: Optimiser): Optimum {
  return optimiser === 'lagrange' ? minimiseByLagrange(gramians) : minimiseByBfgs(gramians);
}
