// Eq. 4 on a dense grid, by the alternating direction method of multipliers (ADMM). Its multipliers give a lower
// bound on the error by Lagrange duality, so it knows how far it is from the optimum and stops when that is near.
import { maxOf } from '../../../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../../../signal/decibels.ts';
import { emptySpectrum, fft, nextFastSize, powerOf, sizeOf, type Spectrum } from '../../../signal/fft.ts';
import { movingMean } from '../../../signal/log-filters.ts';
import { circleMean, scaleBins } from './bins.ts';
import { ceilingGains, type NormalEquations } from './problem.ts';
import {
  applyToFilters,
  firstTaps,
  innerProduct,
  plusScaled,
  solveToeplitz,
  toeplitzSystem,
  withPenalty,
  type Filters,
} from './toeplitz.ts';

export interface ExactOptions {
  /** Stop this near the optimum. Default 0.04. */
  readonly toleranceDb?: number;
  /** Or when no more than this is left to gain, relative to what is desired. Default −80. */
  readonly negligibleDb?: number;
  /** Points around the circle for each tap, at which the ceiling holds. Default 16: between them, within 0.05 dB. */
  readonly gridDensity?: number;
  /** Default 600. Filters that stop here hold the ceiling too, and `gapDb` says what they miss. */
  readonly mostIterations?: number;
  readonly onProgress?: (fraction: number) => void;
}

export interface GainLimitedDesign {
  /** The taps of each loudspeaker. */
  readonly filters: Filters;
  /** The error, regularisation included, relative to what is desired. */
  readonly errorDb: number;
  /** No filters under the ceiling have an error lower by more than this. */
  readonly gapDb: number;
  readonly iterations: number;
}

const RELAXATION = 1.7;
const STEPS_PER_ROUND = 12;
const REPAIRS = 3;
/** Looser solves make the multipliers noisy, which costs more iterations than it saves. */
const INNER_STOP = { slack: 0, share: 0.002, mostSteps: 30 };
/** ADMM's penalty follows the error's own curvature, and grows where the ceiling binds. */
const PENALTY = { curvature: 1, multiplier: 4 };

/** One loudspeaker's constraint: its spectrum held under the ceiling, and the force that holds it there. */
interface Split {
  readonly ceiling: Float64Array;
  readonly held: Spectrum;
  readonly force: Spectrum;
}

const blurred = (values: Float64Array, radius: number): Float64Array => movingMean(movingMean(values, radius), radius);

/** Updates the split from the taps, and returns its pull on the next ones. */
function project(
  { ceiling, held, force }: Split,
  taps: Float64Array,
  penalty: Float64Array,
  relaxation: number,
): Float64Array {
  const pull = fft(taps, sizeOf(held));
  for (let bin = 0; bin < ceiling.length; bin++) {
    const rho = penalty[bin]!;
    const re = held.re[bin]! + relaxation * (pull.re[bin]! - held.re[bin]!) + force.re[bin]! / rho;
    const im = held.im[bin]! + relaxation * (pull.im[bin]! - held.im[bin]!) + force.im[bin]! / rho;
    const kept = Math.min(1, ceiling[bin]! / Math.sqrt(re * re + im * im));
    held.re[bin] = kept * re;
    held.im[bin] = kept * im;
    force.re[bin] = rho * (1 - kept) * re;
    force.im[bin] = rho * (1 - kept) * im;
    pull.re[bin] = rho * (2 * kept - 1) * re;
    pull.im[bin] = rho * (2 * kept - 1) * im;
  }
  return firstTaps(pull, taps.length);
}

/** In each bin, the largest share by which any loudspeaker is over its ceiling. */
function overshoot(spectra: readonly Spectrum[], ceilings: readonly Float64Array[]): Float64Array {
  const shares = new Float64Array(ceilings[0]!.length);
  spectra.forEach(({ re, im }, k) => {
    const ceiling = ceilings[k]!;
    for (let bin = 0; bin < re.length; bin++) {
      shares[bin] = Math.max(shares[bin]!, Math.sqrt(re[bin]! ** 2 + im[bin]! ** 2) / ceiling[bin]! - 1);
    }
  });
  return shares;
}

/**
 * Lowers the gain around each overshoot, widely enough for the taps to follow, and then all of it by what is left.
 * All filters are lowered alike, because loudspeakers that cancel each other must keep their balance.
 */
function underCeiling(start: Filters, ceilings: readonly Float64Array[], size: number): Filters {
  const taps = start[0]!.length;
  const radius = Math.round(size / taps);
  let best = { filters: start, most: Infinity };
  for (let filters = start, round = 0; ; round++) {
    const spectra = filters.map((samples) => fft(samples, size));
    const shares = overshoot(spectra, ceilings);
    const most = maxOf(shares);
    if (!(most < best.most)) break;
    best = { filters, most };
    if (most < 1e-5 || round === REPAIRS) break;
    const widened = new Float64Array(shares.length);
    shares.forEach((share, bin) => {
      if (share === 0 || share < shares[bin - 1]! || share < shares[bin + 1]!) return;
      const end = Math.min(shares.length - 1, bin + 2 * radius);
      for (let at = Math.max(0, bin - 2 * radius); at <= end; at++) widened[at] = Math.max(widened[at]!, share);
    });
    const factors = blurred(widened, radius).map((share) => 1 / (1 + share));
    filters = spectra.map((spectrum) => firstTaps(scaleBins(spectrum, factors), taps));
  }
  return best.filters.map((samples) => samples.map((value) => value / (1 + best.most)));
}

/** Continues from any filters, whether or not they hold the ceiling. */
export function solveExactly(
  equations: NormalEquations,
  start: Filters,
  options: ExactOptions = {},
): GainLimitedDesign {
  const { toleranceDb = 0.04, negligibleDb = -80, gridDensity = 16, mostIterations = 600, onProgress } = options;
  const { taps, energy } = equations;
  const size = nextFastSize(gridDensity * taps);
  const ceilings = ceilingGains(equations, size);
  const system = toeplitzSystem(equations.gram, taps);
  const right = equations.cross.map((spectrum) => firstTaps(spectrum, taps));
  const errorOf = (filters: Filters, { exact } = system): number =>
    energy + innerProduct(filters, plusScaled(applyToFilters(exact, filters), -2, right));

  const first = underCeiling(start, ceilings, size);
  let best = { filters: first, error: errorOf(first) };
  let [bound, iterations] = [0, 0];
  const allowed = (): number => best.error * (1 - dbToPower(-toleranceDb)) + energy * dbToPower(negligibleDb);
  const isNear = (): boolean => best.error - bound <= allowed();
  const offer = (candidate: Filters): void => {
    const filters = underCeiling(candidate, ceilings, size);
    const error = errorOf(filters);
    if (error < best.error) best = { filters, error };
  };
  /** The least of error + Σ λ (gain² − ceiling²) over all filters lies below the optimum, for any λ ≥ 0. */
  const raiseBound = (from: Filters, multipliers?: Float64Array[]): Filters => {
    const penalised = multipliers ? withPenalty(system, multipliers, taps) : system;
    const { filters, slack } = solveToeplitz(penalised, right, from, { slack: 1e-4 * allowed(), mostSteps: 300 });
    const paid = (multipliers ?? []).map((values, k) =>
      circleMean(values.map((value, bin) => value && value * ceilings[k]![bin]! ** 2)),
    );
    // The slack is only an estimate, so it counts many times over.
    bound = Math.max(bound, errorOf(filters, penalised) - paid.reduce((sum, part) => sum + part, 0) - 30 * slack);
    return filters;
  };
  const result = (): GainLimitedDesign => ({
    filters: best.filters,
    errorDb: powerToDb(Math.max(0, best.error) / energy),
    gapDb: Math.max(0, powerToDb(best.error) - powerToDb(bound)),
    iterations,
  });

  if (!isNear()) offer(raiseBound(start));
  if (isNear()) return result();

  const splits = ceilings.map((ceiling) => ({ ceiling, held: emptySpectrum(size), force: emptySpectrum(size) }));
  // What moving one loudspeaker costs when the others may make up for it.
  const curvatures = system.preconditioner.map((row, k) => {
    const { re } = row[k]!;
    return ceilings[k]!.map((_, bin) => 1 / re[Math.round((2 * bin * (re.length - 1)) / size)]!);
  });
  let multipliers: Float64Array[] = ceilings.map((ceiling) => new Float64Array(ceiling.length));
  let filters = start;
  const firstGap = best.error - bound;
  while (!isNear() && iterations < mostIterations) {
    const penalties = multipliers.map((values, k) =>
      blurred(values, gridDensity).map(
        (value, bin) => PENALTY.curvature * curvatures[k]![bin]! + PENALTY.multiplier * value,
      ),
    );
    const penalised = withPenalty(system, penalties, taps);
    for (let step = 0; step < STEPS_PER_ROUND; step++, iterations++) {
      const pulls = splits.map((split, k) => project(split, filters[k]!, penalties[k]!, step > 0 ? RELAXATION : 1));
      filters = solveToeplitz(penalised, plusScaled(right, 1, pulls), filters, INNER_STOP).filters;
    }
    multipliers = splits.map(({ force, ceiling }) =>
      powerOf(force).map((power, bin) => Math.sqrt(power) / ceiling[bin]!),
    );
    offer(filters);
    raiseBound(filters, multipliers);
    const closed = Math.log(firstGap / Math.max(allowed(), best.error - bound)) / Math.log(firstGap / allowed());
    onProgress?.(Math.min(1, Math.max(closed, iterations / mostIterations)));
  }
  return result();
}
