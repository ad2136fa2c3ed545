// One search for the support of all inputs, on some of the seats: its state, its cost and its steps.
import { minimiseLimitedBfgs, type Slope } from '../../numeric/quasi-newton.ts';
import { sumOf } from '../../numeric/statistics.ts';
import { dot, plus, vectorOf } from '../../numeric/vectors.ts';
import { conjugate, copyInto, fft, inverseFft, multiplyInPlace, powerOf, type Spectrum } from '../../signal/fft.ts';
import { addProduct, addScaled, cleared, copyOf, scaleBins, type BinMatrix } from '../fir/gain-limited/bins.ts';
import { applyToFilters, withPenalty, type Filters, type ToeplitzSystem } from '../fir/gain-limited/toeplitz.ts';
import { addPowerCost, addSeatCosts, HEARD_WEIGHTS, raiseAim, scaled, type Hearing } from './cost.ts';
import { BINS_HZ, RATE_HZ, silence, SIZE } from './grid.ts';
import { addLimitCost, restrain, tighten, usedShares, type Column, type JointLimit } from './limits.ts';
import type { Bass } from './problem.ts';
import { FREE_TAPS, type Shaping } from './shaping.ts';

/** Seats differ more with frequency, so the regularisation rises with its square from here. */
const REGULARISED_FROM_HZ = { flat: 30, unit: 80 };
/** Added to the guiding matrix, whose diagonal is about 1, for the curvature of the terms that it lacks. */
const GUIDE_FLOOR = 0.1;
/** A price below this share of a supporter's own power changes little. */
const LEAST_FELT = 0.02;

/** Its arrays change as it goes. Filters and paths are by input and then by supporter, in the unit of the input. */
export interface Search {
  readonly bass: Bass;
  readonly shapings: readonly Shaping[];
  readonly hearings: readonly Hearing[];
  readonly aims: readonly Spectrum[];
  readonly given: readonly (readonly Spectrum[])[];
  readonly limits: readonly JointLimit[];
  /** The error that warmer air would bring, between each two supporters. */
  readonly warming: BinMatrix;
  /** The least squares' equations, without the limits. */
  readonly system: ToeplitzSystem;
  /** Paths that are left out. */
  readonly idle: boolean[][];
  limitPrice: number;
  /** All free taps in a row. */
  free: Float64Array;
}

export function filtersIn({ hearings, shapings }: Pick<Search, 'hearings' | 'shapings'>, all: Float64Array): Filters[] {
  const at = (input: number, k: number): number => (input * shapings.length + k) * FREE_TAPS;
  return hearings.map((_, input) => shapings.map((_, k) => all.subarray(at(input, k), at(input, k + 1))));
}

function ridgeOf({ power }: Shaping, regularisation: number): Float64Array {
  const { flat, unit } = REGULARISED_FROM_HZ;
  return power.map(
    (one, bin) => regularisation * one * HEARD_WEIGHTS[bin]! * (Math.max(flat, BINS_HZ[bin]!) / unit) ** 2,
  );
}

/** By supporter, the prices of the power of its support and of its whole paths. */
export function powerPrices(
  { shapings, limits }: Search,
  regularisation: number,
): Record<JointLimit['of'], Float64Array>[] {
  return shapings.map((shaping, k) => {
    const own = (of: JointLimit['of']): Float64Array =>
      limits.find((one) => one.supporter === k && one.of === of)!.prices;
    return {
      support: plus(shaping.outsidePrices, own('support')),
      paths: plus(ridgeOf(shaping, regularisation), own('paths')),
    };
  });
}

/** The least squares' equations with those prices. */
export function pricedSystem(search: Search, regularisation: number, floor: number): ToeplitzSystem {
  const penalties = powerPrices(search, regularisation).map(({ support, paths }, k) =>
    powerOf(search.shapings[k]!.filter).map((power, bin) => floor + power * (support[bin]! + paths[bin]!)),
  );
  return withPenalty(search.system, penalties, FREE_TAPS);
}

export function restrainAll(search: Search, pace: number): void {
  const spectra = spectraOf(search, search.free);
  for (const limit of search.limits) {
    const { power, outsidePrices } = search.shapings[limit.supporter]!;
    const felt = power.map(
      (one, bin) => LEAST_FELT * one * HEARD_WEIGHTS[bin]! + (limit.of === 'support' ? outsidePrices[bin]! : 0),
    );
    restrain(limit, columnOf(search, spectra, limit), felt, pace);
  }
}

type Spectra = Readonly<Record<JointLimit['of'], Spectrum[][]>>;

const spaceFor = ({ given }: Search): Spectrum[][] => given.map((row) => row.map(silence));

export function spectraOf(
  search: Search,
  free: Float64Array,
  into: Spectra = { support: spaceFor(search), paths: spaceFor(search) },
): Spectra {
  filtersIn(search, free).forEach((filters, input) =>
    filters.forEach((taps, k) => {
      const support = multiplyInPlace(fft(taps, SIZE, into.support[input]![k]), search.shapings[k]!.filter);
      addScaled(copyInto(into.paths[input]![k]!, support), search.given[input]![k]!);
    }),
  );
  return into;
}

const columnOf = ({ hearings }: Search, spectra: Spectra, { of, supporter }: JointLimit): Column => ({
  spectra: spectra[of].map((row) => row[supporter]!),
  units: hearings.map(({ unit }) => unit),
});

export function costOf(search: Search, regularisation: number): (free: Float64Array) => Slope {
  const { shapings, hearings, aims, limits, warming, idle, limitPrice } = search;
  const prices = powerPrices(search, regularisation);
  // The inverse transform counts every bin twice but the first and the last.
  const counts = BINS_HZ.map((_, bin) => (bin % (SIZE / 2) === 0 ? SIZE : SIZE / 2));
  const backwards = shapings.map(({ filter }) => scaleBins(copyOf(conjugate(filter)), counts));
  const [spectra, gradients, image] = [
    { support: spaceFor(search), paths: spaceFor(search) },
    spaceFor(search),
    silence(),
  ];
  return (free) => {
    spectraOf(search, free, spectra);
    gradients.flat().forEach(cleared);
    let value = addSeatCosts(gradients, spectra.paths, hearings, aims);
    spectra.paths.forEach((paths, input) => {
      warming.forEach((row, k) => {
        cleared(image);
        row.forEach((entry, l) => addProduct(image, entry, paths[l]!));
        const [path, gradient] = [paths[k]!, addScaled(gradients[input]![k]!, image, 2)];
        value += dot(path.re, image.re) + dot(path.im, image.im) + addPowerCost(gradient, path, prices[k]!.paths);
        value += addPowerCost(gradient, spectra.support[input]![k]!, prices[k]!.support);
      });
    });
    for (const limit of limits) {
      const column = gradients.map((row) => row[limit.supporter]!);
      value += addLimitCost(column, limit, columnOf(search, spectra, limit), limitPrice);
    }
    const gradient = new Float64Array(free.length);
    filtersIn(search, gradient).forEach((filters, input) =>
      filters.forEach((taps, k) => {
        if (!idle[input]![k]) inverseFft(multiplyInPlace(gradients[input]![k]!, backwards[k]!), taps);
      }),
    );
    return { value, gradient };
  };
}

/** Late taps make late sound, whose price adds to the curvature. */
function lateDamping({ delayMs }: Bass): Float64Array {
  const fromSeconds = Math.max(0, delayMs / 1000) + 0.02;
  return vectorOf(FREE_TAPS, (n) => (1 + 2 * Math.min(1, Math.max(0, n / RATE_HZ - fromSeconds) / 0.06) ** 2) ** -0.5);
}

export function descend(search: Search, regularisation: number, steps: number): void {
  const damping = lateDamping(search.bass);
  const guide = pricedSystem(search, regularisation, GUIDE_FLOOR).preconditioner;
  const guided = (gradient: Float64Array): Float64Array => {
    const heading = new Float64Array(gradient.length);
    const headings = filtersIn(search, heading);
    filtersIn(search, gradient).forEach((filters, input) => {
      const damped = filters.map((taps) => vectorOf(FREE_TAPS, (n) => taps[n]! * damping[n]!));
      applyToFilters(guide, damped).forEach((taps, k) => {
        const into = headings[input]![k]!;
        if (!search.idle[input]![k]) for (let n = 0; n < FREE_TAPS; n++) into[n] = (taps[n]! * damping[n]!) / SIZE;
      });
    });
    return heading;
  };
  search.free = minimiseLimitedBfgs(costOf(search, regularisation), search.free, guided, steps);
}

/** Between rounds, moves the limits' thresholds and multiplies their price. */
export function tightenLimits(search: Search, dearer: number): void {
  const spectra = spectraOf(search, search.free);
  for (const limit of search.limits) tighten(limit, columnOf(search, spectra, limit), 1 / dearer);
  search.limitPrice *= dearer;
}

/** Between early rounds, also the smooth prices and the aim follow what was found. */
export function adapt(search: Search): void {
  tightenLimits(search, 1);
  const { paths } = spectraOf(search, search.free);
  search.hearings.forEach((hearing, input) => raiseAim(hearing, paths[input]!));
  restrainAll(search, 1);
}

/** The largest share of any limit that is used. */
export function usedOfLimits(search: Search): number {
  const spectra = spectraOf(search, search.free);
  return Math.max(...search.limits.flatMap((limit) => [...usedShares(limit, columnOf(search, spectra, limit))]));
}

/** The support so far, as true gains. */
export function supportOf(search: Search): Spectrum[][] {
  return spectraOf(search, search.free).support.map((row, input) =>
    row.map((one) => scaled(one, search.hearings[input]!.unit)),
  );
}

/** A path whose sound lies this far below the target does nothing that the others cannot take over. */
const IDLE_POWER = 0.003;

export function dropIdlePaths(search: Search): void {
  const filters = filtersIn(search, search.free);
  spectraOf(search, search.free).support.forEach((row, input) =>
    row.forEach((one, k) => {
      const { power } = search.shapings[k]!;
      if (sumOf(powerOf(one).map((own, bin) => own * power[bin]! * HEARD_WEIGHTS[bin]!)) > IDLE_POWER) return;
      search.idle[input]![k] = true;
      filters[input]![k]!.fill(0);
    }),
  );
}
