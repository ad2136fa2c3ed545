import { maxOf } from '../../../numeric/statistics.ts';
import type { SparseRows } from './system.ts';

/** M v. */
export function timesColumn(rows: SparseRows, column: Float64Array): Float64Array {
  return column.map((_, i) => {
    let total = 0;
    for (const [j, value] of rows[i]!) total += value * column[j]!;
    return total;
  });
}

/** vᵀM, for a square M. */
export function rowTimes(row: Float64Array, rows: SparseRows): Float64Array {
  const result = new Float64Array(row.length);
  for (let i = 0; i < row.length; i++) {
    if (row[i] !== 0) for (const [j, value] of rows[i]!) result[j]! += row[i]! * value;
  }
  return result;
}

/** vᵀM, for dense rows. Most entries of v are zero in a cascade, and are passed over. */
export function combination(weights: Float64Array, rows: readonly Float64Array[], width: number): Float64Array {
  const result = new Float64Array(width);
  for (let i = 0; i < rows.length; i++) {
    const [weight, row] = [weights[i]!, rows[i]!];
    if (weight !== 0) for (let j = 0; j < width; j++) result[j]! += weight * row[j]!;
  }
  return result;
}

export function unitRow(length: number, index: number): Float64Array {
  return new Float64Array(length).fill(1, index, index + 1);
}

/** exp(F t) as dense rows: Taylor's series over a step of norm ½, squared until it spans t. */
export function exponential(rows: SparseRows, seconds: number): Float64Array[] {
  const size = rows.length;
  const norm = maxOf(rows.map((row) => [...row.values()].reduce((total, value) => total + Math.abs(value), 0)));
  const squarings = Math.max(0, Math.ceil(Math.log2(2 * norm * seconds)));
  const step = seconds / 2 ** squarings;
  let result = rows.map((_, i) => {
    const total = unitRow(size, i);
    let term = unitRow(size, i);
    // The 15th term is below 2⁻⁵³.
    for (let n = 1; n <= 15; n++) {
      term = rowTimes(term, rows);
      for (let j = 0; j < size; j++) total[j]! += term[j]! *= step / n;
    }
    return total;
  });
  for (let k = 0; k < squarings; k++) result = result.map((row, _, all) => combination(row, all, size));
  return result;
}
