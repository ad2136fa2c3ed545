// Tells a headphone's curve from a loudspeaker's, a raw one from a compensated one, and which of them a target is for.
import { interpolateLog } from '../numeric/interpolate.ts';
import { mean, rms } from '../numeric/statistics.ts';
import { logGrid, within } from '../signal/grid.ts';
import type { Range } from '../signal/types.ts';
import type { SpatialAverage } from './average.ts';
import { EAR_TARGETS, isEarShape } from './ear-targets.ts';
import type { TargetSettings } from './target.ts';

const MIDRANGE_HZ: Range = [400, 1000];
const RESONANCE_HZ: Range = [2200, 4500];
const BASS_HZ: Range = [30, 60];
/** Over the midrange. Raw headphones have the first or more. Only an ear has the second, whatever the bass does. */
const RISE_DB = { least: 3, sure: 5 };
/** Down to 24 Hz. Loudspeakers in free field lose more, and a leaking headphone less. */
const MOST_FALL_DB = { fromMidrange: 15, lastOctave: 11 };
/** An ear simulator is specified up to here (IEC 60318-4). */
export const EAR_SIMULATOR_HZ = 10_000;

/** Not a number where the curve does not reach, and every comparison then fails. */
const levelDb = ({ frequencyHz, broadDb }: SpatialAverage, rangeHz: Range): number =>
  mean(within(frequencyHz, broadDb, rangeHz));

const overMidrangeDb = (average: SpatialAverage, rangeHz: Range): number =>
  levelDb(average, rangeHz) - levelDb(average, MIDRANGE_HZ);

function rippleDb({ frequencyHz, meanDb, broadDb }: SpatialAverage, rangeHz: Range): number {
  const detailDb = meanDb.map((db, i) => db - broadDb[i]!);
  return rms(within(frequencyHz, detailDb, rangeHz));
}

/** It has neither a room's ripple nor a driver's high-pass. */
const mayBeHeadphone = (average: SpatialAverage): boolean => !average.highpassHz && rippleDb(average, [100, 1000]) < 1;

/**
 * A headphone on an ear simulator shows the ear canal's resonance, but neither a room's ripple nor the bass roll-off of
 * a loudspeaker in free field. One that lacks the resonance is not recognised.
 */
export function isAtTheEar(average: SpatialAverage): boolean {
  return (
    overMidrangeDb(average, RESONANCE_HZ) > RISE_DB.least &&
    overMidrangeDb(average, BASS_HZ) > -6 &&
    mayBeHeadphone(average)
  );
}

/** It reaches as deep and as smoothly as a headphone does, without the ear's rise. A very dull raw one does so too. */
export function lacksEarGain(average: SpatialAverage): boolean {
  if (!(overMidrangeDb(average, RESONANCE_HZ) <= RISE_DB.least && mayBeHeadphone(average))) return false;
  const partDb = (rangeHz: Range): number => mean(within(average.frequencyHz, average.meanDb, rangeHz));
  const deepestDb = partDb([20, 28]);
  return (
    partDb(MIDRANGE_HZ) - deepestDb < MOST_FALL_DB.fromMidrange &&
    partDb([40, 56]) - deepestDb < MOST_FALL_DB.lastOctave &&
    rippleDb(average, [30, 100]) < 1.2
  );
}

/** Where no target speaks of a headphone, the ear simulator's resonances in the treble must show as well. */
export function seemsCompensated(average: SpatialAverage): boolean {
  return lacksEarGain(average) && rippleDb(average, [5000, 14_000]) > 1;
}

/** A curve of fewer points was drawn, and so is what the user means. */
const LEAST_IMPORTED_POINTS = 20;

export const isImported = ({ points = [] }: TargetSettings): boolean => points.length >= LEAST_IMPORTED_POINTS;

/** Whether it is made for a raw headphone. An imported curve is if it has the ear's hump, and no tweeter's high-pass. */
export function hasEarGain(target: TargetSettings): boolean {
  if (isEarShape(target.shape) && EAR_TARGETS[target.shape].hasEarGain) return true;
  if (!isImported(target)) return false;
  const [pointsHz, pointsDb] = [target.points!.map(([hz]) => hz), target.points!.map(([, db]) => db)];
  const partDb = (rangeHz: Range): number =>
    mean(logGrid(rangeHz, 12).map((hz) => interpolateLog(pointsHz, pointsDb, hz)));
  const [midrangeDb, resonanceDb] = [partDb(MIDRANGE_HZ), partDb(RESONANCE_HZ)];
  return (
    resonanceDb > midrangeDb + RISE_DB.sure &&
    resonanceDb > partDb([10_000, 16_000]) &&
    partDb(BASS_HZ) > midrangeDb - 6
  );
}

export const isForHeadphones = (target: TargetSettings): boolean => isEarShape(target.shape) || hasEarGain(target);

/** Whether a target for headphones suits this curve. */
export function suitsCurve(target: TargetSettings, average: SpatialAverage): boolean {
  if (!hasEarGain(target)) return mayBeHeadphone(average);
  // An open earbud has the ear's rise and no bass.
  return isAtTheEar(average) || (overMidrangeDb(average, RESONANCE_HZ) > RISE_DB.sure && mayBeHeadphone(average));
}

/** By its curve, or by the target that was chosen for it. */
export function isHeadphone(average: SpatialAverage, target: TargetSettings = {}): boolean {
  return isAtTheEar(average) || target.confirmed === true || (isForHeadphones(target) && suitsCurve(target, average));
}

const deepByAverage = new WeakMap<SpatialAverage, boolean>();

/**
 * A headphone that plays the lowest octave needs little excursion for it, and so may be boosted there as no loudspeaker
 * may. It is asked at each frequency, so the answer is kept.
 */
export function isDeepHeadphone(average: SpatialAverage): boolean {
  if (!deepByAverage.has(average))
    deepByAverage.set(average, average.passbandHz[0] < 25 && (isAtTheEar(average) || seemsCompensated(average)));
  return deepByAverage.get(average)!;
}
