// The level that a FIR is asked for. It can follow any curve, so what limits a band's Q must here smooth the curve.
import { qToOctaves } from '../../filters/q-convention.ts';
import { rampLog } from '../../numeric/interpolate.ts';
import { clamp } from '../../numeric/statistics.ts';
import { logGrid, readOff, within } from '../../signal/grid.ts';
import { fillDips } from '../../signal/log-filters.ts';
import type { FilterTask, ChannelTask } from '../eq/task.ts';
import { mostPeakQ } from '../guards.ts';
import { followedMissDb } from '../eq/stereo.ts';
import { POINTS_PER_OCTAVE } from '../average.ts';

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
  { spec, settings }: FilterTask,
  { average, correction }: ChannelTask,
  extraDb?: Float64Array,
): LevelGoal {
  const inside = (values: Float64Array): Float64Array => within(average.frequencyHz, values, spec.rangeHz);
  const insideHz = inside(average.frequencyHz);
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
  const ceilingDb = readOff({ frequencyHz: average.frequencyHz, levelDb: limitDb }, frequencyHz);
  const [lowHz, highHz] = spec.rangeHz;
  const levelDb = frequencyHz.map((hz, i) => {
    const share = rampLog(hz, lowHz / 2 ** FADE_OCTAVES, lowHz) * rampLog(hz, highHz * 2 ** FADE_OCTAVES, highHz);
    return Math.min(share * heldDb[i]!, ceilingDb[i]! - UNDER_CEILING_DB);
  });
  return { frequencyHz, levelDb, ceilingDb };
}

export function stereoGoals(task: FilterTask): LevelGoal[] {
  const { frequencyHz } = task.overall;
  const goals = task.channels.map((channel) => levelGoal(task, channel));
  if (goals.length !== 2) return goals;
  return task.channels.map((channel, k) => {
    const { meanDb } = task.channels[1 - k]!.average;
    const missDb = readOff(goals[1 - k]!, frequencyHz).map((db, i) => meanDb[i]! + db - task.spec.targetDb[i]!);
    return levelGoal(task, channel, followedMissDb(frequencyHz, missDb));
  });
}
