import type { Complex } from './complex.ts';
import { dot } from './vectors.ts';

/** A column counts as dependent on those before it when this share of its length is left. */
const DEPENDENT = 1e-12;

export interface LeastSquares {
  /** Zero for a column that adds nothing to those before it. */
  readonly weights: Float64Array;
  readonly residual: Float64Array;
  /** The variance of a weight, for noise of unit variance on the target. */
  varianceOf(column: number): number;
}

/**
 * The weights of the columns that come closest to the target, by modified Gram-Schmidt. Normal equations would lose
 * neighbouring poles to rounding. The columns are overwritten.
 */
export function leastSquares(columns: readonly Float64Array[], target: Float64Array): LeastSquares {
  const size = columns.length;
  const residual = target.slice();
  const all = [...columns, residual];
  const energies = columns.map((column) => dot(column, column));
  // The columns are Q U, with Q orthogonal but not normalised, and ones on the diagonal of U.
  const upper = columns.map((column, i) => {
    const row = new Float64Array(size + 1);
    const energy = dot(column, column);
    energies[i] = energy > DEPENDENT ** 2 * energies[i]! ? energy : 0;
    if (energies[i] === 0) return row;
    for (let j = i + 1; j <= size; j++) {
      const other = all[j]!;
      const share = (row[j] = dot(column, other) / energy);
      for (let n = 0; n < other.length; n++) other[n]! -= share * column[n]!;
    }
    return row;
  });
  const weights = new Float64Array(size);
  for (let i = size - 1; i >= 0; i--) weights[i] = upper[i]![size]! - dot(weights, upper[i]!);

  function varianceOf(column: number): number {
    const inverseRow = new Float64Array(size);
    inverseRow[column] = 1;
    let variance = 0;
    for (let i = column; i < size; i++) {
      variance += inverseRow[i]! ** 2 / energies[i]!;
      for (let j = i + 1; j < size; j++) inverseRow[j]! -= inverseRow[i]! * upper[i]![j]!;
    }
    return Number.isNaN(variance) ? Infinity : variance;
  }
  return { weights, residual, varianceOf };
}

/** As `leastSquares`, for complex vectors that hold each real part followed by its imaginary part. */
export function complexLeastSquares(
  columns: readonly Float64Array[],
  target: Float64Array,
): Omit<LeastSquares, 'weights'> & { readonly weights: Complex[] } {
  const timesJ = (column: Float64Array): Float64Array => {
    const turned = new Float64Array(column.length);
    for (let i = 0; i < column.length; i += 2) {
      turned[i] = -column[i + 1]!;
      turned[i + 1] = column[i]!;
    }
    return turned;
  };
  const { weights, residual, varianceOf } = leastSquares(
    columns.flatMap((column) => [column, timesJ(column)]),
    target,
  );
  return {
    weights: columns.map((_, k) => ({ re: weights[2 * k]!, im: weights[2 * k + 1]! })),
    residual,
    varianceOf: (column) => varianceOf(2 * column),
  };
}
