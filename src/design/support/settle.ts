// The search on all seats, in rounds. Between them, whatever breaks a promise gets a higher price.
import { BASS_BANDS_HZ } from '../../analyze/bass-figures.ts';
import { ramp } from '../../numeric/interpolate.ts';
import { dbToPower } from '../../signal/decibels.ts';
import { E, priceEarly, WEIGHTS } from './cost.ts';
import { BINS_HZ, causal, RATE_HZ, SIZE } from './grid.ts';
import { compare, longerBands, preEchoOverDb, type Comparison } from './judge.ts';
import { usedOfCeiling } from './limits.ts';
import type { Bass } from './problem.ts';
import { descend, dropIdlePaths, filtersIn, startSearch, supportOf, usedOfLimits, type Search } from './search.ts';
import { storedTaps, type Shaping } from './shaping.ts';

const MOST_MENDING_ROUNDS = 10;
/** The search keeps this far inside the budget, since other seats will differ a little. */
const PRE_ECHO_MARGIN_DB = 1;
const PRICES = { early: 100, ringing: E('RING', 3) };

/** The filters by which `bassFigures` judges, weighted as the rest of the cost is. */
const BAND_FILTERS = BASS_BANDS_HZ.map((centreHz) =>
  causal(BINS_HZ.map((hz, bin) => Math.sqrt(WEIGHTS[bin]! / (1 + 4 * (hz / centreHz - centreHz / hz) ** 4)) + 1e-5)),
);

/** Raises the prices where a seat rings longer or hears too much ahead. Returns whether any does. */
function priceFaults(search: Search, budgetDb: number, dearness: number): boolean {
  const { bass, hearings } = search;
  const faults = compare(bass, supportOf(search)).map((comparison) => {
    const { input, seat, before } = comparison;
    const { timeCosts } = hearings[input]!.listeners.find((one) => one.seat === seat)!;
    const directSeconds = seat.directSeconds[input]!;
    const overDb = preEchoOverDb(comparison, budgetDb) + PRE_ECHO_MARGIN_DB;
    if (overDb > 0) priceEarly(timeCosts[0]!, directSeconds, dearness * PRICES.early * dbToPower(Math.min(overDb, 15)));
    const longer = longerBands(comparison);
    for (const band of longer) {
      const filter = BAND_FILTERS[band]!;
      if (!timeCosts.some((one) => one.filter === filter)) timeCosts.push({ filter, prices: new Float64Array(SIZE) });
      const { prices } = timeCosts.find((one) => one.filter === filter)!;
      // From where the sound had fallen by 10 dB before.
      const [cycleSeconds, earlySeconds] = [1 / BASS_BANDS_HZ[band]!, before.bands[band]!.earlyDecaySeconds / 6];
      const to = (directSeconds + cycleSeconds / 2 + earlySeconds) * RATE_HZ;
      for (let n = 0; n < SIZE; n++)
        prices[n]! += dearness * PRICES.ringing * ramp(n, to - (earlySeconds * RATE_HZ) / 2, to);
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
  return faults.some(({ overDb, longer }) => overDb > 0 || longer.length > 0);
}

/** By input and supporter, at `BASS_RATE_HZ`. An idle path has none. */
export type SupportTaps = (Float64Array | undefined)[][];

/** All are lowered alike by what is still over a limit, since paths that cancel each other must keep their balance. */
function tapsOf(search: Search): SupportTaps {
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
  return taps.map((row) => row.map((one) => one?.map((tap) => tap / over)));
}

export function settle(
  bass: Bass,
  shapings: readonly Shaping[],
  { regularisation, preEchoDb, steps, rounds }: Record<'regularisation' | 'preEchoDb' | 'steps' | 'rounds', number>,
  onStep: (done: number) => void,
): SupportTaps {
  const search = startSearch(bass, shapings, bass.seats, regularisation);
  for (let round = 0; round < rounds + MOST_MENDING_ROUNDS; round++) {
    const mending = Math.max(0, round + 1 - rounds);
    descend(search, regularisation, steps, round >= rounds - 2 ? 1.5 : 1);
    onStep(Math.min(1, (round + 1) / (rounds + 2)));
    if (round === 1) dropIdlePaths(search);
    const hasFaults = round > 0 && priceFaults(search, preEchoDb, 2 ** mending);
    if (mending > 0 && !hasFaults && usedOfLimits(search) < 1) break;
  }
  return tapsOf(search);
}
