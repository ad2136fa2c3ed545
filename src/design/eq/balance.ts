import { notice, type Notice } from '../../notice.ts';
import { mean } from '../../numeric/statistics.ts';
import { overlapOf, within } from '../../signal/grid.ts';
import { formatDb } from '../../wording.ts';
import { noiseOfMean, averageLevels, type SpatialAverage } from '../average.ts';
import { remembered } from './remembered.ts';

interface Balance {
  /** Each channel brought down to the quietest. */
  readonly matched: readonly SpatialAverage[];
  /** Their mean. */
  readonly overall: SpatialAverage;
  /** What the preset does of that. */
  readonly gainsDb: readonly number[];
  readonly notices: readonly Notice[];
}

/** More than this between left and right comes from the measuring, not from the loudspeakers. */
const MOST_TRIM_DB = 4;

export function shifted(average: SpatialAverage, byDb: number): SpatialAverage {
  const move = (levelDb: Float64Array): Float64Array => levelDb.map((db) => db + byDb);
  const { positionsDb, meanDb, broadDb, referenceDb } = average;
  return {
    ...average,
    positionsDb: positionsDb.map(move),
    meanDb: move(meanDb),
    broadDb: move(broadDb),
    referenceDb: referenceDb + byDb,
  };
}

function midbandLevelsDb(averages: readonly SpatialAverage[]): number[] {
  const sharedHz = overlapOf(averages.map(({ passbandHz }) => passbandHz));
  return averages.map(({ frequencyHz, meanDb, referenceDb }) => {
    const midband = within(frequencyHz, meanDb, overlapOf([sharedHz, [300, 5000]]));
    return midband.length > 0 ? mean(midband) : referenceDb;
  });
}

function meanOf(averages: readonly SpatialAverage[]): SpatialAverage {
  if (averages.length === 1) return averages[0]!;
  const { frequencyHz } = averages[0]!;
  const [meansDb, noises] = [averages.map(({ meanDb }) => meanDb), averages.map(({ noise }) => noise)];
  const weights = averages.map(() => 1);
  return {
    ...averageLevels(frequencyHz, meansDb, weights, noiseOfMean(frequencyHz, meansDb, noises)),
    isOfSeveralSeats: averages.every(({ isOfSeveralSeats }) => isOfSeveralSeats),
  };
}

export const balanceChannels = remembered((averages: readonly SpatialAverage[]): Balance => {
  const levelsDb = midbandLevelsDb(averages);
  const trimsDb = levelsDb.map((db) => Math.round(10 * (Math.min(...levelsDb) - db)) / 10 + 0);
  const matched = averages.map((average, k) => (trimsDb[k] === 0 ? average : shifted(average, trimsDb[k]!)));
  const overall = meanOf(matched);
  const imbalanceDb = -Math.min(...trimsDb);
  if (imbalanceDb <= MOST_TRIM_DB) return { matched, overall, gainsDb: trimsDb, notices: [] };
  const text = `The channels differ by ${formatDb(imbalanceDb)} in level, so only their shapes were matched. Measure both at one volume to match their levels too.`;
  return {
    matched,
    overall,
    gainsDb: trimsDb.map(() => 0),
    notices: [notice('channels-unbalanced', { imbalanceDb }, text)],
  };
});
