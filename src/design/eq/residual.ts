// How far a response lies from the target, without and with bands.
import type { Band } from '../../filters/band.ts';
import { bandsLevelDb } from '../../filters/biquad.ts';
import { rms, standardDeviation } from '../../numeric/statistics.ts';
import { overlapOf, within } from '../../signal/grid.ts';
import { movingMean } from '../../signal/log-filters.ts';
import { POINTS_PER_OCTAVE } from '../survey.ts';
import type { Brief, ChannelBrief } from './brief.ts';
import { errorMeasures, type ErrorMeasures } from './measures.ts';

/** How far a level lies above the target once the bands act on it, on the design's grid. */
export function residualDb(
  { aim, overall, settings }: Brief,
  levelDb: Float64Array,
  bands: readonly Band[],
): Float64Array {
  return bandsLevelDb(bands, overall.frequencyHz, settings.sampleRateHz).map(
    (db, i) => db + levelDb[i]! - aim.targetDb[i]!,
  );
}

/** The rms distance from the target inside the range, whatever the overall level. */
export function errorDb(brief: Brief, levelDb: Float64Array, bands: readonly Band[]): number {
  return standardDeviation(within(brief.overall.frequencyHz, residualDb(brief, levelDb, bands), brief.aim.rangeHz));
}

/** The literature's measures of the same distance, whatever the overall level. */
export function measuresOf({ aim, settings }: Brief, { survey }: ChannelBrief, bands: readonly Band[]): ErrorMeasures {
  const { frequencyHz, meanDb: responseDb } = survey;
  return errorMeasures({ ...aim, sampleRateHz: settings.sampleRateHz, frequencyHz, responseDb, gainDb: 'free' }, bands);
}

/** The rms difference between left and right above 300 Hz, in thirds of an octave. */
export function mismatchDb(brief: Brief, bands: readonly (readonly Band[])[], gainsDb: readonly number[]): number {
  const [left, right] = brief.channels.map(({ survey, gainDb }, k) =>
    residualDb(brief, survey.meanDb, bands[k]!).map((db) => db - gainDb + gainsDb[k]!),
  );
  const differenceDb = movingMean(
    left!.map((db, i) => db - right![i]!),
    POINTS_PER_OCTAVE / 6,
  );
  const { rangeHz } = brief.aim;
  return rms(
    within(brief.overall.frequencyHz, differenceDb, rangeHz[1] > 600 ? overlapOf([rangeHz, [300, Infinity]]) : rangeHz),
  );
}
