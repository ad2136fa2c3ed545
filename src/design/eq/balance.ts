import { mean } from '../../numeric/statistics.ts';
import { overlapOf, within } from '../../signal/grid.ts';
import { formatDb } from '../../wording.ts';
import { noiseOfMean, surveyLevels, type Survey } from '../survey.ts';
import { remembered } from './remembered.ts';

interface Balance {
  /** Each channel brought down to the quietest. */
  readonly matched: readonly Survey[];
  /** Their mean. */
  readonly overall: Survey;
  /** What the preset does of that. */
  readonly gainsDb: readonly number[];
  readonly warnings: readonly string[];
}

/** More than this between left and right comes from the measuring, not from the loudspeakers. */
const MOST_TRIM_DB = 4;

function shifted(survey: Survey, byDb: number): Survey {
  const move = (levelDb: Float64Array): Float64Array => levelDb.map((db) => db + byDb);
  const { positionsDb, meanDb, broadDb, referenceDb } = survey;
  return {
    ...survey,
    positionsDb: positionsDb.map(move),
    meanDb: move(meanDb),
    broadDb: move(broadDb),
    referenceDb: referenceDb + byDb,
  };
}

function midbandLevelsDb(surveys: readonly Survey[]): number[] {
  const sharedHz = overlapOf(surveys.map(({ passbandHz }) => passbandHz));
  return surveys.map(({ frequencyHz, meanDb, referenceDb }) => {
    const midband = within(frequencyHz, meanDb, overlapOf([sharedHz, [300, 5000]]));
    return midband.length > 0 ? mean(midband) : referenceDb;
  });
}

function meanOf(surveys: readonly Survey[]): Survey {
  if (surveys.length === 1) return surveys[0]!;
  const { frequencyHz } = surveys[0]!;
  const [meansDb, noises] = [surveys.map(({ meanDb }) => meanDb), surveys.map(({ noise }) => noise)];
  const weights = surveys.map(() => 1);
  return surveyLevels(frequencyHz, meansDb, weights, noiseOfMean(frequencyHz, meansDb, noises));
}

export const balanceChannels = remembered((surveys: readonly Survey[]): Balance => {
  const levelsDb = midbandLevelsDb(surveys);
  const trimsDb = levelsDb.map((db) => Math.round(10 * (Math.min(...levelsDb) - db)) / 10 + 0);
  const matched = surveys.map((survey, k) => (trimsDb[k] === 0 ? survey : shifted(survey, trimsDb[k]!)));
  const overall = meanOf(matched);
  const imbalanceDb = -Math.min(...trimsDb);
  if (imbalanceDb <= MOST_TRIM_DB) return { matched, overall, gainsDb: trimsDb, warnings: [] };
  const warning = `The channels differ by ${formatDb(imbalanceDb)} in level, so only their shapes were matched. Measure both at one volume to match their levels too.`;
  return { matched, overall, gainsDb: trimsDb.map(() => 0), warnings: [warning] };
});
