import type { Band } from '../../filters/band.ts';
import { bandsLevelDb } from '../../filters/biquad.ts';
import { mean, standardDeviation } from '../../numeric/statistics.ts';
import { overlapOf, within } from '../../signal/grid.ts';
import { formatDb } from '../../wording.ts';
import type { Correction } from '../guards.ts';
import { isAtTheEar } from '../headphones.ts';
import { headroomByChannel, limitFor, withinHeadroom, type HeadroomLimit } from '../headroom.ts';
import { protectionFor, type Protection } from '../highpass.ts';
import { errorMeasures, type ErrorMeasures } from './measures.ts';
import type { EqSettings } from '../options.ts';
import {
  correctionFor,
  noiseWarnings,
  resolveAim,
  targetCurveWarnings,
  targetLevelWarnings,
  type Aim,
} from '../plan.ts';
import { LOOKS_LIKE_HEADPHONE, questionAbout, type Question } from '../questions.ts';
import { remembered } from './remembered.ts';
import { noiseOfMean, surveyLevels, type Survey } from '../survey.ts';

export interface ChannelBrief {
  /** It includes `gainDb`. */
  readonly survey: Survey;
  readonly correction: Correction;
  /** Brings this channel down to the quietest. */
  readonly gainDb: number;
}

/** Everything that is settled before the first band is placed. Designing and explaining both start from it. */
export interface Brief {
  readonly settings: EqSettings;
  readonly aim: Aim;
  /** All channels averaged. The target's automatic parts are read from it. */
  readonly overall: Survey;
  readonly channels: readonly ChannelBrief[];
  readonly isHeadphone: boolean;
  /** Bands that exist can be shown while it is open, but none may be designed or exported. */
  readonly question?: Question;
  readonly protection: Protection;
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

/** Each channel brought down to the quietest, and their mean. */
const levelChannels = remembered((surveys: readonly Survey[]) => {
  const levelsDb = midbandLevelsDb(surveys);
  const trimsDb = levelsDb.map((db) => Math.round(10 * (Math.min(...levelsDb) - db)) / 10 + 0);
  const levelled = surveys.map((survey, k) => (trimsDb[k] === 0 ? survey : shifted(survey, trimsDb[k]!)));
  const [{ frequencyHz }] = surveys as [Survey];
  const [meansDb, noises] = [levelled.map(({ meanDb }) => meanDb), levelled.map(({ noise }) => noise)];
  const overall =
    levelled.length === 1
      ? levelled[0]!
      : surveyLevels(
          frequencyHz,
          meansDb,
          levelled.map(() => 1),
          noiseOfMean(frequencyHz, meansDb, noises),
        );
  return { trimsDb, levelled, overall };
});

export function writeBrief(surveys: readonly Survey[], settings: EqSettings): Brief {
  const { trimsDb, levelled, overall } = levelChannels(surveys);
  const headrooms = headroomByChannel(settings.headroom, surveys.length);
  const limitsAt = (aim: Aim): (HeadroomLimit | undefined)[] =>
    levelled.map((survey, k) => {
      const headroom = headrooms[k];
      return headroom && limitFor(headroom, survey, aim, correctionFor(survey, aim, settings.guards));
    });
  const asked = resolveAim(overall, settings);
  const aim = withinHeadroom(asked, limitsAt);
  const raisedDb = aim.target.levelDb - asked.target.levelDb;
  const imbalanceDb = -Math.min(...trimsDb);
  const isTrusted = imbalanceDb <= MOST_TRIM_DB;
  const isHeadphone = isAtTheEar(overall);
  const limits = limitsAt(aim);
  const [fault] = [...targetCurveWarnings(aim), ...targetLevelWarnings(overall, aim, settings)];
  const question: Question | undefined =
    [overall, ...levelled].map((survey) => questionAbout(survey, settings)).find(Boolean) ??
    (fault === undefined ? undefined : { asksFor: 'setting', text: fault });
  const { shape, points = [] } = settings.target;
  return {
    settings,
    aim,
    overall,
    channels: levelled.map((survey, k) => ({
      survey,
      correction: correctionFor(survey, aim, settings.guards, limits[k]),
      gainDb: isTrusted ? trimsDb[k]! : 0,
    })),
    protection: protectionFor(
      settings,
      limits.flatMap((limit) => limit ?? []),
    ),
    isHeadphone,
    question,
    warnings: [
      question?.text ?? (isHeadphone && shape !== 'smoothed' && points.length === 0 && LOOKS_LIKE_HEADPHONE),
      ...noiseWarnings(overall, aim, settings),
      raisedDb > 0 &&
        settings.target.levelDb !== undefined &&
        `The target was raised by ${formatDb(raisedDb)}. Any lower, and turning the volume back up would pass the measured headroom.`,
      !isTrusted &&
        `The channels differ by ${formatDb(imbalanceDb)} in level, so only their shapes were matched. Measure both at one volume to match their levels too.`,
    ].filter((warning) => warning !== false),
  };
}

/** How far a level lies above the target once the bands act on it, at the survey's frequencies. */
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
