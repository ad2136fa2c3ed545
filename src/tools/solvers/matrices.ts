import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import type { Complex } from '../../numeric/complex.ts';

export function tabulate(rows: number, columns: number, entry: (row: number, column: number) => number): Matrix {
  const matrix = new Matrix(rows, columns);
  for (let i = 0; i < rows; i++) for (let j = 0; j < columns; j++) matrix.set(i, j, entry(i, j));
  return matrix;
}

/** M X Mᵀ. */
export function congruent(m: Matrix, x: Matrix): Matrix {
  return m.mmul(x).mmul(m.transpose());
}

/** The eigenvalues of a symmetric matrix, rising, and its orthonormal eigenvectors as columns. */
export function symmetricEigen(matrix: Matrix): { values: number[]; vectors: Matrix } {
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, { assumeSymmetric: true });
  return { values: realEigenvalues, vectors: eigenvectorMatrix };
}

/** A power of a positive definite matrix. An eigenvalue lost in rounding counts as the least that can be resolved. */
export function symmetricPower(matrix: Matrix, exponent: number): Matrix {
  const { values, vectors } = symmetricEigen(matrix);
  const least = values.at(-1)! * Number.EPSILON ** 2;
  const powers = values.map((value) => Math.max(value, least) ** exponent);
  return vectors.clone().mulRowVector(powers).mmul(vectors.transpose());
}

export function eigenvalues(matrix: Matrix): Complex[] {
  const { realEigenvalues, imaginaryEigenvalues } = new EigenvalueDecomposition(matrix);
  return realEigenvalues.map((re, i) => ({ re, im: imaginaryEigenvalues[i]! }));
}

export function spectralRadius(matrix: Matrix): number {
  // The decomposition does not end on a matrix that holds NaN.
  if (!Number.isFinite(matrix.norm())) return Infinity;
  return Math.max(...eigenvalues(matrix).map(({ re, im }) => Math.hypot(re, im)));
}

/** One matrix from rows of blocks that fit together. */
export function joinBlocks(blocks: readonly (readonly Matrix[])[]): Matrix {
  return new Matrix(
    blocks.flatMap((band) => Array.from({ length: band[0]!.rows }, (_, i) => band.flatMap((block) => block.getRow(i)))),
  );
}

/** The blocks need not be square. */
export function blockDiagonal(blocks: readonly Matrix[]): Matrix {
  return joinBlocks(
    blocks.map((block, i) => blocks.map(({ columns }, j) => (i === j ? block : Matrix.zeros(block.rows, columns)))),
  );
}

/** The block in a given row and column, where both are divided into `sizes`. */
export function blockOf(matrix: Matrix, sizes: readonly number[], row: number, column: number): Matrix {
  const [top, left] = [row, column].map((index) => sizes.slice(0, index).reduce((sum, size) => sum + size, 0));
  return tabulate(sizes[row]!, sizes[column]!, (i, j) => matrix.get(top! + i, left! + j));
}

export function diagonalBlocks(matrix: Matrix, sizes: readonly number[]): Matrix[] {
  return sizes.map((_, i) => blockOf(matrix, sizes, i, i));
}
