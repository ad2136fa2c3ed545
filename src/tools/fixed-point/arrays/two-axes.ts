// The Gramians of a Roesser model, as truncated sums (eq. A.1 and A.2). See structures/sensitivity.ts for the source.
import { Matrix } from 'ml-matrix';
import { EvenroomError } from '../../../errors.ts';
import { transposed, type StateSpace } from '../../solvers/state-space.ts';
import type { Gramians } from '../structures/sensitivity.ts';

/** The points summed over, along each axis. */
export type Extent = readonly [rows: number, columns: number];
type Table = readonly (readonly number[])[];
export type Weights = Readonly<Record<'a' | 'b' | 'c', Table>>;

export const UNIT_WEIGHTS: Weights = { a: [[1]], b: [[1]], c: [[1]] };
/** The sums hold one plane for each entry of A, and these take 160 MB. */
const MOST_VALUES = 2e7;

function planeOf(table: Table, [rows, columns]: Extent): Float64Array {
  const plane = new Float64Array(rows * columns);
  table.slice(0, rows).forEach((row, i) => plane.set(row.slice(0, columns), i * columns));
  return plane;
}

/** Each state over the plane for an input, by the recursion of eq. 1. That is its convolution with f. */
function statePlanes({ a, b, orders }: StateSpace, input: Float64Array, [rows, columns]: Extent): Float64Array[] {
  const [size, firstOrder] = [a.rows, orders[0]!];
  const [feedback, feed] = [Float64Array.from(a.to1DArray()), Float64Array.from(b.to1DArray())];
  const planes = Array.from(feed, () => new Float64Array(input.length));
  const state = new Float64Array(size);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++, at++) {
      for (let k = 0; k < size; k++) state[k] = planes[k]![at]!;
      const end = j + 1 < columns ? size : firstOrder;
      for (let k = i + 1 < rows ? 0 : firstOrder; k < end; k++) {
        let sum = feed[k]! * input[at]!;
        for (let l = 0; l < size; l++) sum += feedback[k * size + l]! * state[l]!;
        // The squares of a tail this faint would be subnormal numbers, which are slow.
        planes[k]![at + (k < firstOrder ? columns : 1)] = Math.abs(sum) < 1e-100 ? 0 : sum;
      }
    }
  }
  return planes;
}

function innerProducts(planes: readonly Float64Array[]): Matrix {
  const products = new Matrix(planes.length, planes.length);
  planes.forEach((p, i) => {
    for (let j = 0; j <= i; j++) {
      const q = planes[j]!;
      let sum = 0;
      for (let at = 0; at < p.length; at++) sum += p[at]! * q[at]!;
      products.set(i, j, sum).set(j, i, sum);
    }
  });
  return products;
}

export function twoAxisReach(model: StateSpace, extent: Extent, weight: Table = [[1]]): Matrix {
  return innerProducts(statePlanes(model, planeOf(weight, extent), extent));
}

export function twoAxisGramians(model: StateSpace, extent: Extent, weights: Weights = UNIT_WEIGHTS): Gramians {
  const [size, reversed] = [model.a.rows, transposed(model)];
  const weighted = statePlanes(model, planeOf(weights.a, extent), extent);
  const products = innerProducts(weighted.flatMap((plane) => statePlanes(reversed, plane, extent)));
  const toA = new Float64Array(size ** 4).map((_, at) => {
    const digit = (place: number): number => Math.floor(at / size ** place) % size;
    return products.get(digit(3) * size + digit(1), digit(2) * size + digit(0));
  });
  return {
    orders: model.orders,
    reach: twoAxisReach(model, extent),
    toB: twoAxisReach(reversed, extent, weights.b),
    toC: twoAxisReach(model, extent, weights.c),
    toA,
  };
}

/** Whether the last third of the rows, and of the columns, holds more than a trace of a plane's energy. */
function stillRings(plane: Float64Array, [rows, columns]: Extent): [boolean, boolean] {
  let [total, lateRows, lateColumns] = [0, 0, 0];
  for (let at = 0; at < plane.length; at++) {
    const power = plane[at]! ** 2;
    total += power;
    if (3 * at >= 2 * rows * columns) lateRows += power;
    if (3 * (at % columns) >= 2 * columns) lateColumns += power;
  }
  return [!(lateRows <= 1e-7 * total), !(lateColumns <= 1e-7 * total)];
}

/** Grows each axis until the responses have died away along it, since time needs far more points than an array does. */
export function extentFor(model: StateSpace, weights: Weights): Extent {
  const tables = Object.values(weights);
  const spare = 2 * model.a.rows + 16;
  let extent: Extent = [
    spare + Math.max(...tables.map((table) => table.length)),
    spare + Math.max(...tables.map((table) => table[0]!.length)),
  ];
  while (extent[0] * extent[1] * model.a.size <= MOST_VALUES) {
    const rings = [model, transposed(model)]
      .flatMap((one) => statePlanes(one, planeOf(weights.a, extent), extent))
      .map((plane) => stillRings(plane, extent));
    if (!rings.flat().includes(true)) return extent;
    const grown = (axis: 0 | 1): number => Math.ceil(extent[axis] * (rings.some((ring) => ring[axis]) ? 1.5 : 1));
    extent = [grown(0), grown(1)];
  }
  throw new EvenroomError(
    'too-large',
    `The filter rings for too long to be summed: it needs ${extent.join(' by ')} points or more. ` +
      'Lower its order, or move its poles further inside the unit circle.',
  );
}
