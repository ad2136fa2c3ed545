// Coordinates in which every state has an l2 gain of 1 from the input (eq. 21; see sensitivity.ts for the source).
import { Matrix } from 'ml-matrix';
import { transformed, type StateSpace } from '../../solvers/state-space.ts';
import { blockDiagonal, congruent, diagonalBlocks, symmetricEigen, symmetricPower } from '../../solvers/matrices.ts';
import { indexOfMax } from '../../../numeric/statistics.ts';

/** An eigenvalue of a Gramian below this share of the largest is rounding noise. */
const LEAST_SHARE = 1e-13;

/** The T that scales each state by itself. One that the input never reaches stays as it is. */
export function diagonalScaling(reach: Matrix): Matrix {
  return Matrix.diag(reach.diag().map((power) => (power > 0 ? Math.sqrt(power) : 1)));
}

/** The T that makes each diagonal block of K the identity. */
export function whitening(reach: Matrix, orders: readonly number[]): Matrix {
  return blockDiagonal(diagonalBlocks(reach, orders).map((block) => symmetricPower(block, 0.5)));
}

/** An orthogonal U that gives Uᵀ X U a diagonal of ones, where the mean of X's diagonal is 1. Each rotation sets one. */
export function equalisingRotation(x: Matrix): Matrix {
  let rotation = Matrix.eye(x.rows);
  for (let step = 1; step < x.rows; step++) {
    const turned = congruent(rotation.transpose(), x);
    const excess = turned.diag().map((value) => value - 1);
    const [i, j] = [indexOfMax(excess), indexOfMax(excess.map((value) => -value))];
    const [above, below, cross] = [excess[i]!, excess[j]!, turned.get(i, j)];
    if (Math.min(above, -below) < 1e-14) break;
    // The tangent solves below t² + 2 cross t + above = 0. This root has no cancellation.
    const angleRad = Math.atan(-above / (cross + (cross < 0 ? -1 : 1) * Math.sqrt(cross ** 2 - above * below)));
    const [cos, sin] = [Math.cos(angleRad), Math.sin(angleRad)];
    rotation = rotation.mmul(Matrix.eye(x.rows).set(i, i, cos).set(j, j, cos).set(j, i, sin).set(i, j, -sin));
  }
  return rotation;
}

/** In the eigenvectors of a Gramian's blocks, without those that carry nothing. Undefined if a block is left empty. */
function withoutIdleStates<Model extends StateSpace>(model: Model, gramian: Matrix): Model | undefined {
  const kept = diagonalBlocks(gramian, model.orders).map((block) => {
    const { values, vectors } = symmetricEigen(block);
    const idleCount = values.filter((value) => !(value > LEAST_SHARE * values.at(-1)!)).length;
    return idleCount < block.rows ? vectors.subMatrix(0, block.rows - 1, idleCount, block.rows - 1) : undefined;
  });
  if (!kept.every((vectors) => vectors !== undefined)) return undefined;
  const basis = blockDiagonal(kept);
  return { ...transformed(model, basis, basis.transpose()), orders: kept.map(({ columns }) => columns) };
}

/**
 * A start for the optimisers: K is the identity in each block, and states that the input does not reach or the output
 * does not see are gone, since with them there is no minimum. Undefined if that leaves an axis without states.
 */
export function wellConditioned<Model extends StateSpace>(
  model: Model,
  reachOf: (model: Model) => Matrix,
  sightOf: (model: Model) => Matrix,
): Model | undefined {
  const whitened = (one: Model): Model => transformed(one, whitening(reachOf(one), one.orders));
  const scaled = transformed(model, diagonalScaling(reachOf(model)));
  const reached = withoutIdleStates(scaled, reachOf(scaled));
  const white = reached && whitened(reached);
  const seen = white && withoutIdleStates(white, sightOf(white));
  return seen && whitened(seen);
}
