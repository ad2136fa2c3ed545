import { cascadeLevelDb, isStable, type Biquad } from '../../filters/biquad.ts';
import { clamp } from '../../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../../signal/decibels.ts';
import { logGrid } from '../../signal/grid.ts';

/** The representable value that lies `steps` away from the one nearest to `value`. */
export type Quantiser = (value: number, steps: number) => number;

export const float32: Quantiser = (value, steps) => {
  const nearest = Math.fround(value);
  return nearest === 0 ? 0 : Math.fround(nearest + steps * 2 ** (Math.floor(Math.log2(Math.abs(nearest))) - 23));
};

/** A two's complement number. */
export interface Word {
  readonly bits: number;
  readonly fractionBits: number;
}

/** The word that a device's coefficient format gives these sections. Undefined for floating point. */
export function wordFor(coefficients: string | undefined, biquads: readonly Biquad[]): Word | undefined {
  if (coefficients === undefined || coefficients.startsWith('float')) return undefined;
  if (coefficients.startsWith('q')) {
    const postShift = Math.floor(Math.log2(Math.max(1, ...biquads.flat().map(Math.abs)))) + 1;
    const bits = Number(coefficients.slice(1)) + 1;
    return { bits, fractionBits: Math.max(0, bits - 1 - postShift) };
  }
  const [wholeBits, fractionBits] = coefficients.split('.').map(Number) as [number, number];
  return { bits: wholeBits + fractionBits, fractionBits };
}

/** No coefficient may reach this. */
export function limitOf({ bits, fractionBits }: Word): number {
  return 2 ** (bits - 1 - fractionBits);
}

export function fixedPoint({ bits, fractionBits }: Word): Quantiser {
  // The most negative word is left out, because feedback terms are stored with the other sign.
  const [one, most] = [2 ** fractionBits, 2 ** (bits - 1) - 1];
  return (value, steps) => clamp(Math.round(value * one) + steps, -most, most) / one + 0;
}

/** In the sign of devices that add their feedback terms, or back from it. */
export function withFeedbackNegated([b0, b1, b2, a1, a2]: Biquad): Biquad {
  return [b0, b1, b2, 0 - a1, 0 - a2];
}

export function mapBiquad([b0, b1, b2, a1, a2]: Biquad, change: (value: number) => number): Biquad {
  return [change(b0), change(b1), change(b2), change(a1), change(a2)];
}

/** The integers that such a device stores: b0, b1, b2, −a1, −a2. */
export function toWords(biquad: Biquad, { fractionBits }: Word): Biquad {
  return mapBiquad(withFeedbackNegated(biquad), (value) => Math.round(value * 2 ** fractionBits) + 0);
}

/** Differences this far under a filter's pass band, as in a notch, are not heard, however many dB they are. */
const DEPTH_DB = 50;

/** The difference between two levels, which fades out where both are far below `topDb`. */
export function heardDifferenceDb(aDb: number, bDb: number, topDb: number): number {
  const floor = dbToPower(topDb - DEPTH_DB);
  return Math.abs(powerToDb((dbToPower(aDb) + floor) / (dbToPower(bDb) + floor)));
}

const SEARCH_STEPS = [0, -1, 1];
const GOOD_ENOUGH_DB = 0.001;

/**
 * The neighbouring representable coefficients whose response is closest to the exact one. In the bass the response
 * hangs on small differences of the coefficients, so rounding each to its nearest value is often far from best.
 */
export function roundBiquad(exact: Biquad, quantise: Quantiser, sampleRateHz: number): Biquad {
  const gridHz = logGrid([10, Math.min(20_000, sampleRateHz / 2)], 48);
  const exactDb = cascadeLevelDb([exact], gridHz, sampleRateHz);
  const topDb = Math.max(...exactDb);
  const candidates = exact.reduce<number[][]>(
    (heads, value) =>
      heads.flatMap((head) => (value === 0 ? [0] : SEARCH_STEPS).map((steps) => [...head, quantise(value, steps)])),
    [[]],
  ) as unknown as Biquad[];
  let best = { biquad: candidates[0]!, errorDb: Infinity, worst: 0 };
  for (const biquad of candidates.filter(isStable)) {
    const errorsDb = (from: number, to: number): Float64Array =>
      cascadeLevelDb([biquad], gridHz.subarray(from, to), sampleRateHz).map((db, i) =>
        heardDifferenceDb(db, exactDb[from + i]!, topDb),
      );
    // Most candidates already fail where the best so far is at its worst.
    if (errorsDb(best.worst, best.worst + 1)[0]! >= best.errorDb) continue;
    const allDb = errorsDb(0, gridHz.length);
    const errorDb = Math.max(...allDb);
    if (errorDb < best.errorDb) best = { biquad, errorDb, worst: allDb.indexOf(errorDb) };
    if (best.errorDb < GOOD_ENOUGH_DB) break;
  }
  return best.biquad;
}
