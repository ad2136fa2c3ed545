import { factorCholesky, solveCholesky } from './cholesky.ts';
import { dot } from './vectors.ts';

export type Residuals = (point: Float64Array) => Float64Array;

export interface SquaresOptions {
  readonly mostSteps?: number;
  /** It ends when two steps in a row each gain less than this share of the sum. */
  readonly tolerance?: number;
  /** The residuals' slope along each parameter. By default forward differences, for parameters of about unit size. */
  readonly slopesOf?: (point: Float64Array, residuals: Float64Array) => Float64Array[];
}

export interface LeastSquares {
  readonly point: Float64Array;
  readonly sumOfSquares: number;
}

const NUDGE = 1e-6;

/** Levenberg-Marquardt, for parameters of like size. Residuals that are not finite count as a step too far. */
export function minimiseSquares(
  residualsOf: Residuals,
  start: Float64Array,
  options: SquaresOptions = {},
): LeastSquares {
  const differences = (at: Float64Array, here: Float64Array): Float64Array[] =>
    Array.from(at, (value, p) => residualsOf(at.with(p, value + NUDGE)).map((there, i) => (there - here[i]!) / NUDGE));
  const { mostSteps = 100, tolerance = 1e-6, slopesOf = differences } = options;
  const size = start.length;
  let [point, residuals] = [start, residualsOf(start)];
  let sumOfSquares = dot(residuals, residuals);
  let damping = 0;
  for (let step = 0, idle = 0; step < mostSteps && idle < 2; step++) {
    const slopes = slopesOf(point, residuals);
    const descent = Float64Array.from(slopes, (slope) => -dot(slope, residuals));
    const normal = new Float64Array(size * size);
    slopes.forEach((row, i) => slopes.forEach((column, j) => j <= i && (normal[i * size + j] = dot(row, column))));
    damping ||= 1e-3 * Math.max(...slopes.map((_, i) => normal[i * size + i]!));

    const before = sumOfSquares;
    for (let attempt = 0; !(sumOfSquares < before); attempt++) {
      if (attempt === 12) return { point, sumOfSquares };
      const [factor, move] = [
        normal.map((value, i) => (i % (size + 1) === 0 ? value + damping : value)),
        descent.slice(),
      ];
      if (factorCholesky(factor, size)) {
        solveCholesky(factor, size, move);
        const trial = point.map((value, i) => value + move[i]!);
        const found = residualsOf(trial);
        if (dot(found, found) < before) [point, residuals, sumOfSquares] = [trial, found, dot(found, found)];
      }
      damping *= sumOfSquares < before ? 0.2 : 5;
    }
    idle = before - sumOfSquares < tolerance * before ? idle + 1 : 0;
  }
  return { point, sumOfSquares };
}
