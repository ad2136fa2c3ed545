// The level that a FIR is asked for. It can follow any curve, so what limits a band's Q must here smooth the curve.
import { qToOctaves } from '../../filters/q-convention.ts';
import { rampLog } from '../../numeric/interpolate.ts';
import { clamp } from '../../numeric/statistics.ts';
import { logGrid, readOff, within } from '../../signal/grid.ts';
import { fillDips } from '../../signal/log-filters.ts';
import type { Brief, ChannelBrief } from '../eq/brief.ts';
import { mostPeakQ } from '../guards.ts';
import { followedMissDb } from '../eq/stereo.ts';
import { POINTS_PER_OCTAVE } from '../survey.ts';

/** From below hearing to half the sample rate. */
export interface LevelGoal {
  readonly frequencyHz: Float64Array;
  readonly levelDb: Float64Array;
  readonly ceilingDb: Float64Array;
}

const MOST_CHANGE_DB = 60;
/** The taps ripple a little about the level, and must not meet the ceiling everywhere at once. */
const UNDER_CEILING_DB = 0.1;
const FADE_OCTAVES = 2 / 3;

/** Takes off boosts narrower than half the narrowest boosting band, and blurs the rest by half the narrowest cut. */
function broadened(frequencyHz: Float64Array, levelDb: Float64Array): Float64Array {
  const radius = Math.round((POINTS_PER_OCTAVE * qToOctaves(mostPeakQ(frequencyHz[0]!, true))) / 4);
  const lessBoostDb = fillDips(
    levelDb.map((db) => -Math.max(0, db)),
    radius,
  );
  const openedDb = levelDb.map((db, i) => Math.min(db, -lessBoostDb[i]!));
  return frequencyHz.map((hz, i) => {
    const width = (POINTS_PER_OCTAVE * qToOctaves(mostPeakQ(hz, false))) / 2;
    let [sum, total] = [0, 0];
    for (let k = Math.max(0, Math.ceil(i - width)); k <= Math.min(openedDb.length - 1, i + width); k++) {
      const weight = 1 + Math.cos((Math.PI * (k - i)) / width);
      sum += weight * openedDb[k]!;
      total += weight;
    }
    return sum / total;
  });
}

/** `extraDb` is added to the correction, on the design's grid. */
export function levelGoal(
  { aim, settings }: Brief,
  { survey, correction }: ChannelBrief,
  extraDb?: Float64Array,
): LevelGoal {
  const inside = (values: Float64Array): Float64Array => within(survey.frequencyHz, values, aim.rangeHz);
  const insideHz = inside(survey.frequencyHz);
  const askedDb = inside(
    correction.desiredDb.map((db, i) =>
      Math.min(correction.ceilingDb[i]!, clamp(db + (extraDb?.[i] ?? 0), -MOST_CHANGE_DB, MOST_CHANGE_DB)),
    ),
  );
  const frequencyHz = logGrid([4, settings.sampleRateHz / 2], 2 * POINTS_PER_OCTAVE);
  const heldDb = readOff(
    { frequencyHz: insideHz, levelDb: settings.guards ? broadened(insideHz, askedDb) : askedDb },
    frequencyHz,
  );
  // Without a boost limit the ceiling is infinite, which cannot be interpolated.
  const limitDb = correction.ceilingDb.map((db) => Math.min(db, 2 * MOST_CHANGE_DB));
  const ceilingDb = readOff({ frequencyHz: survey.frequencyHz, levelDb: limitDb }, frequencyHz);
  const [lowHz, highHz] = aim.rangeHz;
  const levelDb = frequencyHz.map((hz, i) => {
    const share = rampLog(hz, lowHz / 2 ** FADE_OCTAVES, lowHz) * rampLog(hz, highHz * 2 ** FADE_OCTAVES, highHz);
    return Math.min(share * heldDb[i]!, ceilingDb[i]! - UNDER_CEILING_DB);
  });
  return { frequencyHz, levelDb, ceilingDb };
}

export function stereoGoals(brief: Brief): LevelGoal[] {
  const { frequencyHz } = brief.overall;
  const goals = brief.channels.map((channel) => levelGoal(brief, channel));
  if (goals.length !== 2) return goals;
  return brief.channels.map((channel, k) => {
    const { meanDb } = brief.channels[1 - k]!.survey;
    const missDb = readOff(goals[1 - k]!, frequencyHz).map((db, i) => meanDb[i]! + db - brief.aim.targetDb[i]!);
    return levelGoal(brief, channel, followedMissDb(frequencyHz, missDb));
  });
}
