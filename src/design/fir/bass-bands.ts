// Few taps cannot resolve the bass, where a few biquads do well. Each is fitted in turn to what the other leaves.
import type { Band } from '../../filters/band.ts';
import { bandsLevelDb } from '../../filters/biquad.ts';
import { tapsLevelDb } from '../../filters/fir.ts';
import { rampLog } from '../../numeric/interpolate.ts';
import { rms } from '../../numeric/statistics.ts';
import { readOff, within } from '../../signal/grid.ts';
import type { FilterTask, ChannelTask } from '../eq/task.ts';
import { solveBands } from '../eq/solve.ts';
import type { LevelGoal } from './level.ts';

/** A FIR resolves a third of an octave from about this many cycles in its length. */
const RESOLVED_CYCLES = 6;
const ROUNDS = 3;

/** What is left for the taps. */
export function afterBands(goal: LevelGoal, bands: readonly Band[], sampleRateHz: number): LevelGoal {
  const bandsDb = bandsLevelDb(bands, goal.frequencyHz, sampleRateHz);
  const less = (levelDb: Float64Array): Float64Array => levelDb.map((db, i) => db - bandsDb[i]!);
  return { ...goal, levelDb: less(goal.levelDb), ceilingDb: less(goal.ceilingDb) };
}

/** `fit` gives the taps for a goal, and they ring on for `seconds` after their time zero. */
export function bassBands(
  task: FilterTask,
  channel: ChannelTask,
  goal: LevelGoal,
  seconds: number,
  fit: (rest: LevelGoal) => Float64Array,
): Band[] {
  const { frequencyHz } = channel.average;
  const { sampleRateHz } = task.settings;
  const [lowHz, highHz] = task.spec.rangeHz;
  const splitHz = Math.min(highHz, Math.max(RESOLVED_CYCLES / seconds, 4 * lowHz));
  const wantedDb = readOff(goal, frequencyHz);
  // The level is settled, even without guards.
  const settings = { ...task.settings, target: task.spec.target };
  const spec = { ...task.spec, rangeHz: [lowHz, splitHz] as const };

  // The taps would take up what a band left, so no seat is asked whether it needs one.
  const average = { ...channel.average, positionsDb: [channel.average.meanDb], weights: [1] };

  let tapsDb: Float64Array = wantedDb.map((db, i) => db * rampLog(frequencyHz[i]!, splitHz / 2, splitHz));
  let best: { bands?: Band[]; missDb: number } = { missDb: Infinity };
  for (let round = 0; round < ROUNDS; round++) {
    const correction = {
      ...channel.correction,
      desiredDb: wantedDb.map((db, i) => db - tapsDb[i]!),
      // The taps have the last word on the sum, and can take back a little.
      ceilingDb: channel.correction.ceilingDb.map((db, i) => db - Math.min(0, tapsDb[i]!)),
    };
    const [solved] = solveBands({ ...task, settings, spec, channels: [{ ...channel, average, correction }] }, [
      { start: best.bands },
    ]);
    const bands = [...solved!.bands];
    const rest = afterBands(goal, bands, sampleRateHz);
    tapsDb = tapsLevelDb(fit(rest), frequencyHz, sampleRateHz);
    const missesDb = readOff(rest, frequencyHz).map((db, i) => db - tapsDb[i]!);
    const missDb = rms(within(frequencyHz, missesDb, task.spec.rangeHz));
    if (missDb >= best.missDb) break;
    best = { bands, missDb };
  }
  return best.bands ?? [];
}
