// Level belongs in the preamp. No band is spent on what a plain gain does.
import type { Filter } from '../../filters/band.ts';
import { CHANNEL_NAMES, makePreset, type Preset } from '../../filters/preset.ts';
import { clamp, quantile, roundTo } from '../../numeric/statistics.ts';
import { overlapOf, within } from '../../signal/grid.ts';
import type { Range } from '../../signal/types.ts';
import type { SpatialAverage } from '../average.ts';
import { automaticLevelDb, automaticRangeHz } from '../guards.ts';
import type { EqSettings } from '../options.ts';
import type { DesignSpec } from '../spec.ts';
import { shifted } from './balance.ts';
import { mostBoostDb } from './parametric/device-limits.ts';
import type { BandLimits } from './parametric/problem.ts';
import { prepareTask, type FilterTask } from './task.ts';

/** A band that acts on more than this share of what the loudspeaker plays is a change of level. */
const WIDEST_SHARE = 2 / 3;

/** Limits under which no band is one. Where nothing may be boosted, lowering the rest is the only way to lift a part. */
export function withoutTrims(
  limits: BandLimits,
  average: SpatialAverage,
  { maxBoostDb }: DesignSpec,
  { guards, peakQ }: EqSettings,
): BandLimits {
  if (!guards || maxBoostDb === 0) return limits;
  const [lowHz, highHz] = automaticRangeHz(average);
  const ratio = Math.max(2, (highHz / lowHz) ** WIDEST_SHARE);
  const leastQ = Math.ceil((100 * Math.sqrt(ratio)) / (ratio - 1)) / 100;
  return {
    ...limits,
    peakQ: peakQ ? limits.peakQ : [clamp(leastQ, ...limits.peakQ), limits.peakQ[1]],
    shelfHz: {
      lowshelf: overlapOf([limits.frequencyHz, [0, lowHz * ratio]]),
      highshelf: overlapOf([limits.frequencyHz, [highHz / ratio, Infinity]]),
    },
  };
}

/** The shares of the response, smoothed over an octave, that lie under the lowest and the highest target for bands. */
const SHARES_UNDER: Range = [0.1, 0.5];

/** The part of a given target level that is a plain gain. */
function plainGainDb({ settings, spec, overall, channels }: FilterTask): number {
  const [{ rangeHz, targetDb, target, maxBoostDb }, playedHz] = [spec, automaticRangeHz(overall)];
  // Inside a narrower range, the level is how that part meets the rest. Measured headroom bounds the level by itself.
  const isWhole = rangeHz[0] <= 2 * playedHz[0] && rangeHz[1] >= playedHz[1] / 2;
  const isHeld = channels.some(({ correction }) => correction.held);
  if (!settings.guards || settings.target.levelDb === undefined || !isWhole || isHeld) return 0;
  const shapeDb = targetDb.map((db) => db - target.levelDb);
  const levelsDb = within(
    overall.frequencyHz,
    overall.broadDb.map((db, i) => db - shapeDb[i]!),
    playedHz,
  );
  const boundsDb = [
    automaticLevelDb(overall, shapeDb, rangeHz, maxBoostDb),
    ...SHARES_UNDER.map((share) => quantile(levelsDb, share)),
  ];
  const gainDb = target.levelDb - clamp(target.levelDb, Math.min(...boundsDb), Math.max(...boundsDb));
  const mostDb = settings.device ? mostBoostDb(settings.device) : Infinity;
  return roundTo(clamp(gainDb, -mostDb, mostDb), 1) + 0;
}

/** An EQ's task. Where the target is set clear of the whole response, each channel's gain makes up the difference. */
export function prepareEqTask(averages: readonly SpatialAverage[], settings: EqSettings): FilterTask {
  const asked = prepareTask(averages, settings);
  const byDb = asked.question ? 0 : plainGainDb(asked);
  if (byDb === 0) return asked;
  const target = { ...settings.target, levelDb: asked.spec.target.levelDb - byDb };
  const channels = prepareTask(averages, { ...settings, target }).channels.map((channel) => ({
    ...channel,
    average: shifted(channel.average, byDb),
    gainDb: roundTo(channel.gainDb + byDb, 1) + 0,
  }));
  return { ...asked, channels };
}

/** The gain that all channels have in common. Matching them only ever lowers one, so it is the highest. */
export function commonGainDb({ channels }: Pick<FilterTask, 'channels'>): number {
  return Math.max(...channels.map(({ gainDb }) => gainDb));
}

/** Each channel's filters as a preset. What their gains have in common is in its preamp, as far as that cannot clip. */
export function eqPreset(task: FilterTask, filters: readonly (readonly Filter[])[]): Preset {
  const [{ sampleRateHz }, commonDb] = [task.settings, commonGainDb(task)];
  const channels = task.channels.map(({ gainDb }, k) => ({
    name: CHANNEL_NAMES[k]!,
    gainDb: roundTo(gainDb - commonDb, 1) + 0,
    filters: filters[k]!,
  }));
  const preset = channels.length > 1 ? makePreset([], sampleRateHz, channels) : makePreset(filters[0]!, sampleRateHz);
  return { ...preset, preampDb: Math.min(preset.preampDb, commonDb) };
}
