// The triangular Volterra kernels of a bilinear model: eq. 6 and section IV.
import { badOption, EvenroomError } from '../../../errors.ts';
import { dot } from '../../../numeric/vectors.ts';
import { countUpTo, tupleCount } from './indices.ts';
import { combination, exponential, rowTimes, unitRow } from './sparse.ts';
import { orderOf, type BilinearModel } from './system.ts';

/** For each order from 1, the values at the delays k₁ ≤ … ≤ kₚ below `memory`, in lexicographic order. */
export interface Kernels {
  readonly memory: number;
  readonly orders: readonly Float64Array[];
}

const MOST_COEFFICIENTS = 1e8;

/** Eq. 6, at rising delays. */
export function kernelAt({ f, g, b, c }: BilinearModel, delaysSeconds: readonly number[]): number {
  let row = c;
  delaysSeconds.forEach((delay, i) => {
    const gap = delay - (delaysSeconds[i - 1] ?? 0);
    if (!(gap >= 0 && gap < Infinity)) throw badOption('A triangular kernel takes delays that rise from 0. Sort them.');
    row = combination(i === 0 ? row : rowTimes(row, g), exponential(f, gap), b.length);
  });
  return dot(row, b);
}

function emptyKernels(model: BilinearModel, memory: number, sampleRateHz: number): Float64Array[] {
  if (!(Number.isInteger(memory) && memory > 0 && sampleRateHz > 0))
    throw badOption('Kernels need a sample rate, and a memory of a whole number of samples.');
  const count = countUpTo(memory, orderOf(model));
  if (count > MOST_COEFFICIENTS)
    throw new EvenroomError('too-large', `The kernels would have ${count} values. Lower the order or the memory.`);
  return Array.from({ length: orderOf(model) }, (_, p) => new Float64Array(tupleCount(memory, p + 1)));
}

/** Table XI, the baseline: each order goes on from the row vector of the one before. Each delay starts at the last. */
export function recursiveKernels(model: BilinearModel, memory: number, sampleRateHz: number): Kernels {
  const orders = emptyKernels(model, memory, sampleRateHz);
  const filled = orders.map(() => 0);
  const step = exponential(model.f, 1 / sampleRateHz);
  const descend = (start: Float64Array, p: number, from: number): void => {
    for (let k = from, row = start; k < memory; k++, row = combination(row, step, row.length)) {
      orders[p]![filled[p]!++] = dot(row, model.b);
      if (p + 1 < orders.length) descend(rowTimes(row, model.g), p + 1, k);
    }
  };
  descend(model.c, 0, 0);
  return { memory, orders };
}

/**
 * Eq. 25, with G = A Bᵀ. A is the columns of G that are not null and B picks them out, so no decomposition is
 * needed. The recursion then carries vectors of that width only, and the last order costs one inner product a value.
 */
export function factoredKernels(model: BilinearModel, memory: number, sampleRateHz: number): Kernels {
  const orders = emptyKernels(model, memory, sampleRateHz);
  const { f, g, b, c } = model;
  const used = [...new Set(g.flatMap((row) => [...row.keys()]))];
  const step = exponential(f, 1 / sampleRateHz);
  // At each delay, [Bᵀ; cᵀ] exp(F t) times A, and times b.
  const toNext: Float64Array[][] = [];
  const toValue: Float64Array[] = [];
  let rows = [...used.map((column) => unitRow(b.length, column)), c];
  for (let k = 0; k < memory; k++) {
    toNext.push(rows.map((row) => rowTimes(row, g)).map((whole) => Float64Array.from(used, (j) => whole[j]!)));
    toValue.push(Float64Array.from(rows, (row) => dot(row, b)));
    rows = rows.map((row) => combination(row, step, b.length));
  }

  const filled = orders.map(() => 0);
  const descend = (weights: Float64Array, p: number, from: number): void => {
    for (let k = from; k < memory; k++) {
      orders[p]![filled[p]!++] = dot(weights, toValue[k - from]!);
      if (p + 1 < orders.length)
        descend(combination(weights, toNext[k - from]!.slice(0, weights.length), used.length), p + 1, k);
    }
  };
  descend(unitRow(used.length + 1, used.length), 0, 0);
  return { memory, orders };
}
