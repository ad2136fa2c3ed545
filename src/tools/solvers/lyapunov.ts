import { Matrix, solve } from 'ml-matrix';
import { unsafe } from '../../errors.ts';
import { congruent, tabulate } from './matrices.ts';

const MOST_DOUBLINGS = 50;

/**
 * A, A², A⁴ and so on until they vanish. With them a sum over all powers doubles its length at each step (Smith's
 * method), so a pole that rings for a million samples costs twenty steps, and nothing is cut off.
 */
export function repeatedSquares(a: Matrix): Matrix[] {
  const squares: Matrix[] = [];
  for (let power = a; !(power.norm() < 1e-10); power = power.mmul(power)) {
    if (squares.push(power) > MOST_DOUBLINGS) {
      throw unsafe(
        "The filter's poles lie too close to the unit circle to be computed with. Lower its order or its Q.",
      );
    }
  }
  return squares;
}

/** Σ Aᵏ Q Aᵏ, the X of X = A X A + Q, from the repeated squares of A. */
export function solveStein(squares: readonly Matrix[], q: Matrix): Matrix {
  return squares.reduce((sum, power) => power.mmul(sum).mmul(power).add(sum), q);
}

/** The X of the discrete Lyapunov equation X = A X Aᵀ + Q, for a stable A. */
export function solveLyapunov(a: Matrix, q: Matrix): Matrix {
  return repeatedSquares(a).reduce((sum, power) => congruent(power, sum).add(sum), q);
}

/** The Toeplitz matrix of the first `size` autocorrelations of 1 / D(z), by the Yule-Walker equations. D starts with 1. */
export function allPoleCovariance(denominator: readonly number[], size: number): Matrix {
  const equations = Matrix.zeros(denominator.length, denominator.length);
  for (let lag = 0; lag < denominator.length; lag++) {
    denominator.forEach((value, k) => {
      const column = Math.abs(lag - k);
      equations.set(lag, column, equations.get(lag, column) + value);
    });
  }
  const correlations = solve(equations, Matrix.eye(denominator.length, 1));
  return tabulate(size, size, (i, j) => correlations.get(Math.abs(i - j), 0));
}
