import type { Band } from '../../filters/band.ts';
import { mean } from '../../numeric/statistics.ts';
import { formatDb } from '../../wording.ts';
import { errorDb, type Brief, type ChannelBrief } from './brief.ts';
import { correctionFor } from '../plan.ts';
import { solveBands } from './solve.ts';
import { surveyLevels, type Survey } from '../survey.ts';

/** What to expect at a seat that was not measured. */
export interface Forecast {
  /** The rms distance from the target at a position that the design had not seen, without and with the EQ. */
  readonly errorBeforeDb: number;
  readonly errorAfterDb: number;
  /** What one more position is expected to take off `errorAfterDb`. */
  readonly oneMoreGainsDb: number;
  readonly oneMoreHelps: boolean;
  readonly advice: string;
}

const WORTH_MEASURING_DB = 0.05;
/** With more positions than this, an evenly spread choice of them is left out in turn. */
const MOST_FOLDS = 8;

function without(survey: Survey, position: number): Survey {
  const others = <Item>(items: readonly Item[]): Item[] => items.filter((_, k) => k !== position);
  return surveyLevels(survey.frequencyHz, others(survey.positionsDb), others(survey.weights), survey.noise);
}

/** An error this small leaves nothing to improve. */
const ON_TARGET_DB = 0.5;

export function isNoHelp(beforeDb: number, afterDb: number): boolean {
  return afterDb >= Math.max(beforeDb, ON_TARGET_DB);
}

function adviceFor(beforeDb: number, afterDb: number, gainsDb: number): string {
  const outcome = `At a seat that was not measured, expect the error to go from ${formatDb(beforeDb)} to ${formatDb(afterDb)}.`;
  if (gainsDb >= WORTH_MEASURING_DB)
    return `${outcome} One more position would help, by about ${gainsDb.toFixed(2)} dB.`;
  if (isNoHelp(beforeDb, afterDb))
    return `${outcome} These positions have too little in common: measure a smaller area.`;
  return `${outcome} More positions would add little.`;
}

/** Designs again without each position in turn, and scores that design at the position left out. */
export function forecastUnmeasured(
  brief: Brief,
  channel: ChannelBrief,
  locked: readonly Band[] = [],
  onProgress?: (fraction: number) => void,
): Forecast | undefined {
  const { positionsDb } = channel.survey;
  const count = positionsDb.length;
  if (count < 2) return undefined;
  const foldCount = Math.min(count, MOST_FOLDS);
  const folds = Array.from({ length: foldCount }, (_, fold) => {
    onProgress?.(fold / foldCount);
    const position = Math.floor((fold * count) / foldCount);
    const survey = without(channel.survey, position);
    const channels = [
      {
        ...channel,
        survey,
        correction: correctionFor(survey, brief.aim, brief.settings.guards, channel.correction.held),
      },
    ];
    const [fit] = solveBands({ ...brief, channels, settings: { ...brief.settings, effort: 'quick' } }, [{ locked }]);
    const bands = [...locked, ...fit!.bands];
    return {
      before: errorDb(brief, positionsDb[position]!, []) ** 2,
      unseen: errorDb(brief, positionsDb[position]!, bands) ** 2,
      seen: mean(survey.positionsDb.map((levelDb) => errorDb(brief, levelDb, bands) ** 2)),
    };
  });
  const [before, unseen, seen] = (['before', 'unseen', 'seen'] as const).map((key) =>
    mean(folds.map((fold) => fold[key])),
  ) as [number, number, number];
  // Chance in n positions adds v/n to the squared error at a new seat and takes as much off at the measured ones.
  const chance = (Math.max(0, unseen - seen) / 2) * (count - 1);
  const expectedDb = (positions: number): number =>
    Math.sqrt(Math.max(0, unseen - chance / (count - 1) + chance / positions));
  const [errorBeforeDb, errorAfterDb] = [Math.sqrt(before), expectedDb(count)];
  const oneMoreGainsDb = errorAfterDb - expectedDb(count + 1);
  return {
    errorBeforeDb,
    errorAfterDb,
    oneMoreGainsDb,
    oneMoreHelps: oneMoreGainsDb >= WORTH_MEASURING_DB,
    advice: adviceFor(errorBeforeDb, errorAfterDb, oneMoreGainsDb),
  };
}
