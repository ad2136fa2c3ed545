// The generalized lattice: it makes any set of channels orthogonal, whether or not they are delays of one signal.
// Equations are those of S. L. Johnson, "Orthogonal lattice modeling of nonlinear systems" (1986).
import { badOption, EvenroomError } from '../../../errors.ts';
import { factorCholesky } from '../../../numeric/cholesky.ts';

/** A square matrix, by rows. */
export type Rows = readonly Float64Array[];

export interface Lattice {
  /** The RMS of each channel in the data that was fitted. They must not be taken anew from the data to be filtered. */
  readonly norms: Float64Array;
  /** Above the diagonal, the partial correlation of two channels once those between them are taken out of both. */
  readonly reflection: Rows;
  /** The share that was added to each channel's power to keep every reflection inside ±1. */
  readonly loading: number;
}

/** Where 1 − K² is less, rounding has decided K. */
const LEAST_REMAINDER = 1e-12;
const LEAST_LOADING = 1e-10;
const MOST_LOADING = 1e-4;

const tile = new Float64Array(4);

/** The four sums of products between two channels and two others, for half the reading of four apart. */
function multiplyTile(a: Float64Array, b: Float64Array, c: Float64Array, d: Float64Array): void {
  let ac = 0;
  let ad = 0;
  let bc = 0;
  let bd = 0;
  for (let n = 0; n < a.length; n++) {
    const an = a[n]!;
    const bn = b[n]!;
    const cn = c[n]!;
    const dn = d[n]!;
    ac += an * cn;
    ad += an * dn;
    bc += bn * cn;
    bd += bn * dn;
  }
  tile[0] = ac;
  tile[1] = ad;
  tile[2] = bc;
  tile[3] = bd;
}

/** Adds the sums of the channels' products to `sums`, on and above the diagonal. */
function addProducts(sums: Rows, channels: Rows): void {
  const last = channels.length - 1;
  for (let i = 0; i <= last; i += 2) {
    for (let j = i; j <= last; j += 2) {
      // At the edge a channel stands in twice, and is stored once.
      multiplyTile(channels[i]!, channels[Math.min(i + 1, last)]!, channels[j]!, channels[Math.min(j + 1, last)]!);
      sums[i]![j]! += tile[0]!;
      if (j > i) sums[i + 1]![j]! += tile[2]!;
      if (j === last) continue;
      sums[i]![j + 1]! += tile[1]!;
      sums[i + 1]![j + 1]! += tile[3]!;
    }
  }
}

export function squareOf(size: number, entry: (row: number, column: number) => number = () => 0): Float64Array[] {
  return Array.from({ length: size }, (_, i) => new Float64Array(size).map((_, j) => entry(i, j)));
}

/** The mean products of the channels over all blocks, which need not be in memory together. No mean is removed. */
export function momentsOf(size: number, blocks: Iterable<Rows>): Rows {
  const sums = squareOf(size);
  let count = 0;
  for (const channels of blocks) {
    addProducts(sums, channels);
    count += channels[0]!.length;
  }
  return squareOf(size, (i, j) => sums[Math.min(i, j)]![Math.max(i, j)]! / count);
}

/**
 * Turns `forward` through every section, (2.90) and (2.92), in place.
 * @param reflectionAt Is given the section's two inputs, and may answer NaN to stop.
 * @param afterStage Is called once the top row has passed through that many sections.
 */
function passThrough(
  forward: Rows,
  reflectionAt: (row: number, column: number, forward: Float64Array, backward: Float64Array) => number,
  afterStage?: (stage: number) => void,
): boolean {
  const backward = forward.map((row) => row.slice());
  for (let stage = 1; stage < forward.length; stage++) {
    for (let i = 0; i + stage < forward.length; i++) {
      const [f, b, next] = [forward[i]!, backward[i + 1]!, backward[i]!];
      const k = reflectionAt(i, i + stage, f, b);
      if (Number.isNaN(k)) return false;
      const scale = 1 / Math.sqrt(1 - k * k);
      for (let n = 0; n < f.length; n++) {
        next[n] = (b[n]! - k * f[n]!) * scale;
        f[n] = (f[n]! - k * b[n]!) * scale;
      }
    }
    afterStage?.(stage);
  }
  return true;
}

/**
 * The lattice of a matrix of moments, by the generalized Schur recursion, (2.93) to (2.96). Where channels repeat
 * each other, the diagonal is loaded until they can be told apart.
 * @throws EvenroomError for a silent channel, and for a matrix that no data can have.
 */
export function schurLattice(moments: Rows, loading: number = 0): Lattice {
  const norms = Float64Array.from(moments, (row, i) => Math.sqrt(row[i]! * (1 + loading)));
  const silent = norms.findIndex((norm) => !(norm > 0 && norm < Infinity));
  if (silent >= 0) {
    throw new EvenroomError('silence', `Channel ${silent} of the lattice is silent or not finite. Leave it out.`);
  }
  const reflection = squareOf(norms.length);
  const correlations = squareOf(norms.length, (i, j) => (i === j ? 1 : moments[i]![j]! / norms[i]! / norms[j]!));
  const done = passThrough(correlations, (row, column, forward, backward) => {
    const k = (reflection[row]![column] = forward[column]! / backward[column]!);
    return 1 - k * k > LEAST_REMAINDER ? k : NaN;
  });
  if (done) return { norms, reflection, loading };
  if (loading < MOST_LOADING) return schurLattice(moments, Math.max(LEAST_LOADING, 100 * loading));
  throw badOption('The matrix is not positive definite. Give the mean products of channels.');
}

/** The share of channel 0's power that channels 1 to j leave unexplained, for each j from 0. */
export function remainingShares({ reflection }: Lattice): Float64Array {
  let share = 1;
  return reflection[0]!.map((k) => (share *= 1 - k * k));
}

/** What the other channels leave of channel 0, in its own units: the top row's forward error, (3.24). */
export function latticeError(lattice: Lattice, channels: Rows): Float64Array {
  const { norms, reflection } = lattice;
  const forward = channels.map((channel, i) => channel.map((value) => value / norms[i]!));
  passThrough(forward, (row, column) => reflection[row]![column]!);
  const scale = norms[0]! * Math.sqrt(remainingShares(lattice).at(-1)!);
  return forward[0]!.map((value) => value * scale);
}

/**
 * The generalized Levinson recursion, (2.88) and (2.91). Row j holds the weights of the least error that channels 0
 * to j can make with a weight of 1 on channel 0, so one lattice holds every shorter model too.
 */
export function errorFilters({ norms, reflection }: Lattice): Rows {
  const forward = squareOf(norms.length, (i, j) => (i === j ? 1 / norms[i]! : 0));
  const top = forward[0]!;
  const filters: Float64Array[] = [];
  const keep = (): void => void filters.push(top.map((weight) => weight / top[0]!));
  keep();
  passThrough(forward, (row, column) => reflection[row]![column]!, keep);
  return filters;
}

/**
 * Gram-Schmidt on the moments, (2.56) to (2.58): the channels are `mixing`, which is lower triangular with ones on
 * its diagonal, times innovations that are uncorrelated and have these `powers`.
 */
export function innovations(moments: Rows): { mixing: Rows; powers: Float64Array } {
  const size = moments.length;
  const factor = Float64Array.from(moments.flatMap((row) => [...row]));
  if (!factorCholesky(factor, size)) {
    throw badOption('A channel is a mix of those before it, and adds nothing. Leave it out.');
  }
  return {
    mixing: squareOf(size, (i, j) => (j > i ? 0 : factor[i * size + j]! / factor[j * size + j]!)),
    powers: new Float64Array(size).map((_, i) => factor[i * size + i]! ** 2),
  };
}
