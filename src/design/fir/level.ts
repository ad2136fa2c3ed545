// The level that a FIR is asked for. It can follow any curve, so what limits a band's Q must here smooth the curve.
import { qToOctaves } from '../../filters/q-convention.ts';
import { rampLog } from '../../numeric/interpolate.ts';
import { clamp, mean, rms } from '../../numeric/statistics.ts';
import { logGrid, readOff, within } from '../../signal/grid.ts';
import { fillDips } from '../../signal/log-filters.ts';
import { levelResponse, powerMeanDb, smoothedLevelDb } from '../../signal/response.ts';
import { widthOctaves, windowMean } from '../../signal/smoothing.ts';
import type { Curve } from '../../signal/types.ts';
import { remembered } from '../eq/remembered.ts';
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
function levelGoal(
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

/** Fine enough for any goal, and a thirtieth of an impulse response's bins. */
const thinned = remembered((curve: Curve): Curve =>
  levelResponse(curve, { smoothing: 'none', pointsPerOctave: 4 * POINTS_PER_OCTAVE }),
);

/** The positions' mean before it was smoothed. */
function unsmoothedMean({ settings }: FilterTask, { average }: ChannelTask, curves: readonly Curve[]): Curve {
  const frequencyHz = logGrid([average.frequencyHz[0]!, average.frequencyHz.at(-1)!], 4 * POINTS_PER_OCTAVE);
  const levelsDb = curves.map(thinned).map((curve, k) => {
    const movedDb =
      mean(average.positionsDb[k]!) - mean(smoothedLevelDb(curve, settings.smoothing, average.frequencyHz));
    return readOff(curve, frequencyHz).map((db) => db + movedDb);
  });
  return { kind: 'curve', frequencyHz, levelDb: powerMeanDb(levelsDb, average.weights) };
}

const MOST_ROUNDS = 12;
/** Each miss is smoothed before it is made up for, which leaves less of it. From 2 on the rounds would swing. */
const STEP = 1.5;
/** A smoothing hides some detail altogether, and asking ever more for that would only ripple the filter. */
const MOST_MAKE_UP_DB = 3;
const NEGLIGIBLE_DB = 0.02;

/**
 * A filter acts before the smoothing, where a peak inside the smoothing's width counts for more than its neighbours. So
 * the inverse of the smoothed level misses the target, and each round asks for what the last one missed.
 * @param curves The channel's positions, unsmoothed.
 */
export function reachingGoal(
  task: FilterTask,
  channel: ChannelTask,
  curves: readonly Curve[],
  extraDb: Float64Array = new Float64Array(channel.average.frequencyHz.length),
): LevelGoal {
  const { frequencyHz } = channel.average;
  const { smoothing } = task.settings;
  const curve = unsmoothedMean(task, channel, curves);
  let goal = levelGoal(task, channel, extraDb);
  const askedDb = readOff(goal, frequencyHz);
  const wantedDb = smoothedLevelDb(curve, smoothing, frequencyHz).map((db, i) => db + askedDb[i]!);
  let [best, leastDb] = [goal, Infinity];
  let makeUpDb = new Float64Array(frequencyHz.length);
  for (let round = 0; round <= MOST_ROUNDS; round++) {
    const levelDb = readOff(goal, curve.frequencyHz).map((db, i) => db + curve.levelDb[i]!);
    const missesDb = smoothedLevelDb({ ...curve, levelDb }, smoothing, frequencyHz).map((db, i) => wantedDb[i]! - db);
    const missDb = rms(within(frequencyHz, missesDb, task.spec.rangeHz));
    if (missDb >= leastDb) break;
    [best, leastDb] = [goal, missDb];
    if (missDb < NEGLIGIBLE_DB) break;
    const stepDb = frequencyHz.map((hz) => windowMean(frequencyHz, missesDb, hz, widthOctaves(smoothing, hz)));
    makeUpDb = makeUpDb.map((db, i) => clamp(db + STEP * stepDb[i]!, -MOST_MAKE_UP_DB, MOST_MAKE_UP_DB));
    goal = levelGoal(
      task,
      channel,
      makeUpDb.map((db, i) => db + extraDb[i]!),
    );
  }
  return best;
}

/** @param curves By channel and position, unsmoothed. Without them it is the first round's goal, as a preview needs. */
export function stereoGoals(task: FilterTask, curves?: readonly (readonly Curve[])[]): LevelGoal[] {
  const { frequencyHz } = task.overall;
  return task.channels.map((channel, k) => {
    const other = task.channels[1 - k];
    const missDb =
      other &&
      readOff(levelGoal(task, other), frequencyHz).map(
        (db, i) => other.average.meanDb[i]! + db - task.spec.targetDb[i]!,
      );
    const extraDb = missDb && followedMissDb(frequencyHz, missDb);
    return curves ? reachingGoal(task, channel, curves[k]!, extraDb) : levelGoal(task, channel, extraDb);
  });
}
