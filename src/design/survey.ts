import { badOption } from '../errors.ts';
import { maxOf, mean, median } from '../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../signal/decibels.ts';
import { logGrid, overlapOf, spanOf, within } from '../signal/grid.ts';
import { movingMean } from '../signal/log-filters.ts';
import { powerMeanDb, smoothedLevelDb, toCurve } from '../signal/response.ts';
import type { Smoothing } from '../signal/smoothing.ts';
import type { Curve, MeasuredResponse, Range } from '../signal/types.ts';
import { formatHz } from '../wording.ts';

export const POINTS_PER_OCTAVE = 48;

/** One microphone position of a loudspeaker. */
export interface Position {
  readonly response: MeasuredResponse;
  /** How much it counts against the others. Default 1. */
  readonly weight?: number;
}

/** The positions of one channel on the design's grid, and what can be told from them before there is a target. */
export interface Survey {
  readonly frequencyHz: Float64Array;
  /** Each moved to the level of their mean, so that a near seat does not outvote a far one. */
  readonly positionsDb: readonly Float64Array[];
  /** They add up to 1. */
  readonly weights: readonly number[];
  readonly meanDb: Float64Array;
  /** The mean, smoothed over an octave. */
  readonly broadDb: Float64Array;
  /** The level of the midband, or of a subwoofer's or tweeter's own band. */
  readonly referenceDb: number;
  /** Between the loudspeaker's roll-offs. */
  readonly passbandHz: Range;
}

const WIDEST_HZ: Range = [10, 24_000];
/** Both keep weighted sums of powers finite. A search among costs that are not numbers would never end. */
const MOST_WEIGHT = 1e9;
const HIGHEST_DB = 1000;

function checkedCurve({ response, weight = 1 }: Position): Curve {
  const values = response.kind === 'curve' ? [response.frequencyHz, response.levelDb] : [response.samples];
  if (values.some((array) => array.length === 0 || !array.every(Number.isFinite))) {
    throw badOption('A measurement is empty or holds values that are not finite numbers. Measure or export it again.');
  }
  if (!(weight > 0)) {
    throw badOption(`A position has the weight ${weight}. Give a number above 0, or leave that position out.`);
  }
  if (weight > MOST_WEIGHT) throw badOption(`A position has the weight ${weight}. Give ${MOST_WEIGHT} at most.`);
  const curve = toCurve(response);
  const { frequencyHz, levelDb } = curve;
  if (frequencyHz.length !== levelDb.length || !frequencyHz.every((hz, i) => hz > (frequencyHz[i - 1] ?? 0))) {
    throw badOption(
      'A curve needs one level for each frequency, and frequencies that rise from above 0 Hz. Sort it first.',
    );
  }
  if (maxOf(levelDb) > HIGHEST_DB) {
    throw badOption(`A measurement rises above ${HIGHEST_DB} dB, so it is no level. Give a curve in decibels.`);
  }
  return curve;
}

/** A grid over what all the curves cover. It passes through `anchorHz`, so that a range can start exactly. */
function designGrid(curves: readonly Curve[], sampleRateHz: number, anchorHz: number): Float64Array {
  const [lowHz, highHz] = overlapOf([...curves.map(spanOf), WIDEST_HZ, [0, 0.49 * sampleRateHz]]);
  if (!(highHz > 1.25 * lowHz)) {
    const spans = [...new Set(curves.map((curve) => spanOf(curve).map(formatHz).join(' to ')))].join(', ');
    throw badOption(
      `The measurements (${spans}) share too few audible frequencies for an EQ. Use positions of one loudspeaker, measured over its whole range.`,
    );
  }
  const steps = Math.ceil(POINTS_PER_OCTAVE * Math.log2(lowHz / anchorHz) - 1e-4);
  return logGrid([anchorHz * 2 ** (steps / POINTS_PER_OCTAVE), highHz * (1 + 1e-6)], POINTS_PER_OCTAVE);
}

export function powerSmoothedDb(levelDb: Float64Array, octaves: number): Float64Array {
  return movingMean(levelDb.map(dbToPower), Math.round((octaves * POINTS_PER_OCTAVE) / 2)).map(powerToDb);
}

/** How far below the reference a loudspeaker counts as rolled off. In a room the treble falls by nature. */
const ROLL_OFF_DB = { bass: 6, treble: 14 };

function findPassband(
  frequencyHz: Float64Array,
  meanDb: Float64Array,
  broadDb: Float64Array,
): Pick<Survey, 'referenceDb' | 'passbandHz'> {
  const thirdDb = powerSmoothedDb(meanDb, 1 / 3);
  const midband = within(frequencyHz, thirdDb, [200, 2000]);
  const topDb = maxOf(broadDb);
  const hasMidband = midband.length >= 2 * POINTS_PER_OCTAVE && median(midband) > topDb - 20;
  const referenceDb = hasMidband ? median(midband) : topDb - 4;
  // A single room mode can lift a third of an octave well below where the loudspeaker gives out, but not a whole one.
  const low = thirdDb.findIndex(
    (db, i) => db >= referenceDb - ROLL_OFF_DB.bass && broadDb[i]! >= referenceDb - ROLL_OFF_DB.bass - 2,
  );
  const high = thirdDb.findLastIndex((db) => db >= referenceDb - (hasMidband ? ROLL_OFF_DB.treble : ROLL_OFF_DB.bass));
  return { referenceDb, passbandHz: [frequencyHz[Math.max(0, low)]!, frequencyHz.at(high)!] };
}

/** For levels that are on a design grid already. */
export function surveyLevels(
  frequencyHz: Float64Array,
  levelsDb: readonly Float64Array[],
  rawWeights: readonly number[],
): Survey {
  const total = rawWeights.reduce((sum, weight) => sum + weight, 0);
  const weights = rawWeights.map((weight) => weight / total);
  const roughDb = powerMeanDb(levelsDb, weights);
  const roughBroadDb = powerSmoothedDb(roughDb, 1);
  const rough = findPassband(frequencyHz, roughDb, roughBroadDb);
  if (levelsDb.length === 1)
    return { frequencyHz, positionsDb: levelsDb, weights, meanDb: roughDb, broadDb: roughBroadDb, ...rough };

  const levels = levelsDb.map((levelDb) => mean(within(frequencyHz, levelDb, rough.passbandHz)));
  const common = levels.reduce((sum, level, k) => sum + weights[k]! * level, 0);
  const positionsDb = levelsDb.map((levelDb, k) => levelDb.map((db) => db + common - levels[k]!));
  const meanDb = powerMeanDb(positionsDb, weights);
  const broadDb = powerSmoothedDb(meanDb, 1);
  return { frequencyHz, positionsDb, weights, meanDb, broadDb, ...findPassband(frequencyHz, meanDb, broadDb) };
}

export interface SurveyOptions {
  readonly smoothing: Smoothing;
  readonly sampleRateHz: number;
  readonly rangeHz?: Range;
}

/** One survey for each channel, all on the same grid. */
export function surveyChannels(channels: readonly (readonly Position[])[], options: SurveyOptions): Survey[] {
  if (channels.length === 0 || channels.some((positions) => positions.length === 0)) {
    throw badOption('There is nothing to equalize. Give at least one measurement for each channel.');
  }
  const curves = channels.map((positions) => positions.map(checkedCurve));
  const frequencyHz = designGrid(curves.flat(), options.sampleRateHz, options.rangeHz?.[0] ?? 20);
  return channels.map((positions, channel) =>
    surveyLevels(
      frequencyHz,
      curves[channel]!.map((curve) => smoothedLevelDb(curve, options.smoothing, frequencyHz)),
      positions.map(({ weight = 1 }) => weight),
    ),
  );
}
