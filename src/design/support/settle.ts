// The search on all seats, in rounds. Between them, whatever breaks a promise gets a higher price.
import { BASS_BANDS_HZ } from '../../analyze/bass-figures.ts';
import { ramp } from '../../numeric/interpolate.ts';
import { indexOfMax } from '../../numeric/statistics.ts';
import { dbToPower } from '../../signal/decibels.ts';
import { E, priceEarly, WEIGHTS } from './cost.ts';
import { BINS_HZ, causal, RATE_HZ, silence, SIZE } from './grid.ts';
import { advantageDb, compare, longerBands, preEchoOverDb, type Comparison } from './judge.ts';
import { usedOfCeiling } from './limits.ts';
import type { Bass } from './problem.ts';
import {
  adapt,
  descend,
  dropIdlePaths,
  filtersIn,
  startSearch,
  supportOf,
  tightenLimits,
  usedOfLimits,
  type Search,
} from './search.ts';
import { storedSpectrum, storedTaps, type Shaping } from './shaping.ts';

const MOST_MENDING_ROUNDS = 10;
/** Lowering all support by this factor leaves less than −30 dB of what it cancels. */
const HARMLESS_OVER = 1.03;
/** The search keeps this far inside the budget, since other seats will differ a little. */
const PRE_ECHO_MARGIN_DB = 2;
const PRICES = { early: 50, ringing: E('RING', 3) };

/** The filters by which `bassFigures` judges, weighted as the rest of the cost is. */
const BAND_FILTERS = BASS_BANDS_HZ.map((centreHz) =>
  causal(BINS_HZ.map((hz, bin) => Math.sqrt(WEIGHTS[bin]! / (1 + 4 * (hz / centreHz - centreHz / hz) ** 4)) + 1e-5)),
);

/** Raises the prices where a seat is near to ringing longer, or to hearing too much ahead. */
function priceFaults(search: Search, budgetDb: number): void {
  const { bass, hearings } = search;
  const faults = compare(bass, supportOf(search)).map((comparison) => {
    const { input, seat, before } = comparison;
    const { timeCosts } = hearings[input]!.listeners.find((one) => one.seat === seat)!;
    const directSeconds = seat.directSeconds[input]!;
    const overDb = preEchoOverDb(comparison, budgetDb) + PRE_ECHO_MARGIN_DB;
    if (overDb > 0) priceEarly(timeCosts[0]!, directSeconds, PRICES.early * dbToPower(Math.min(overDb, 15)));
    const longer = longerBands(comparison, 0.5);
    for (const band of longer) {
      const filter = BAND_FILTERS[band]!;
      if (!timeCosts.some((one) => one.filter === filter)) timeCosts.push({ filter, prices: new Float64Array(SIZE) });
      const { prices } = timeCosts.find((one) => one.filter === filter)!;
      // From where the sound had fallen by 10 dB before.
      const [cycleSeconds, earlySeconds] = [1 / BASS_BANDS_HZ[band]!, before.bands[band]!.earlyDecaySeconds / 6];
      const to = (directSeconds + cycleSeconds / 2 + earlySeconds) * RATE_HZ;
      for (let n = 0; n < SIZE; n++) prices[n]! += PRICES.ringing * ramp(n, to - (earlySeconds * RATE_HZ) / 2, to);
    }
    return { overDb, longer };
  });
  if (E('V', 0))
    console.log(
      'early',
      faults.filter((f) => f.overDb > 0).length,
      Math.max(...faults.map((f) => f.overDb)).toFixed(1),
      'longer',
      faults.flatMap((f) => f.longer).join(''),
      'limits',
      usedOfLimits(search).toFixed(3),
    );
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
  if (E('V', 0)) console.log('used', used.map((u) => u.toFixed(2)).join(' '), over);
  return { taps: taps.map((row) => row.map((one) => one?.map((tap) => tap / over))), over };
}

export interface Settled {
  readonly taps: SupportTaps;
  /** Of those very taps. */
  readonly comparisons: readonly Comparison[];
  /** No seat rings longer, and the pre-echo is within its budget. */
  readonly holds: boolean;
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
    tightenLimits(search, found.length < 4 ? E('DEAR', 2) : 1);
    descend(search, regularisation, steps);
    const { taps, over } = tapsOf(search);
    const comparisons = compare(
      bass,
      taps.map((row) => row.map((one) => (one ? storedSpectrum(one) : silence()))),
    );
    const holds = comparisons.every((one) => longerBands(one).length === 0 && preEchoOverDb(one, preEchoDb) <= 0);
    found.push({ taps, comparisons, holds });
    if (holds && over < HARMLESS_OVER) break;
    priceFaults(search, preEchoDb);
    onStep((rounds + Math.min(3, found.length)) / (rounds + 3));
  }
  const kept = found.filter(({ holds }) => holds);
  return kept[indexOfMax(kept.map(({ comparisons }) => advantageDb(comparisons)))] ?? found.at(-1)!;
}
