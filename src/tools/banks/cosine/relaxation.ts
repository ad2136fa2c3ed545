import { badOption, EvenroomError } from '../../../errors.ts';
import { columnsOf } from '../../solvers/svd.ts';
import { symmetricEigen, tabulate } from '../../solvers/matrices.ts';
import { solveSdp } from '../../solvers/sdp.ts';
import { apply, combine, dot, plus, rowsOf, type Rows } from '../../../numeric/vectors.ts';
import type { OnProgress } from '../../../filters/banks/response.ts';
import { constraintAims, lagProduct, withUnitDcGain, type PrototypeProblem } from './problem.ts';

export interface Relaxation {
  /** The leading eigenvector of X, (34), at unit gain for 0 Hz. */
  readonly b: Float64Array;
  /** No prototype that meets the constraints has less stopband energy. */
  readonly leastEnergy: number;
  /** X's second eigenvalue over its first. At zero, `b` would solve the design problem itself. */
  readonly eigenvalueRatio: number;
}

/** The solver's error that still gives a good start. */
const USABLE_ERROR = 1e-3;
/** A relative change of the optimum that is not worth another round. */
const NEGLIGIBLE = 1e-6;
const MOST_ROUNDS = 10;
/** X has next to nothing beyond this rank. */
const RANK = 4;

export function belowRounding(): EvenroomError {
  return badOption(
    'The stopband of this prototype would lie below the rounding errors of the design. Lower its order or its stopband edge.',
  );
}

interface Dual extends Relaxation {
  readonly isUsable: boolean;
  /** −λ */
  readonly y: Float64Array;
  /** The leading eigenvectors of X. */
  readonly leading: Rows;
}

/**
 * (31): maximise λ₀ / 2M while Q − Σ λᵢ M₂ₘᵢ ⪰ 0. Its multiplier is X of (29).
 * It looks only within an orthonormal `basis`, which is given along the axes of Q.
 */
function solveDual(problem: PrototypeProblem, basis: Rows): Dual {
  const vectors = basis.map((parts) => combine(problem.axes, parts));
  const weighted = basis.map((parts) => parts.map((part, i) => part * Math.sqrt(problem.energies[i]!)));
  const inequality = {
    constant: weighted.map((parts) => apply(weighted, parts)),
    coefficients: problem.lags.map((lag) => vectors.map((vector) => apply(vectors, lagProduct(vector, lag)))),
  };
  const { y, value, error, multipliers } = solveSdp(constraintAims(problem), [inequality], { absoluteGap: 1e-30 });
  const x = symmetricEigen(tabulate(basis.length, basis.length, (i, j) => multipliers[0]![i]![j]!));
  const leading = columnsOf(x.vectors)
    .slice(-RANK)
    .reverse()
    .map((mixture) => combine(vectors, mixture));
  return {
    b: withUnitDcGain(leading[0]!),
    leastEnergy: -value,
    eigenvalueRatio: x.values.at(-2)! / x.values.at(-1)!,
    isUsable: error < USABLE_ERROR,
    y,
    leading,
  };
}

/** The basis, and the directions outside it in which the multipliers pull the solution: Davidson's correction. */
function widened({ axes, energies, lags }: PrototypeProblem, basis: Rows, axisCount: number, dual: Dual): Rows {
  const wider = [...basis];
  for (const vector of dual.leading) {
    const products = lags.map((lag) => lagProduct(vector, lag));
    let parts: Float64Array = apply(axes, combine(products, dual.y)).map((pull, i) =>
      i < axisCount ? 0 : pull / energies[i]!,
    );
    const before = dot(parts, parts);
    for (const other of wider) parts = plus(parts, other, -dot(parts, other));
    const after = dot(parts, parts);
    if (after > 1e-12 * before) wider.push(parts.map((part) => part / Math.sqrt(after)));
  }
  return wider;
}

/**
 * Section III. The prototype lies almost wholly along the few axes of least energy. Starting there, and adding
 * directions until the optimum stays put, is many times faster than solving in the whole space.
 */
export function relax(problem: PrototypeProblem, onProgress?: OnProgress): Relaxation {
  const size = problem.axes.length;
  const first = Math.min(size, problem.lags.length + 10);
  for (const axisCount of new Set([first, Math.min(size, 3 * first)])) {
    let basis: Rows = rowsOf(axisCount, size, (i, j) => (i === j ? 1 : 0));
    let dual = solveDual(problem, basis);
    if (!dual.isUsable) continue;
    for (let round = 1; round <= MOST_ROUNDS && basis.length < size; round++) {
      onProgress?.('Solving the relaxation', round / (round + 1));
      basis = widened(problem, basis, axisCount, dual);
      const next = solveDual(problem, basis);
      if (!next.isUsable) break;
      const gain = 1 - next.leastEnergy / dual.leastEnergy;
      dual = next;
      if (gain < NEGLIGIBLE) break;
    }
    return { b: dual.b, leastEnergy: dual.leastEnergy, eigenvalueRatio: dual.eigenvalueRatio };
  }
  throw belowRounding();
}
