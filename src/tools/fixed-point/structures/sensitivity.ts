// The l2-sensitivity: how much a response moves when the coefficients of a state-space form are rounded. Equations are
// those of Hinamoto, Oumi, Omoifo and Lu, "Minimization of frequency-weighted l2-sensitivity subject to l2-scaling
// constraints for two-dimensional state-space digital filters".
import { inverse, Matrix } from 'ml-matrix';
import type { StateSpace } from '../../solvers/state-space.ts';
import { repeatedSquares, solveLyapunov, solveStein } from '../../solvers/lyapunov.ts';

/** All that the optimisers need to know of a filter, whatever its number of axes. */
export interface Gramians {
  /** The blocks of states that a change of coordinates may mix. */
  readonly orders: readonly number[];
  /** K: its diagonal is each state's squared l2 gain from the input. */
  readonly reach: Matrix;
  /** W_B: its trace is the sensitivity to B. */
  readonly toB: Matrix;
  /** K_C: its trace is the sensitivity to C. */
  readonly toC: Matrix;
  /** Σ (fᵢ ∗ gⱼ)(fₖ ∗ gₗ) at [i][k][j][l], where f leads from the input to the states and g from them to the output. */
  readonly toA: Float64Array;
}

/** M_A(P) and N_A(P) of eq. 20, for P = T Tᵀ. */
export function gramiansOfA({ toA }: Gramians, p: Matrix, pInverse: Matrix): { m: Matrix; n: Matrix } {
  const [forward, backward] = [p.to1DArray(), pInverse.to1DArray()];
  const [m, n] = [new Float64Array(p.size), new Float64Array(p.size)];
  for (let ik = 0, at = 0; ik < n.length; ik++) {
    for (let jl = 0; jl < m.length; jl++, at++) {
      m[jl]! += toA[at]! * backward[ik]!;
      n[ik]! += toA[at]! * forward[jl]!;
    }
  }
  return { m: Matrix.from1DArray(p.rows, p.rows, m), n: Matrix.from1DArray(p.rows, p.rows, n) };
}

/** S(P), and the F and G of eq. 26 without the multiplier: ∂S/∂P = F − P⁻¹ G P⁻¹. */
export function sensitivityTerms(
  gramians: Gramians,
  p: Matrix,
  pInverse: Matrix = inverse(p),
): { sensitivity: number; f: Matrix; g: Matrix } {
  const { m, n } = gramiansOfA(gramians, p, pInverse);
  const f = m.add(gramians.toB);
  return { sensitivity: f.dot(p) + gramians.toC.dot(pInverse), f, g: n.add(gramians.toC) };
}

/** S of eq. 20 after the change of coordinates T, or as the filter stands. */
export function sensitivityOf(gramians: Gramians, t: Matrix = Matrix.eye(gramians.reach.rows)): number {
  const undo = inverse(t);
  return sensitivityTerms(gramians, t.mmul(t.transpose()), undo.transpose().mmul(undo)).sensitivity;
}

/** The mean squared error of the response to expect from rounding, given an unweighted S (eq. 10 to 12). */
export function expectedSquaredError(sensitivity: number, fractionBits: number): number {
  return (sensitivity * 4 ** -fractionBits) / 12;
}

/** K of a filter with one axis. */
export function reachOf({ a, b }: StateSpace): Matrix {
  return solveLyapunov(a, b.mmul(b.transpose()));
}

/**
 * The Gramians of a filter with one axis, from its K and its observability Gramian W. Nothing is truncated, since a
 * bass pole rings for 10⁵ samples: at lag n, f and g have the correlations Aⁿ K and W Aⁿ, whose products sum to `toA`.
 */
export function oneAxisGramians(a: Matrix, reach: Matrix, sight: Matrix): Gramians {
  const size = a.rows;
  const squares = repeatedSquares(a);
  const toA = new Float64Array(size ** 4);
  const index = (i: number, k: number, j: number, l: number): number => ((i * size + k) * size + j) * size + l;
  for (let k = 0; k < size; k++) {
    for (let j = 0; j < size; j++) {
      const atLagZero = reach.getColumnVector(k).mmul(sight.getRowVector(j));
      const fromLagZero = solveStein(squares, atLagZero);
      for (let i = 0; i < size; i++) {
        for (let l = 0; l < size; l++) {
          toA[index(i, k, j, l)]! += fromLagZero.get(i, l);
          toA[index(k, i, l, j)]! += fromLagZero.get(i, l) - atLagZero.get(i, l);
        }
      }
    }
  }
  return { orders: [size], reach, toB: sight, toC: reach, toA };
}
