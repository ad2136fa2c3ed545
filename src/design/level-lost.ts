// How much quieter a design plays. The preamp tells only part of that, since most of a correction is cuts.
import type { Filter } from '../filters/band.ts';
import { bandsLevelDb } from '../filters/biquad.ts';
import { maxOf, mean } from '../numeric/statistics.ts';
import { logGrid } from '../signal/grid.ts';
import { smoothedLevelDb } from '../signal/response.ts';
import { LEVEL_HZ } from './align/index.ts';
import { commonGainDb } from './eq/level.ts';
import type { FilterTask } from './eq/task.ts';

/** A loudspeaker whose midrange lies this far under its loudest part is a subwoofer or a tweeter. */
const NO_MIDRANGE_DB = 25;
/** It is then judged where it plays within this of that part. */
const OWN_BAND_DB = 10;
/** A loudspeaker that ends up this much louder than the weakest was not matched to it. */
const UNMATCHED_DB = 4;

/** What one input gives at the seats. */
export interface LevelChange {
  readonly frequencyHz: Float64Array;
  readonly beforeDb: Float64Array;
  /** With every gain, and the preamp. */
  readonly afterDb: Float64Array;
}

function meanLevels({ frequencyHz, beforeDb, afterDb }: LevelChange): {
  hasMidrange: boolean;
  wasDb: number;
  isDb: number;
} {
  const thirdsDb = (levelDb: Float64Array, atHz: Float64Array): Float64Array =>
    smoothedLevelDb({ kind: 'curve', frequencyHz, levelDb }, '1/3', atHz);
  const [lowHz, highHz] = [frequencyHz[0]!, frequencyHz.at(-1)!];
  const [allHz, midrangeHz] = [logGrid([lowHz, highHz], 6), logGrid(LEVEL_HZ, 24)];
  const allDb = thirdsDb(beforeDb, allHz);
  const topDb = maxOf(allDb);
  const hasMidrange =
    lowHz <= LEVEL_HZ[0] && highHz >= LEVEL_HZ[1] && mean(thirdsDb(beforeDb, midrangeHz)) > topDb - NO_MIDRANGE_DB;
  const atHz = hasMidrange ? midrangeHz : allHz.filter((_, i) => allDb[i]! >= topDb - OWN_BAND_DB);
  return { hasMidrange, wasDb: mean(thirdsDb(beforeDb, atHz)), isDb: mean(thirdsDb(afterDb, atHz)) };
}

/**
 * How much further the volume has to be turned up: the mean level of the weakest loudspeaker before, less that of the
 * loudspeakers afterwards. Subwoofers count only where they are all that plays.
 */
export function levelLostDb(changes: readonly LevelChange[]): number {
  const all = changes.map(meanLevels);
  const judged = all.some(({ hasMidrange }) => hasMidrange) ? all.filter(({ hasMidrange }) => hasMidrange) : all;
  const weakest = judged.reduce((least, one) => (one.wasDb < least.wasDb ? one : least));
  const matched = judged.filter(({ isDb }) => Math.abs(isDb - weakest.isDb) <= UNMATCHED_DB);
  return weakest.wasDb - mean(matched.map(({ isDb }) => isDb));
}

/** @param addedDb By channel, what its filters add on the design's grid, without its gain and the preamp. */
export function taskLostDb({ channels }: FilterTask, addedDb: readonly Float64Array[], preampDb: number): number {
  // The gain that the channels have in common is in their means, and is part of the preamp.
  const restDb = preampDb - commonGainDb({ channels });
  return levelLostDb(
    channels.map(({ average: { frequencyHz, meanDb }, gainDb }, k) => ({
      frequencyHz,
      beforeDb: meanDb.map((db) => db - gainDb),
      afterDb: meanDb.map((db, i) => db + addedDb[k]![i]! + restDb),
    })),
  );
}

/** @param filters By channel. */
export function bandsLostDb(task: FilterTask, filters: readonly (readonly Filter[])[], preampDb: number): number {
  const addedDb = filters.map((own) => bandsLevelDb(own, task.overall.frequencyHz, task.settings.sampleRateHz));
  return taskLostDb(task, addedDb, preampDb);
}
