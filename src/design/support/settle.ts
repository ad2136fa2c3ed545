// The search on all seats, in rounds. Between them, whatever breaks a promise gets a higher price.
import { BASS_BANDS_HZ } from '../../analyze/bass-figures.ts';
import { ramp } from '../../numeric/interpolate.ts';
import { indexOfMax, sumOf } from '../../numeric/statistics.ts';
import { vectorOf } from '../../numeric/vectors.ts';
import { dbToPower } from '../../signal/decibels.ts';
import { inverseFft, multiply } from '../../signal/fft.ts';
import { priceEarly, type DecayCap } from './cost.ts';
import { BINS_HZ, causal, RATE_HZ, silence, SIZE } from './grid.ts';
import {
  advantageDb,
  allowedSeconds,
  BASS_FILTER,
  compare,
  leadOverDb,
  longerBands,
  preEchoOverDb,
  type Comparison,
} from './judge.ts';
import { usedOfCeiling } from './limits.ts';
import type { Bass } from './problem.ts';
import {
  adapt,
  descend,
  dropIdlePaths,
  filtersIn,
  supportOf,
  tightenLimits,
  usedOfLimits,
  type Search,
} from './search.ts';
import { storedSpectrum, storedTaps, type Shaping } from './shaping.ts';
import { startSearch } from './start.ts';

const MOST_MENDING_ROUNDS = 10;
/** Lowering all support by this factor leaves less than −30 dB of what it cancels. */
const HARMLESS_OVER = 1.03;
/** The search keeps this far inside the budget, since other seats will differ a little. */
const PRE_ECHO_MARGIN_DB = 2;
const DECAY_MARGIN_DB = 0.3;
/** A band gets a price from this share of its time on. */
const NEAR = 0.95;
const PRICES = { early: 50, ringing: 0.05 };

/** The filters by which `bassFigures` judges. */
const BAND_FILTERS = BASS_BANDS_HZ.map((centreHz) =>
  causal(BINS_HZ.map((hz) => (1 + 4 * (hz / centreHz - centreHz / hz) ** 4) ** -0.5 + 1e-5)),
);

/** The band has to fall by 10 and by 20 dB in the times that it took before, from where it now begins to fall. */
function decayCap({ before, after }: Comparison, band: number, price: number): DecayCap {
  const energies = inverseFft(multiply(after.bass, BAND_FILTERS[band]!)).map((value) => value * value);
  let [start, rest] = [0, (1 - dbToPower(-1)) * sumOf(energies)];
  while (rest > energies[start]!) rest -= energies[start++]!;
  const [to10, to20] = allowedSeconds(before.bands[band]!);
  const tail = (seconds: number, db: number): DecayCap['tails'][number] => {
    const from = start + seconds * RATE_HZ;
    return { inside: vectorOf(SIZE, (n) => ramp(n, from - 2, from + 2)), share: dbToPower(db - DECAY_MARGIN_DB) };
  };
  const tails = [tail(NEAR * to10, -11), tail(NEAR * to20, -21)];
  return { filter: multiply(BASS_FILTER, BAND_FILTERS[band]!), tails, price };
}

/** Raises the prices where a seat is near to ringing longer, or to hearing too much ahead. */
function priceFaults(search: Search, budgetDb: number): void {
  for (const comparison of compare(search.bass, supportOf(search))) {
    const { input, seat } = comparison;
    const listener = search.hearings[input]!.listeners.find((one) => one.seat === seat)!;
    const overDb = leadOverDb(comparison, budgetDb) + PRE_ECHO_MARGIN_DB;
    if (overDb > 0) priceEarly(listener, seat.directSeconds[input]!, PRICES.early * dbToPower(Math.min(overDb, 15)));
    for (const band of longerBands(comparison, NEAR)) {
      const price = 3 * (listener.decayCaps.get(band)?.price ?? PRICES.ringing);
      listener.decayCaps.set(band, decayCap(comparison, band, price));
    }
  }
}

/** By input and supporter, at `BASS_RATE_HZ`. An idle path has none. */
export type SupportTaps = (Float64Array | undefined)[][];

/** All are lowered alike by what is still over a limit, since paths that cancel each other must keep their balance. */
function tapsOf(search: Search): { taps: SupportTaps; over: number } {
  const { bass, shapings, hearings, idle, free } = search;
  const taps = filtersIn(search, free).map((filters, input) =>
    filters.map((one, k) => (idle[input]![k] ? undefined : storedTaps(shapings[k]!, one, hearings[input]!.unit))),
  );
  const used = bass.supporters.map((one, k) =>
    usedOfCeiling(
      one,
      taps.flatMap((row) => (row[k] ? [row[k]] : [])),
    ),
  );
  const over = Math.max(1, ...used, usedOfLimits(search));
  return { taps: taps.map((row) => row.map((one) => one?.map((tap) => tap / over))), over };
}

export interface Settled {
  readonly taps: SupportTaps;
  /** Of those very taps. */
  readonly comparisons: readonly Comparison[];
  /** No seat rings longer, and the pre-echo is within its budget or no larger than before. */
  readonly holds: boolean;
  /** A subwoofer that led before still leads by more than the budget. */
  readonly leads: boolean;
}

export function settle(
  bass: Bass,
  shapings: readonly Shaping[],
  { regularisation, preEchoDb, steps, rounds }: Record<'regularisation' | 'preEchoDb' | 'steps' | 'rounds', number>,
  onStep: (done: number) => void,
): Settled {
  const search = startSearch(bass, shapings, bass.seats, regularisation);
  for (let round = 0; round < rounds; round++) {
    descend(search, regularisation, steps);
    if (round === 1) dropIdlePaths(search);
    if (round < rounds - 1) adapt(search);
    if (round > 0) priceFaults(search, preEchoDb);
    onStep((round + 1) / (rounds + 3));
  }
  const found: Settled[] = [];
  while (found.length < MOST_MENDING_ROUNDS) {
    tightenLimits(search, found.length < 4 ? 2 : 1);
    descend(search, regularisation, steps);
    const { taps, over } = tapsOf(search);
    const comparisons = compare(
      bass,
      taps.map((row) => row.map((one) => (one ? storedSpectrum(one) : silence()))),
    );
    const holds = comparisons.every((one) => longerBands(one).length === 0 && preEchoOverDb(one, preEchoDb) <= 0);
    const leads = comparisons.some((one) => leadOverDb(one, preEchoDb) > 0);
    found.push({ taps, comparisons, holds, leads });
    if (holds && !leads && over < HARMLESS_OVER) break;
    priceFaults(search, preEchoDb);
    onStep((rounds + Math.min(3, found.length)) / (rounds + 3));
  }
  const sound = found.filter(({ holds }) => holds);
  const kept = sound.some(({ leads }) => !leads) ? sound.filter(({ leads }) => !leads) : sound;
  return kept[indexOfMax(kept.map(({ comparisons }) => advantageDb(comparisons)))] ?? found.at(-1)!;
}
