// The levels at which the series stops being valid, and at which the loudspeaker stops being clean.
import { dbToGain } from '../../signal/decibels.ts';
import { sharesAgree } from './distortion.ts';
import type { Motion, Series } from './motion.ts';

export const SERIES_ORDER = 5;

/** One set of tones at any level. A level is the RMS voltage of the lowest tone. */
export interface Trial {
  readonly series: Series;
  readonly integrate: (voltsRms: number) => Motion;
  readonly distortionOf: (motion: Motion) => number;
}

export interface Limits {
  /** As a share. */
  readonly distortion: number;
  readonly excursionMm: number;
  /** Of the curves. */
  readonly rangeMm: number;
  readonly voltsRms: number;
}

export interface Ceiling {
  readonly voltsRms: number;
  readonly limitedBy: 'distortion' | 'excursion' | 'amplifier';
}

/** The series is trusted where it agrees with itself cut two orders shorter, and stays within the curves. */
export function seriesHolds({ series, distortionOf }: Trial, voltsRms: number, rangeMm: number): boolean {
  const [whole, shorter] = [series(voltsRms), series(voltsRms, SERIES_ORDER - 2)];
  return whole.peakMm <= rangeMm && sharesAgree(distortionOf(whole), distortionOf(shorter));
}

/** The last level before `holds` first fails, climbing by 1 dB from 80 dB below the highest and then bisecting. */
function firstLimit(holds: (voltsRms: number) => boolean, mostVoltsRms: number): number {
  const at = (levelDb: number): number => mostVoltsRms * dbToGain(levelDb);
  let levelDb = -80;
  while (levelDb < 0 && holds(at(levelDb + 1))) levelDb++;
  for (let stepDb = 0.5; levelDb < 0 && stepDb > 0.005; stepDb /= 2) if (holds(at(levelDb + stepDb))) levelDb += stepDb;
  return at(levelDb);
}

/** The level up to which the series is valid. Two orders can agree and both be wrong, so integration has to confirm it. */
export function seriesReach(trial: Trial, { rangeMm, voltsRms }: Limits): number {
  const isConfirmed = (volts: number): boolean =>
    sharesAgree(trial.distortionOf(trial.series(volts)), trial.distortionOf(trial.integrate(volts)));
  let reach = firstLimit((volts) => seriesHolds(trial, volts, rangeMm), voltsRms);
  for (let run = 0; run < 30 && !isConfirmed(reach); run++) reach *= dbToGain(-0.5 - run / 10);
  return reach;
}

/** How far a motion goes towards each limit. 1 is at it. */
function strainOf({ distortionOf }: Trial, motion: Motion, limits: Limits): [distortion: number, excursion: number] {
  const distortion = distortionOf(motion) / limits.distortion;
  return [motion.isSteady ? distortion : Math.max(distortion, 2), motion.peakMm / limits.excursionMm];
}

export function seriesCeiling(trial: Trial, limits: Limits): number {
  return firstLimit((volts) => Math.max(...strainOf(trial, trial.series(volts), limits)) < 1, limits.voltsRms);
}

/** The series says where to look, which takes integration a few runs to confirm or correct to 0.1 %. */
export function cleanCeiling(trial: Trial, limits: Limits): Ceiling {
  const probe = (voltsRms: number): Ceiling & { excess: number } => {
    const [distortion, excursion] = strainOf(trial, trial.integrate(voltsRms), limits);
    const limitedBy = distortion > excursion ? 'distortion' : 'excursion';
    return { voltsRms, limitedBy, excess: Math.log(Math.max(distortion, excursion)) };
  };
  let last = probe(seriesCeiling(trial, limits));
  let [clean, strained] = last.excess > 0 ? [undefined, last] : [last, undefined];
  for (let run = 0; run < 40 && Math.abs(last.excess) > 1e-3; run++) {
    // Strain grows about as fast as the voltage, or faster, so a step of its own size usually passes the limit.
    let next = last.voltsRms * Math.exp(-Math.sign(last.excess) * Math.min(0.7, Math.abs(last.excess) * (1 + run)));
    if (clean && strained) {
      if (strained.voltsRms < 1.001 * clean.voltsRms)
        return { voltsRms: clean.voltsRms, limitedBy: strained.limitedBy };
      // Every third run halves the gap, in case the strain jumps within it.
      const share = run % 3 === 2 ? 0.5 : clean.excess / (clean.excess - strained.excess);
      next = clean.voltsRms * (strained.voltsRms / clean.voltsRms) ** share;
    } else if (clean?.voltsRms === limits.voltsRms) return { voltsRms: limits.voltsRms, limitedBy: 'amplifier' };
    last = probe(Math.min(next, limits.voltsRms));
    if (last.excess > 0) strained = last;
    else clean = last;
  }
  return { voltsRms: last.voltsRms, limitedBy: last.limitedBy };
}
