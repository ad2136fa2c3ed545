// Where a search for support starts: the multichannel least squares of Schneider and Habets, under limits that hold for
// all inputs together. Its matrix also guides the steps that follow.
import { fft, inverseFft, multiply, powerOf, type Spectrum } from '../../signal/fft.ts';
import { windowMean } from '../../signal/smoothing.ts';
import { chainResponse } from '../../system/response.ts';
import { addConjugateProduct, addScaled, copyOf, scaleBins, type BinVector } from '../fir/gain-limited/bins.ts';
import { crossOf, gramOf } from '../fir/gain-limited/problem.ts';
import { firstTaps, solveToeplitz, toeplitzSystem } from '../fir/gain-limited/toeplitz.ts';
import { HEARD_WEIGHTS, hearingOf, pressureAt, priceEarly, relativeAims, scaled } from './cost.ts';
import { AHEAD_FROM, BINS_HZ, RATE_HZ, silence, SIZE } from './grid.ts';
import { jointLimits } from './limits.ts';
import type { Bass, BassSeat } from './problem.ts';
import { filtersIn, powerPrices, pricedSystem, restrainAll, spectraOf, type Search } from './search.ts';
import { FREE_TAPS, type Shaping } from './shaping.ts';

/** Sound travels this much faster in air that is 3 °C warmer, and the room's modes rise with it. */
const WARMER = 0.005;
const FIRST_PRICES = { limit: 1, early: 30 };
/** Each round solves in so many steps, and then moves the limits' prices by this power of their overshoot. */
const START = { rounds: 5, steps: 5, pace: 2 };

/** The change of a response for that change of the air: its reflections come sooner, the later the more. */
function warmedBy(response: Spectrum, directSeconds: number): Spectrum {
  const moved = inverseFft(response).map((value, n) => (n < AHEAD_FROM ? value * (n / RATE_HZ - directSeconds) : 0));
  return scaleBins(
    fft(moved, SIZE),
    BINS_HZ.map((hz) => 2 * Math.PI * hz * WARMER),
  );
}

/**
 * The phase, smoothed over an octave, by which all inputs at all seats lag their direct sound. Keeping it takes no effort.
 * A start at another phase can leave a hole that no later step closes.
 */
function commonTurn(search: Search, direct: readonly BinVector[]): Spectrum {
  const [sum, { paths }] = [silence(), spectraOf(search, search.free)];
  search.hearings.forEach(({ listeners }, input) =>
    listeners.forEach((one, k) =>
      addConjugateProduct(sum, direct[input]![k]!, pressureAt(one, paths[input]!), one.weight),
    ),
  );
  const smooth = (values: Float64Array): Float64Array => BINS_HZ.map((hz) => windowMean(BINS_HZ, values, hz, 1));
  const turn = { re: smooth(sum.re), im: smooth(sum.im) };
  return scaleBins(
    turn,
    powerOf(turn).map((power) => 1 / (Math.sqrt(power) + 1e-30)),
  );
}

/** Starts from the filters that bring each seat nearest to the direct sound alone, within the limits. */
export function startSearch(
  bass: Bass,
  shapings: readonly Shaping[],
  seats: readonly BassSeat[],
  regularisation: number,
): Search {
  const hearings = bass.inputs.map((one, input) => hearingOf(one, input, seats));
  const given = bass.inputs.map(({ paths }, input) => paths.map((path) => scaled(path, 1 / hearings[input]!.unit)));
  const weights = hearings[0]!.listeners.map(({ weight }) => HEARD_WEIGHTS.map((one) => weight * one));
  const shaped = seats.map(({ responses }) => responses.map((one, k) => multiply(one, shapings[k]!.filter)));
  const gram = gramOf(shaped, weights);
  const warmed = seats.map(({ responses, directSeconds }) =>
    responses.map((one) => warmedBy(one, Math.min(...directSeconds) - Math.max(0, bass.delayMs / 1000))),
  );
  const search: Search = {
    ...{ bass, shapings, hearings, given },
    aims: relativeAims(hearings),
    limits: jointLimits(bass),
    warming: gramOf(warmed, weights),
    system: toeplitzSystem(gram, FREE_TAPS),
    idle: given.map((paths) => paths.map(() => false)),
    limitPrice: FIRST_PRICES.limit,
    free: new Float64Array(hearings.length * shapings.length * FREE_TAPS),
  };
  const direct = hearings.map(({ aim, listeners }, input) =>
    listeners.map((listener) => {
      const directSeconds = listener.seat.directSeconds[input]!;
      priceEarly(listener, directSeconds, FIRST_PRICES.early);
      return multiply(aim, chainResponse({ delayMs: 1000 * directSeconds }, BINS_HZ, RATE_HZ));
    }),
  );
  for (let round = 0; round < START.rounds; round++) {
    if (round > 0) restrainAll(search, START.pace);
    const [system, prices] = [pricedSystem(search, regularisation, 0), powerPrices(search, regularisation)];
    const turn = commonTurn(search, direct);
    filtersIn(search, search.free).forEach((filters, input) => {
      const missing = hearings[input]!.listeners.map((listener, k) =>
        addScaled(multiply(direct[input]![k]!, turn), pressureAt(listener, given[input]!), -1),
      );
      const right = crossOf(shaped, weights, missing).map((cross, k) => {
        const priced = copyOf(cross);
        addConjugateProduct(priced, shapings[k]!.filter, scaleBins(copyOf(given[input]![k]!), prices[k]!.paths), -1);
        return firstTaps(priced, FREE_TAPS);
      });
      const solved = solveToeplitz(system, right, filters, { slack: 0, mostSteps: START.steps });
      solved.filters.forEach((taps, k) => filters[k]!.set(taps));
    });
  }
  return search;
}
