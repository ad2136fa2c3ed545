// The least peak of 1 − PQ over all frequencies, by the bounded-real lemma: (30), and (37) where there are notches.
import { multiplyPolynomials } from '../solvers/polynomial-product.ts';
import { solveSdp } from '../solvers/sdp.ts';
import { rowsOf, vectorOf, type Rows } from '../../numeric/vectors.ts';
import { tapsOf, type Family, type Problem } from './problem.ts';
import { stepDown, type Transfer } from './transfer.ts';

/** P, or P (1 − V), which is −H of (35). */
function openLoop({ path, notches }: Problem): Transfer {
  if (notches.length === 0) return path;
  const zeros = notches.map((section) => section.slice(0, 3)).reduce(multiplyPolynomials);
  const poles = notches.map(([, , , a1, a2]) => [1, a1, a2]).reduce(multiplyPolynomials);
  const passed = poles.map((value, k) => value - zeros[k]!);
  return {
    numerator: multiplyPolynomials(path.numerator, passed),
    denominator: multiplyPolynomials(path.denominator, poles),
  };
}

export function stateCount({ path, notches, order }: Problem): number {
  return Math.max(path.numerator.length + order, path.denominator.length) - 1 + 2 * notches.length;
}

/**
 * The states of a normalised lattice, in place of the paper's companion form. Their Gramian is the identity, which the
 * solver needs to converge, and most are plain delays, which keeps the inequality sparse. `outputRow` gives [C D] for a
 * numerator over this denominator, and `update` is [A B].
 */
function lattice(
  poles: readonly number[],
  size: number,
): { update: Rows; outputRow(top: readonly number[]): Float64Array } {
  const denominator = Array.from({ length: size + 1 }, (_, k) => poles[k] ?? 0);
  const stages = stepDown(denominator);
  // State i is z⁻¹ · basis[i] / denominator.
  const basis: number[][] = [];
  for (let i = size - 1, scale = 1; i >= 0; i--) {
    scale *= Math.sqrt(1 - stages[i + 1]![i + 1]! ** 2);
    basis[i] = stages[i]!.map((value) => value * scale).reverse();
  }
  const outputRow = (top: readonly number[]): Float64Array => {
    const row = vectorOf(size + 1, (k) => (k < size ? (top[k + 1] ?? 0) - top[0]! * denominator[k + 1]! : top[0]!));
    for (let i = size - 1; i >= 0; i--) {
      row[i]! /= basis[i]![i]!;
      for (let k = 0; k < i; k++) row[k]! -= row[i]! * basis[i]![k]!;
    }
    return row;
  };
  return { update: basis.map(outputRow), outputRow };
}

/** The taps, and the γ that the inequality proves for them. Undefined if the solver does not get there. */
export function minimaxByLmi(
  problem: Problem,
  family: Family,
  onProgress?: (fraction: number) => void,
): { taps: Float64Array; bound: number } | undefined {
  const { numerator, denominator } = openLoop(problem);
  const n = stateCount(problem);
  const { update, outputRow } = lattice(denominator, n);
  if (!update.every((row) => row.every(Number.isFinite))) return undefined;

  // The rows and columns of (20) are: the next state, the state, the input, the output. The paper prints ⪯ 0 for ⪰ 0.
  const [input, output] = [2 * n, 2 * n + 1];
  const symmetric = (fill: (set: (i: number, j: number, value: number) => void) => void): Rows => {
    const rows = rowsOf(output + 1, output + 1, () => 0);
    fill((i, j, value) => (rows[i]![j] = rows[j]![i] = value));
    return rows;
  };
  const forTaps = (taps: Float64Array, direct: number): Rows =>
    symmetric((set) =>
      outputRow(multiplyPolynomials(numerator, [...taps])).forEach((value, k) =>
        set(output, n + k, (k === n ? direct : 0) - value),
      ),
    );
  const forEntryOfM = (i: number, j: number): Rows =>
    symmetric((set) => {
      set(i, j, 1);
      set(n + i, n + j, 1);
      update[j]!.forEach((value, k) => set(i, n + k, value));
      update[i]!.forEach((value, k) => set(j, n + k, value));
    });
  const coefficients = [
    symmetric((set) => [input, output].forEach((i) => set(i, i, 1))),
    ...family.directions.map((direction) => forTaps(direction, 0)),
    ...update.flatMap((_, i) => Array.from({ length: i + 1 }, (_, j) => forEntryOfM(i, j))),
  ];
  const { y, error } = solveSdp(
    vectorOf(coefficients.length, (i) => +(i === 0)),
    [{ constant: forTaps(family.start, 1), coefficients }],
    { tolerance: 1e-6, mostIterations: 50, onProgress },
  );
  return error < 1e-4 ? { taps: tapsOf(family, y.subarray(1, 1 + family.directions.length)), bound: y[0]! } : undefined;
}
