// The thesis's own form, (3.13) to (3.26): from an output alone, the polynomial recursion
// y(k) = x(k) − Σ weight × y(k−1)^i y(k−2)^j whose input x is as white as it can be.
import { badOption, EvenroomError } from '../../../errors.ts';
import { excerpt } from '../../../signal/window.ts';
import { errorFilters, momentsOf, schurLattice, type Lattice, type Rows } from './generalized.ts';
import { gridTerms, productOf, type Term } from './terms.ts';

export interface Recursion {
  /** Tap 0 is y(k−1), and tap 1 is y(k−2). */
  readonly terms: readonly Term[];
  readonly weights: ArrayLike<number>;
}

export interface BlindModel extends Recursion {
  readonly lattice: Lattice;
}

export const HIGHEST_POWER = 4;
const DELAYS = 2;
const BLOCK = 1024;
const DIVERGED = 1e12;

/** y(k), then each term, from rest and for k from `start`, in pieces. */
export function* blindChannels(
  samples: Float64Array,
  terms: readonly Term[],
  start: number = DELAYS,
  onProgress?: (fraction: number) => void,
): Iterable<Rows> {
  for (let from = start; from < samples.length; from += BLOCK) {
    onProgress?.(from / samples.length);
    const length = Math.min(BLOCK, samples.length - from);
    const taps = [1, 2].map((delay) => excerpt(samples, from - delay, length));
    yield [samples.subarray(from, from + length), ...terms.map((term) => productOf(term, taps))];
  }
}

/**
 * The records' moments are pooled, where the thesis averages their reflections and cuts them to two decimals.
 * @param power The highest of each delay, from 0 to 4.
 */
export function fitBlind(
  records: readonly Float64Array[],
  power: number,
  onProgress?: (fraction: number) => void,
): BlindModel {
  if (!Number.isInteger(power) || power < 0 || power > HIGHEST_POWER) {
    throw badOption(`The power cannot be ${power}. Give one from 0 to ${HIGHEST_POWER}.`);
  }
  const terms = gridTerms(power);
  if (records.reduce((sum, { length }) => sum + Math.max(0, length - DELAYS), 0) < 2 * terms.length) {
    throw new EvenroomError('bad-file', `The recording is too short for ${terms.length} terms. Record for longer.`);
  }
  if (records.every((samples) => samples.every((value) => value === samples[0]))) {
    throw new EvenroomError('silence', 'The recording is silent or constant. Check the input and record again.');
  }
  function* blocks(): Iterable<Rows> {
    for (const [i, samples] of records.entries()) {
      yield* blindChannels(samples, terms, DELAYS, (share) => onProgress?.((i + share) / records.length));
    }
  }
  const moments = momentsOf(terms.length + 1, blocks());
  // Where every other sample is zero, so are some products. Given any norm, they get no weight.
  for (let i = 1; i < moments.length; i++) if (moments[i]![i] === 0) moments[i]![i] = 1;
  const lattice = schurLattice(moments);
  return { lattice, terms, weights: errorFilters(lattice).at(-1)!.slice(1) };
}

/**
 * The input that gave this output, which may be another signal than the one that was fitted. The weights give what
 * `latticeError` would, with a multiplication for each term where that has a section for each pair of them.
 */
export function blindInverse(
  { terms, weights }: Recursion,
  samples: Float64Array,
  onProgress?: (fraction: number) => void,
): Float64Array {
  const input = samples.slice();
  let done = 0;
  for (const [output, ...products] of blindChannels(samples, terms, 0, onProgress)) {
    const block = input.subarray(done, (done += output!.length));
    products.forEach((product, i) => {
      const weight = weights[i]!;
      for (let n = 0; n < block.length; n++) block[n]! += weight * product[n]!;
    });
  }
  if (!input.every(Number.isFinite)) {
    throw new EvenroomError(
      'bad-file',
      'The signal is far louder than the one that was fitted, or not finite. Scale it.',
    );
  }
  return input;
}

/** The recursion's output, from rest, or null if it diverges. A polynomial's feedback does for a loud enough input. */
export function runRecursion({ terms, weights }: Recursion, input: Float64Array): Float64Array | null {
  const output = new Float64Array(input.length);
  const past = new Float64Array(DELAYS);
  for (let k = 0; k < input.length; k++) {
    let value = input[k]!;
    terms.forEach((term, i) => (value -= term.reduce((product, tap) => product * past[tap]!, weights[i]!)));
    if (!(Math.abs(value) < DIVERGED)) return null;
    past[1] = past[0]!;
    past[0] = output[k] = value;
  }
  return output;
}

/** The RMS difference up to each sample, (2.97) and (3.26), which the thesis calls a mean square. */
export function runningError(truth: Float64Array, estimate: Float64Array): Float64Array {
  let sum = 0;
  return truth.map((value, k) => Math.sqrt((sum += (value - estimate[k]!) ** 2) / (k + 1)));
}
