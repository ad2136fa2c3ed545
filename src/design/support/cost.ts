// What the search for support filters minimises, and its gradient. docs/support.md gives the reason for each term.
// A gradient by a spectrum holds the derivatives by its real and its imaginary parts.
import { ramp } from '../../numeric/interpolate.ts';
import { clamp, sumOf } from '../../numeric/statistics.ts';
import { dot, vectorOf } from '../../numeric/vectors.ts';
import {
  conjugate,
  copyInto,
  fft,
  inverseFft,
  multiply,
  multiplyInPlace,
  powerOf,
  type Spectrum,
} from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import { movingMean } from '../../signal/log-filters.ts';
import { addConjugateProduct, addProduct, addScaled, cleared } from '../fir/gain-limited/bins.ts';
import { AHEAD_FROM, BINS_HZ, causal, passedPower, RATE_HZ, silence, SIZE } from './grid.ts';
import { BASS_SHARES, earlyEndSeconds } from './judge.ts';
import { SUPPORT_HZ } from './options.ts';
import type { BassInput, BassSeat } from './problem.ts';

/** Against the level error, which counts as a squared error in pressure would. */
const PRICES = { late: 3, apart: 0.3 };
/** After the direct sound. Up to the first time the room is free, and from the second it has its full price. */
const LATE_SECONDS = { upper: [0.015, 0.07], deep: [0.05, 0.13] } as const;
/** Below this a few cycles take so long that the later times hold. */
const DEEP_HZ = 50;
/** Up to here the same bass on several inputs must add up. */
const TOGETHER_HZ = 120;
/** A dip is not chased below this share of the target's power. */
const DEEPEST = 0.01;

const perOctave = BINS_HZ.map((hz) => 1 / Math.max(hz, 25));
const perOctaveSum = sumOf(perOctave.filter((_, bin) => BINS_HZ[bin]! > 25 && BINS_HZ[bin]! < SUPPORT_HZ[1]));
/** By bin, so that each octave counts alike. Over the range of support they add up to 1. */
export const WEIGHTS = perOctave.map((weight) => weight / perOctaveSum);
/** The same, for what is heard: nothing is asked above the range. */
export const HEARD_WEIGHTS = WEIGHTS.map((weight, bin) => weight * BASS_SHARES[bin]!);

/** Twelfths of an octave, as shares of the bins. They pass the range, or a hole there would be a cheap way to ring less. */
const LEVEL_BANDS = Array.from(logGrid([20, 1.25 * SUPPORT_HZ[1]], 24), (hz) => {
  const [low, high] = [-1, 1].map((side) => (hz * 2 ** (side / 24)) / BINS_HZ[1]!) as [number, number];
  const first = Math.round(low);
  const covered = (k: number): number => Math.min(first + k + 0.5, high) - Math.max(first + k - 0.5, low);
  return { first, shares: vectorOf(Math.round(high) - first + 1, (k) => covered(k) / (high - low)) };
});

function inBands(values: Float64Array): Float64Array {
  const means = new Float64Array(LEVEL_BANDS.length);
  LEVEL_BANDS.forEach(({ first, shares }, band) => {
    for (let k = 0; k < shares.length; k++) means[band]! += shares[k]! * values[first + k]!;
  });
  return means;
}

/** The price of the energy at each time, behind a filter. */
export interface TimeCost {
  readonly filter: Spectrum;
  readonly prices: Float64Array;
}

/** Behind a filter, no more than a share of the energy may lie in each tail. A ratio cannot be met by playing less. */
export interface DecayCap {
  readonly filter: Spectrum;
  readonly tails: readonly { readonly inside: Float64Array; readonly share: number }[];
  readonly price: number;
}

/** One input at one seat. Its pressures are in units of the input's target. */
export interface Listener {
  readonly seat: BassSeat;
  readonly weight: number;
  readonly rest: Spectrum;
  /** For the upper bass and the deep bass. */
  readonly timeCosts: readonly TimeCost[];
  /** By band, where it has been seen to ring longer than before. */
  readonly decayCaps: Map<number, DecayCap>;
}

export interface Hearing {
  /** The unit of its pressures and its filters: the target's level. */
  readonly unit: number;
  readonly isMain: boolean;
  /** The minimum-phase response that it aims at. */
  readonly aim: Spectrum;
  readonly aimedPowers: Float64Array;
  /** By band, as a natural logarithm of power. The other prices pull the level down, so the aim is raised by as much. */
  readonly raises: Float64Array;
  readonly levelWeights: Float64Array;
  readonly listeners: readonly Listener[];
  /** Space for its pressure at one seat after another, and for the gradient by that. */
  readonly pressure: Spectrum;
  readonly gradient: Spectrum;
}

export const scaled = (spectrum: Spectrum, factor: number): Spectrum => addScaled(silence(), spectrum, factor);

/** Space to work in, since the cost is asked for hundreds of times. */
const WORK = {
  spectrum: silence(),
  gradient: silence(),
  common: silence(),
  byCommon: silence(),
  samples: new Float64Array(SIZE),
};

/** Adds to the prices of what comes more than the masked time ahead of the direct sound. */
export function priceEarly({ timeCosts }: Listener, directSeconds: number, price: number): void {
  const end = earlyEndSeconds(directSeconds) * RATE_HZ;
  for (const { prices } of timeCosts)
    for (let n = 0; n < SIZE; n++) prices[n]! += price * (n >= AHEAD_FROM ? 1 : ramp(n, end + 0.5, end - 1.5));
}

export function hearingOf({ aim, passed, isMain }: BassInput, input: number, seats: readonly BassSeat[]): Hearing {
  const inRange = aim.map((gain, bin) => HEARD_WEIGHTS[bin]! * gain ** 2);
  const unit = Math.sqrt(sumOf(inRange) / sumOf(passed.map((share, bin) => HEARD_WEIGHTS[bin]! * share ** 2)));
  const gains = aim.map((gain) => gain / unit + 1e-3);
  // A target that lifts the bass must not make its ringing count for more.
  const tilt = (bin: number): number => (aim[bin]! > 0 ? (unit * passed[bin]!) / aim[bin]! : 1);
  const filterOf = (shareAt: (hz: number) => number): Spectrum =>
    causal(BINS_HZ.map((hz, bin) => Math.sqrt(HEARD_WEIGHTS[bin]! * shareAt(hz)) * Math.min(10, tilt(bin)) + 1e-5));
  const parts = [
    { filter: filterOf((hz) => passedPower(DEEP_HZ, hz, 2)), lateSeconds: LATE_SECONDS.upper },
    {
      filter: filterOf((hz) => passedPower(hz, DEEP_HZ, 2) * passedPower(SUPPORT_HZ[0], hz, 1)),
      lateSeconds: LATE_SECONDS.deep,
    },
  ];
  const total = sumOf(seats.map(({ weight }) => weight));
  const listeners = seats.map((seat): Listener => {
    const timeCosts = parts.map(({ filter, lateSeconds: [from, to] }): TimeCost => {
      const share = (n: number): number => clamp((n / RATE_HZ - seat.directSeconds[input]! - from) / (to - from), 0, 1);
      return { filter, prices: vectorOf(SIZE, (n) => PRICES.late * share(n) ** 2) };
    });
    return {
      seat,
      weight: seat.weight / total,
      rest: scaled(seat.rest[input]!, 1 / unit),
      timeCosts,
      decayCaps: new Map(),
    };
  });
  return {
    unit,
    isMain,
    aim: causal(gains),
    aimedPowers: inBands(gains.map((gain) => gain * gain)),
    raises: new Float64Array(LEVEL_BANDS.length),
    // LFE uses three times as much of every limit, so it would be the first to be lowered for them.
    levelWeights: inBands(passed).map((share) => ((isMain ? 1 : 3) * share ** 2) / (4 * LEVEL_BANDS.length)),
    listeners,
    pressure: silence(),
    gradient: silence(),
  };
}

/** By band, the natural logarithm of the power over that which is aimed at. */
function levelErrors({ aimedPowers }: Hearing, { re, im }: Spectrum): Float64Array {
  const powers = WORK.samples;
  for (let bin = 0; bin < re.length; bin++) powers[bin] = re[bin]! * re[bin]! + im[bin]! * im[bin]!;
  const errors = inBands(powers);
  for (let band = 0; band < errors.length; band++)
    errors[band] = Math.log(errors[band]! / aimedPowers[band]! + DEEPEST);
  return errors;
}

/** The phase is free, which is most of what this gains over a least-squares inverse. */
function addLevelCost(hearing: Hearing, weight: number): number {
  const { pressure, gradient } = hearing;
  const errors = levelErrors(hearing, pressure);
  let cost = 0;
  LEVEL_BANDS.forEach(({ first, shares }, band) => {
    const [error, price] = [errors[band]! - hearing.raises[band]!, weight * hearing.levelWeights[band]!];
    cost += price * error * error;
    const slope = (4 * price * error) / (Math.exp(errors[band]!) * hearing.aimedPowers[band]!);
    for (let k = 0; k < shares.length; k++) {
      gradient.re[first + k]! += slope * shares[k]! * pressure.re[first + k]!;
      gradient.im[first + k]! += slope * shares[k]! * pressure.im[first + k]!;
    }
  });
  return cost;
}

function addTimeCost({ pressure, gradient }: Hearing, { filter, prices }: TimeCost, weight: number): number {
  const samples = inverseFft(multiplyInPlace(copyInto(WORK.spectrum, pressure), filter), WORK.samples);
  let cost = 0;
  for (let n = 0; n < SIZE; n++) {
    cost += prices[n]! * samples[n]! * samples[n]!;
    samples[n]! *= prices[n]!;
  }
  addConjugateProduct(gradient, filter, fft(samples, SIZE, WORK.spectrum), 2 * weight);
  // Half the size makes a sum over time of one over the bins.
  return (weight * cost * SIZE) / 2;
}

function addDecayCost({ pressure, gradient }: Hearing, { filter, tails, price }: DecayCap, weight: number): number {
  const samples = inverseFft(multiply(pressure, filter));
  const energies = vectorOf(SIZE, (n) => samples[n]! ** 2);
  const [whole, slopes] = [sumOf(energies), new Float64Array(SIZE)];
  const costs = tails.map(({ inside, share }) => {
    const tail = dot(inside, energies);
    const over = Math.max(0, Math.log(tail / (share * whole)));
    for (let n = 0; n < SIZE; n++) slopes[n]! += over * samples[n]! * (inside[n]! / tail - 1 / whole);
    return over * over;
  });
  addConjugateProduct(gradient, filter, fft(slopes, SIZE, WORK.spectrum), (8 * weight * price) / SIZE);
  return weight * price * sumOf(costs);
}

/** Adds Σ price · |value|² by the bins, and returns it. */
export function addPowerCost(
  gradient: Spectrum,
  { re, im }: Spectrum,
  prices: Float64Array,
  weight: number = 1,
): number {
  let cost = 0;
  for (let bin = 0; bin < re.length; bin++) {
    const price = weight * prices[bin]!;
    cost += price * (re[bin]! * re[bin]! + im[bin]! * im[bin]!);
    gradient.re[bin]! += 2 * price * re[bin]!;
    gradient.im[bin]! += 2 * price * im[bin]!;
  }
  return cost;
}

const APART_PRICES = WEIGHTS.map((weight, bin) => PRICES.apart * weight * passedPower(BINS_HZ[bin]!, TOGETHER_HZ, 3));

/** By input, its aim over that of the first main one, or nothing if there is no such input. */
export function relativeAims(hearings: readonly Hearing[]): Spectrum[] {
  const first = hearings.find(({ isMain }) => isMain)?.aim;
  if (!first || hearings.length < 2) return [];
  const power = powerOf(first);
  return hearings.map(({ aim }) => {
    const { re, im } = multiply(aim, conjugate(first));
    return { re: re.map((value, bin) => value / power[bin]!), im: im.map((value, bin) => value / power[bin]!) };
  });
}

/** With a free phase each input would find its own, and the same bass on left and right could cancel. */
function addApartCost(hearings: readonly Hearing[], aims: readonly Spectrum[], weight: number): number {
  const mains = hearings.filter(({ isMain }) => isMain);
  const [common, byCommon] = [cleared(WORK.common), cleared(WORK.byCommon)];
  for (const { pressure } of mains) addScaled(common, pressure, 1 / mains.length);
  const costs = aims.map((aim, input) => {
    const [apart, byApart] = [copyInto(WORK.spectrum, hearings[input]!.pressure), cleared(WORK.gradient)];
    addProduct(apart, aim, common, -1);
    const cost = addPowerCost(byApart, apart, APART_PRICES, weight);
    addScaled(hearings[input]!.gradient, byApart);
    addConjugateProduct(byCommon, aim, byApart, -1);
    return cost;
  });
  for (const { gradient } of mains) addScaled(gradient, byCommon, 1 / mains.length);
  return sumOf(costs);
}

export function pressureAt({ seat, rest }: Listener, paths: readonly Spectrum[], into: Spectrum = silence()): Spectrum {
  copyInto(into, rest);
  paths.forEach((path, k) => addProduct(into, path, seat.responses[k]!));
  return into;
}

/** Beyond 3 dB a level that is too low is the limits' doing. */
const RAISE = { most: 0.7, bands: 6 };

/** Raises the aim by what the level still lacks, over half an octave and all seats. */
export function raiseAim(hearing: Hearing, paths: readonly Spectrum[]): void {
  const lacking = new Float64Array(LEVEL_BANDS.length);
  for (const listener of hearing.listeners)
    levelErrors(hearing, pressureAt(listener, paths)).forEach(
      (error, band) => (lacking[band]! -= listener.weight * error),
    );
  movingMean(lacking, RAISE.bands).forEach((more, band) => {
    hearing.raises[band] = clamp(hearing.raises[band]! + more, 0, RAISE.most);
  });
}

/** The cost of what the seats hear, for whole paths by input and supporter. Its gradient is added to `gradients`. */
export function addSeatCosts(
  gradients: readonly (readonly Spectrum[])[],
  paths: readonly (readonly Spectrum[])[],
  hearings: readonly Hearing[],
  aims: readonly Spectrum[],
): number {
  let cost = 0;
  hearings[0]!.listeners.forEach(({ seat, weight }, k) => {
    hearings.forEach((hearing, input) => {
      const listener = hearing.listeners[k]!;
      pressureAt(listener, paths[input]!, hearing.pressure);
      cleared(hearing.gradient);
      cost += addLevelCost(hearing, weight);
      for (const one of listener.timeCosts) cost += addTimeCost(hearing, one, weight);
      for (const one of listener.decayCaps.values()) cost += addDecayCost(hearing, one, weight);
    });
    cost += addApartCost(hearings, aims, weight);
    hearings.forEach(({ gradient }, input) =>
      seat.responses.forEach((response, l) => addConjugateProduct(gradients[input]![l]!, response, gradient)),
    );
  });
  return cost;
}
