import { badOption } from '../../../errors.ts';
import type { BilinearModel } from './system.ts';

export interface ComplexVector {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export function zeroVector(length: number): ComplexVector {
  return { re: new Float64Array(length), im: new Float64Array(length) };
}

/** Gaussian elimination with row pivoting, in place. Each row ends in its right-hand side, and then in its unknown. */
function eliminate(rows: ComplexVector[]): void {
  const size = rows.length;
  const powerAt = (i: number, j: number): number => rows[i]!.re[j]! ** 2 + rows[i]!.im[j]! ** 2;
  /** Takes from row i the multiple of row k that clears its column k. */
  const clear = (i: number, k: number, columns: readonly number[]): void => {
    const { re, im } = rows[i]!;
    if (re[k] === 0 && im[k] === 0) return;
    const [a, b, pivot] = [re[k]!, im[k]!, rows[k]!];
    for (const j of columns) {
      re[j]! -= a * pivot.re[j]! - b * pivot.im[j]!;
      im[j]! -= a * pivot.im[j]! + b * pivot.re[j]!;
    }
  };
  for (let k = 0; k < size; k++) {
    let best = k;
    for (let i = k + 1; i < size; i++) if (powerAt(i, k) > powerAt(best, k)) best = i;
    [rows[k], rows[best]] = [rows[best]!, rows[k]!];
    const [{ re, im }, power] = [rows[k]!, powerAt(k, k)];
    if (!(power > 0)) {
      throw badOption(
        'The system has no steady state: it integrates, or rings without loss. Leave any integrator out.',
      );
    }
    // The blocks are sparse, so most columns of a pivot's row need no work.
    const columns: number[] = [];
    const [a, b] = [re[k]! / power, -im[k]! / power];
    for (let j = k + 1; j <= size; j++) {
      if (re[j] === 0 && im[j] === 0) continue;
      [re[j], im[j]] = [a * re[j]! - b * im[j]!, a * im[j]! + b * re[j]!];
      columns.push(j);
    }
    for (let i = k + 1; i < size; i++) clear(i, k, columns);
  }
  const last = [size];
  for (let k = size - 1; k > 0; k--) for (let i = 0; i < k; i++) clear(i, k, last);
}

/** (jωI − F)⁻¹ times a vector. F is block triangular, so this goes degree by degree, from the highest that is driven. */
export function resolve(
  { f, b, blockStarts }: BilinearModel,
  frequencyHz: number,
  drive: ComplexVector,
): ComplexVector {
  const solution = zeroVector(b.length);
  const highest = Math.max(...[drive.re, drive.im].map((part) => part.findLastIndex((value) => value !== 0)));
  for (let degree = blockStarts.findLastIndex((start) => start <= highest); degree >= 0; degree--) {
    const [start, end] = [blockStarts[degree]!, blockStarts[degree + 1]!];
    const size = end - start;
    const storage = new Float64Array(2 * size * (size + 1));
    const part = (n: number): Float64Array => storage.subarray(n * (size + 1), (n + 1) * (size + 1));
    const rows = f.slice(start, end).map((entries, i) => {
      const [re, im] = [part(2 * i), part(2 * i + 1)];
      [re[size], im[size], im[i]] = [drive.re[start + i]!, drive.im[start + i]!, 2 * Math.PI * frequencyHz];
      for (const [j, value] of entries) {
        if (j < end) re[j - start] = -value;
        else {
          re[size]! += value * solution.re[j]!;
          im[size]! += value * solution.im[j]!;
        }
      }
      return { re, im };
    });
    eliminate(rows);
    rows.forEach(({ re, im }, i) => ([solution.re[start + i], solution.im[start + i]] = [re[size]!, im[size]!]));
  }
  return solution;
}
