// The Volterra-CPD model of section VI-B: each kernel as a few linear filters, each raised to the kernel's order.
import { Matrix } from 'ml-matrix';
import { badOption } from '../../../errors.ts';
import { minimiseSquares } from '../../../numeric/marquardt.ts';
import { symmetricEigen } from '../../solvers/matrices.ts';
import { gaussian, seededRandom } from '../../../numeric/random.ts';
import { peakOf } from '../../../numeric/statistics.ts';
import { dot } from '../../../numeric/vectors.ts';
import { convolve } from '../../../signal/fft.ts';
import { forEachTuple, permutationCount, positionOf, tupleCount } from './indices.ts';
import type { Kernels } from './kernels.ts';
import { combination } from './sparse.ts';

/** It adds weight · (taps ∗ input)ᵖ to the output. */
export interface Branch {
  readonly weight: number;
  readonly taps: Float64Array;
}

/** The branches of each order, from 1. */
export type LowRankKernels = readonly (readonly Branch[])[];

/** A symmetric array, by its entries at rising indices. */
interface Symmetric {
  readonly size: number;
  readonly order: number;
  readonly values: Float64Array;
}

/** By falling magnitude, which for a symmetric matrix is the truncated SVD. */
function leadingEigen(rows: readonly Float64Array[], count: number): Branch[] {
  const { values, vectors } = symmetricEigen(new Matrix(rows.map((row) => [...row])));
  return values
    .map((weight, i) => ({ weight, taps: Float64Array.from(vectors.getColumn(i)) }))
    .sort((a, b) => Math.abs(b.weight) - Math.abs(a.weight))
    .slice(0, count);
}

function fibre({ size, values }: Symmetric, others: readonly number[]): Float64Array {
  return new Float64Array(size).map((_, k) => values[positionOf(size, [...others, k])]!);
}

/** The directions that hold most of the array, as in a higher-order SVD. A rank R array lies within the first R. */
function mainDirections(array: Symmetric, count: number): Float64Array[] {
  const gram = Array.from({ length: array.size }, () => new Float64Array(array.size));
  forEachTuple(array.size, array.order - 1, (others) => {
    const [line, copies] = [fibre(array, others), permutationCount(others)];
    gram.forEach((row, i) => {
      for (let j = 0; j < row.length; j++) row[j]! += copies * line[i]! * line[j]!;
    });
  });
  return leadingEigen(gram, count).map(({ taps }) => taps);
}

/** The array in those directions, contracted one axis at a time so that it is never stored in full. */
function projected({ size, order, values }: Symmetric, directions: readonly Float64Array[]): Symmetric {
  const count = directions.length;
  let table = values;
  for (let left = order - 1, width = 1; left >= 0; left--, width *= count) {
    const [from, next] = [table, new Float64Array(tupleCount(size, left) * count * width)];
    forEachTuple(size, left, (others, at) => {
      for (let k = 0; k < size; k++) {
        const source = positionOf(size, [...others, k]) * width;
        for (let r = 0; r < count; r++) {
          for (let w = 0; w < width; w++) next[(at * count + r) * width + w]! += directions[r]![k]! * from[source + w]!;
        }
      }
    });
    table = next;
  }
  const core = new Float64Array(tupleCount(count, order));
  forEachTuple(count, order, (tuple, at) => (core[at] = table[tuple.reduce((high, r) => high * count + r, 0)]!));
  return { size: count, order, values: core };
}

/** Adds one branch at a time where the rest is largest, and then refines them all by least squares. */
function decomposed({ size, order, values }: Symmetric, rank: number): Branch[] {
  const entries: { tuple: number[]; root: number }[] = [];
  forEachTuple(size, order, (tuple) => entries.push({ tuple: [...tuple], root: Math.sqrt(permutationCount(tuple)) }));
  const powerOf = (taps: Float64Array): Float64Array => {
    const power = new Float64Array(entries.length);
    entries.forEach(({ tuple, root }, i) => (power[i] = tuple.reduce((so, k) => so * taps[k]!, root)));
    return power;
  };
  const target = values.map((value, i) => value * entries[i]!.root);
  const signs: number[] = [];
  const split = (point: Float64Array): Float64Array[] => signs.map((_, r) => point.slice(r * size, (r + 1) * size));
  const restOf = (point: Float64Array): Float64Array => {
    const made = combination(Float64Array.from(signs), split(point).map(powerOf), target.length);
    return target.map((value, i) => value - made[i]!);
  };
  // A parameter belongs to one branch, so its slope needs only that branch.
  const slopesOf = (point: Float64Array): Float64Array[] =>
    split(point).flatMap((taps, r) =>
      Array.from(taps, (tap, k) => {
        const [above, below] = [powerOf(taps.with(k, tap + 1e-5)), powerOf(taps.with(k, tap - 1e-5))];
        return above.map((value, i) => (signs[r]! * (below[i]! - value)) / 2e-5);
      }),
    );

  const random = seededRandom(1);
  let point: Float64Array = new Float64Array(0);
  for (let rest = restOf(point); signs.length < rank && peakOf(rest) > 1e-12; rest = restOf(point)) {
    const starts = Array.from({ length: 50 * size }, () => {
      const taps = new Float64Array(size).map(() => gaussian(random));
      const power = powerOf(taps);
      return { taps, weight: dot(power, rest) / dot(power, power), gain: dot(power, rest) ** 2 / dot(power, power) };
    });
    const { taps, weight } = starts.reduce((best, start) => (start.gain > best.gain ? start : best));
    signs.push(Math.sign(weight));
    const start = Float64Array.of(...point, ...taps.map((tap) => tap * Math.abs(weight) ** (1 / order)));
    point = minimiseSquares(restOf, start, { mostSteps: signs.length < rank ? 12 : 100, slopesOf }).point;
  }
  return split(point).map((taps, r) => ({ weight: signs[r]!, taps }));
}

/** At most `rank` branches for each order above the first. From order 3 on the fit is a local optimum. */
export function lowRankKernels({ memory, orders }: Kernels, rank: number): LowRankKernels {
  if (!(Number.isInteger(rank) && rank >= 1 && rank <= 20))
    throw badOption(`The rank is ${rank}. Give a whole number from 1 to 20.`);
  return orders.map((triangular, p) => {
    const scale = peakOf(triangular);
    if (scale === 0) return [];
    if (p === 0) return [{ weight: 1, taps: triangular }];
    const array = { size: memory, order: p + 1, values: triangular.map((value) => value / scale) };
    forEachTuple(memory, p + 1, (tuple, at) => (array.values[at]! /= permutationCount(tuple)));
    const rescaled = (branches: Branch[]): Branch[] =>
      branches.map(({ weight, taps }) => ({ weight: weight * scale, taps }));
    if (p === 1)
      return rescaled(
        leadingEigen(
          Array.from(orders[0]!, (_, k) => fibre(array, [k])),
          rank,
        ),
      );
    const directions = mainDirections(array, rank);
    return rescaled(decomposed(projected(array, directions), rank)).map(({ weight, taps }) => ({
      weight,
      taps: combination(taps, directions, memory),
    }));
  });
}

/** Each order's part of the output, as `runVolterra` gives it. */
export function runLowRank(orders: LowRankKernels, input: Float64Array): Float64Array[] {
  return orders.map((branches, p) => {
    const powers = branches.map(({ taps }) => convolve(input, taps).map((value) => value ** (p + 1)));
    return combination(
      Float64Array.from(branches, ({ weight }) => weight),
      powers,
      input.length,
    );
  });
}
