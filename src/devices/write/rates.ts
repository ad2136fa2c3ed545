// The same bands at another rate. Near half the rate the bilinear transform squeezes a band, so that the same frequency,
// gain and Q give another curve. Where that would be heard, the bands are moved until they give the old one.
import { hasGain, hasQ, type Filter } from '../../filters/band.ts';
import { bandsLevelDb, type Biquad } from '../../filters/biquad.ts';
import type { Device } from '../../filters/device.ts';
import { presetAtRate } from '../../filters/preset.ts';
import { minimiseSquares } from '../../numeric/marquardt.ts';
import { clamp, maxOf, peakIndex, peakOf, roundTo } from '../../numeric/statistics.ts';
import { dbToGain } from '../../signal/decibels.ts';
import { logGrid } from '../../signal/grid.ts';
import { AUDIBLE_DB, describeDifference, type Difference } from './accuracy.ts';
import { MUSIC_RATES_HZ } from './convolvers.ts';
import { mapFilters, outputsOf, type Content } from './format.ts';
import { beyondDevice } from './limits.ts';

/** A fit that is this close gets no further band. */
const CLOSE_DB = 0.15;
/** A band below this share of the lower rate has the same shape at both. */
const LOW_SHARE = 1 / 50;
const MOST_ADDED = 2;
/** How strongly a band is held near its old setting, against the error in dB at one frequency. */
const PULL = 0.1;

export function gridBetween(...ratesHz: number[]): Float64Array {
  return logGrid([20, Math.min(20_000, 0.45 * Math.min(...ratesHz))], 96);
}

/** Raw coefficients through their analogue prototype, exact at the filter's own frequency. Others need no change. */
function rawAtRate(filter: Filter, toHz: number): Filter {
  const { type, biquad, frequencyHz, sampleRateHz: fromHz } = filter;
  if (type !== 'biquad' || !biquad || !fromHz || fromHz === toHz) return filter;
  const angle = Math.PI * clamp(frequencyHz, 1, 0.48 * Math.min(fromHz, toHz));
  const ratio = Math.tan(angle / toHz) / Math.tan(angle / fromHz);
  // z⁻¹ becomes the all-pass (z⁻¹ − c) / (1 − c z⁻¹), which keeps the poles inside the unit circle.
  const c = (1 - ratio) / (1 + ratio);
  const [b0, b1, b2, a1, a2] = biquad;
  const mapped = (p0: number, p1: number, p2: number): number[] =>
    b2 === 0 && a2 === 0
      ? [p0 - c * p1, p1 - c * p0, 0]
      : [p0 - c * p1 + c * c * p2, (1 + c * c) * p1 - 2 * c * (p0 + p2), c * c * p0 - c * p1 + p2];
  const [a0, ...poles] = mapped(1, a1, a2);
  const scaled = [...mapped(b0, b1, b2), ...poles].map((value) => value / a0!);
  return { ...filter, sampleRateHz: toHz, biquad: scaled as unknown as Biquad };
}

/** For a program that follows the rate of the music, and would skip or misplay coefficients for another. Its own first. */
export function rawAtEveryRate(filter: Filter): Filter[] {
  return [...new Set([filter.sampleRateHz!, ...MUSIC_RATES_HZ])].map((rateHz) => rawAtRate(filter, rateHz));
}

/** How far other filters at the new rate are from these. A stop band counts only by what it lets through. */
function missesOf(
  filters: readonly Filter[],
  fromHz: number,
  toHz: number,
  gridHz: Float64Array,
): (others: readonly Filter[]) => Float64Array {
  const wantedDb = bandsLevelDb(filters, gridHz, fromHz);
  const passes = filters.filter(({ type }) => !hasGain(type));
  const passedDb = bandsLevelDb(passes, gridHz, fromHz);
  const topDb = Math.min(0, maxOf(passedDb));
  const shares = passedDb.map((db) => Math.min(1, dbToGain(db - topDb)));
  return (others) => bandsLevelDb(others, gridHz, toHz).map((db, i) => shares[i]! * (db - wantedDb[i]!));
}

interface Fit {
  readonly missesDb: (filters: readonly Filter[]) => Float64Array;
  readonly topHz: number;
  readonly device: Device;
}

/** Moves only peaks and shelves, so that a crossover or a protective high-pass stays where it is. */
function fitted(start: readonly Filter[], isFree: (filter: Filter) => boolean, fit: Fit): Filter[] {
  const { missesDb, topHz, device } = fit;
  const free = start.filter(isFree);
  const within = (value: number, { min, max } = { min: -60, max: 60 }): number => clamp(value, min, max);
  const at = (point: Float64Array): Filter[] =>
    start.map((filter) => {
      const k = 3 * free.indexOf(filter);
      if (k < 0) return filter;
      const { type, frequencyHz, q, gainDb } = filter;
      const qs = type === 'peak' ? device.q : (device.shelfQ ?? device.q);
      return {
        type,
        frequencyHz: Math.min(frequencyHz * Math.exp(point[k]!), topHz),
        q: hasQ(type) ? within(q * Math.exp(point[k + 1]!), (!device.qConvention && qs) || { min: 0.1, max: 60 }) : q,
        gainDb: within(gainDb + 5 * point[k + 2]!, device.gainDb),
      };
    });
  const residuals = (point: Float64Array): Float64Array =>
    Float64Array.of(...missesDb(at(point)), ...point.map((value) => PULL * value));
  const { point } = minimiseSquares(residuals, new Float64Array(3 * free.length), { mostSteps: 30, tolerance: 1e-3 });
  return at(point).map((one, k) =>
    isFree(start[k]!)
      ? { ...one, frequencyHz: roundTo(one.frequencyHz, 1), q: roundTo(one.q, 3), gainDb: roundTo(one.gainDb, 2) }
      : one,
  );
}

/** How far a preset at another rate is from the original, in its worst output. */
export function rateDifference(original: Content, other: Content): Difference {
  const [fromHz, toHz] = [original.sampleRateHz, other.sampleRateHz];
  const [gridHz, others] = [gridBetween(fromHz, toHz), outputsOf(other)];
  return outputsOf(original)
    .map(({ filters }, k) => missesOf(filters, fromHz, toHz, gridHz)(others[k]!.filters))
    .map((missesDb) => ({ db: peakOf(missesDb), atHz: gridHz[peakIndex(missesDb)]! }))
    .reduce((worst, one) => (one.db > worst.db ? one : worst));
}

/** With the same frequency, gain and Q, which is what a program does with a file when the rate changes. */
export function unfittedAtRate(preset: Content, toHz: number): Content {
  const carried = mapFilters(preset, (filters) => filters.map((filter) => rawAtRate(filter, toHz)));
  return presetAtRate(carried, toHz);
}

/**
 * The preset with its own curve at another rate, and whether its bands had to change for that.
 * @throws EvenroomError if they cannot give that curve there.
 */
export function fittedAtRate(preset: Content, toHz: number, device: Device): [Content, isFitted: boolean] {
  const [fromHz, plain] = [preset.sampleRateHz, unfittedAtRate(preset, toHz)];
  if (fromHz === toHz || rateDifference(preset, plain).db <= AUDIBLE_DB) return [plain, false];
  const gridHz = gridBetween(fromHz, toHz).filter((_, i, { length }) => (length - 1 - i) % 4 === 0);
  const topHz = Math.min(0.49 * toHz, device.frequencyHz?.max ?? Infinity);
  const isFree = ({ type, frequencyHz }: Filter): boolean =>
    hasGain(type) && frequencyHz > LOW_SHARE * Math.min(fromHz, toHz);
  let spare = (device.bands ?? Infinity) - Math.max(...outputsOf(preset).map(({ filters }) => filters.length));
  const fitList = (filters: readonly Filter[], mostAdded: number): Filter[] => {
    const fit = { missesDb: missesOf(filters, fromHz, toHz, gridHz), topHz, device };
    const errorDb = (found: readonly Filter[]): number => peakOf(fit.missesDb(found));
    let found = filters.map((filter) => rawAtRate(filter, toHz));
    if (errorDb(found) > CLOSE_DB && found.some(isFree)) found = fitted(found, isFree, fit);
    while (errorDb(found) > CLOSE_DB && found.length < filters.length + mostAdded) {
      const missesDb = fit.missesDb(found);
      const worst = peakIndex(missesDb);
      const added: Filter = { type: 'peak', frequencyHz: gridHz[worst]!, q: 2, gainDb: -missesDb[worst]! };
      found = fitted([...found, added], (one) => one === added || isFree(one), fit);
    }
    return found;
  };
  const filters = fitList(preset.filters, Math.min(MOST_ADDED, spare));
  spare -= filters.length - preset.filters.length;
  const channels = preset.channels?.map((one) => ({
    ...one,
    filters: fitList(one.filters, Math.min(MOST_ADDED, spare)),
  }));
  const found = presetAtRate({ ...preset, filters, ...(channels && { channels }) }, toHz);
  const left = rateDifference(preset, found);
  if (left.db <= AUDIBLE_DB) return [found, true];
  throw beyondDevice(`These bands are for ${fromHz} Hz. At ${toHz} Hz their best fit ${describeDifference(left)}.`);
}
