// What the three designs share: the responses on a fine grid, and the taps that cancel the tones.
import { badOption } from '../../errors.ts';
import type { Biquad } from '../../filters/biquad.ts';
import { over, times, type Complex } from '../../numeric/complex.ts';
import { solveEqualities } from '../solvers/svd.ts';
import { symmetricPower, tabulate } from '../solvers/matrices.ts';
import { combine, dot, plus, rowsOf, type Rows } from '../../numeric/vectors.ts';
import { bandPassAt } from './canceller.ts';
import { anglesFor, resonancesOf } from './grid.ts';
import { added, magnitude, ONE, tapsAt, transferAt, type Transfer } from './transfer.ts';

/** Taps of the form `start` + Σ tᵢ · `directions`[i]. */
export interface Family {
  readonly start: Float64Array;
  readonly directions: Rows;
}

export interface Problem {
  readonly path: Transfer;
  readonly notches: readonly Biquad[];
  readonly order: number;
  readonly tonesRad: readonly number[];
  readonly anglesRad: Float64Array;
  /** At those angles: Q over the taps' response, and PQ over it. */
  readonly bandPass: readonly Complex[];
  readonly open: readonly Complex[];
  /** All taps with PQ = 1 at the tones. The directions are orthonormal. */
  readonly cancelling: Family;
}

/** The most that may be left of a tone by rounding. */
const EXACT = 1e-7;

/** The row whose product with the taps is Re(factor · K(e^(jω))). */
export function realPartRow({ re, im }: Complex, angleRad: number, order: number): Float64Array {
  return new Float64Array(order + 1).map((_, k) => re * Math.cos(k * angleRad) + im * Math.sin(k * angleRad));
}

/** The rows for the real and the imaginary part of gain · K(e^(jω)): (17), with its signs corrected. */
export function responseRows(gain: number, angleRad: number, order: number): Float64Array[] {
  return [realPartRow({ re: gain, im: 0 }, angleRad, order), realPartRow({ re: 0, im: -gain }, angleRad, order)];
}

export function tapsOf({ start, directions }: Family, steps: Float64Array): Float64Array {
  return directions.length === 0 ? start : plus(start, combine(directions, steps));
}

export function problemFor(
  path: Transfer,
  notches: readonly Biquad[],
  order: number,
  tonesRad: readonly number[],
): Problem {
  const needed = tonesRad.map((angle) => over(ONE, times(transferAt(path, angle), bandPassAt(notches, angle))));
  const solutions = solveEqualities(
    tonesRad.flatMap((angle) => responseRows(1, angle, order)),
    Float64Array.from(needed.flatMap(({ re, im }) => [re, im])),
  );
  const start = solutions.particular;
  if (!tonesRad.every((angle, i) => magnitude(added(ONE, over(tapsAt(start, angle), needed[i]!), -1)) < EXACT))
    throw badOption(`A filter of order ${order} cannot tell these tones apart. Raise the order, or lower the rate.`);
  const anglesRad = anglesFor(path.numerator.length + order, resonancesOf([path], notches));
  const bandPass = Array.from(anglesRad, (angle) => bandPassAt(notches, angle));
  const open = bandPass.map((value, i) => times(value, transferAt(path, anglesRad[i]!)));
  const cancelling = { start, directions: solutions.freeDirections() };
  return { path, notches, order, tonesRad, anglesRad, bandPass, open, cancelling };
}

/** The greatest |1 − PQ|, which is γ, and the greatest |Q|. */
export function peaksOf({ anglesRad, open, bandPass }: Problem, taps: Float64Array): { gamma: number; drive: number } {
  let [gamma, drive] = [0, 0];
  anglesRad.forEach((angle, i) => {
    const response = tapsAt(taps, angle);
    gamma = Math.max(gamma, magnitude(added(ONE, times(open[i]!, response), -1)));
    drive = Math.max(drive, magnitude(times(bandPass[i]!, response)));
  });
  return { gamma, drive };
}

/** The paper keeps its bounds on |PQ| this far from each tone. */
export const gapRad = (order: number): number => Math.PI / (2 * order);

/**
 * The cancelling taps in coordinates that suit a solver: the mean of |PQ|² + |Q / driveLimit|² is least at the start, and
 * grows by |t|². A path's gain spans many decades, and the plain taps leave the programs too badly scaled to converge.
 */
export function whitened({ anglesRad, open, bandPass, order, cancelling }: Problem, driveLimit: number): Family {
  const count = cancelling.directions.length;
  if (count === 0) return cancelling;
  const lags = new Float64Array(order + 1);
  anglesRad.forEach((angle, i) => {
    const share = ((anglesRad[i + 1] ?? angle) - (anglesRad[i - 1] ?? angle)) / (2 * Math.PI);
    const power = magnitude(open[i]!) ** 2 + (magnitude(bandPass[i]!) / driveLimit) ** 2;
    for (let k = 0; k <= order; k++) lags[k]! += share * power * Math.cos(k * angle);
  });
  const gram = rowsOf(order + 1, order + 1, (i, j) => lags[Math.abs(i - j)]!);
  const weighted = cancelling.directions.map((direction) => combine(gram, direction));
  const root = symmetricPower(
    tabulate(count, count, (i, j) => dot(weighted[i]!, cancelling.directions[j]!)),
    -0.5,
  );
  const directions = root.to2DArray().map((row) => combine(cancelling.directions, Float64Array.from(row)));
  const pull = combine(gram, cancelling.start);
  const steps = Float64Array.from(directions, (direction) => -dot(direction, pull));
  return { start: tapsOf({ start: cancelling.start, directions }, steps), directions };
}
