import { QrDecomposition, SingularValueDecomposition, type Matrix } from 'ml-matrix';
import { combine, dot, rowsOf, transposed, type Rows } from '../../numeric/vectors.ts';

export function columnsOf(matrix: Matrix): Float64Array[] {
  return rowsOf(matrix.columns, matrix.rows, (i, j) => matrix.get(j, i));
}

/** A = Σ values[i] · left[i] right[i]ᵀ, with the largest value first. A must not be wider than it is tall. */
export function singularVectors(rows: Rows): { values: Float64Array; left: Rows; right: Rows } {
  const svd = new SingularValueDecomposition(rows as Float64Array[]);
  return {
    values: Float64Array.from(svd.diagonal),
    left: columnsOf(svd.leftSingularVectors),
    right: columnsOf(svd.rightSingularVectors),
  };
}

export interface Solutions {
  /** The solution of least norm. */
  readonly particular: Float64Array;
  /** An orthonormal basis of what may be added to it. It is computed when asked for. */
  freeDirections(): Rows;
}

/** All solutions of A x = b, for no more equations than unknowns. Equations that repeat others are ignored. */
export function solveEqualities(rows: Rows, b: Float64Array): Solutions {
  const size = rows[0]!.length;
  const { values, left, right } = singularVectors(transposed(rows));
  const rank = values.filter((value) => value > 1e-15 * values[0]!).length;
  const weights = values.map((value, i) => (i < rank ? dot(right[i]!, b) / value : 0));
  return {
    particular: combine(left, weights),
    freeDirections() {
      // The library's SVD is thin. Reflections complete its basis, when it is padded to a square.
      const padded = rowsOf(size, size, (i, j) => (j < rank ? left[j]![i]! : 0));
      return columnsOf(new QrDecomposition(padded).orthogonalMatrix).slice(rank);
    },
  };
}
