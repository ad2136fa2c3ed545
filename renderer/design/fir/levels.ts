import type { FilterTask } from '../../../src/design/eq/task.ts';
import { stereoGoals } from '../../../src/design/fir/level.ts';
import { highpassDb } from '../../../src/design/highpass.ts';
import { firLevelDb } from '../../../src/filters/fir.ts';
import type { ProjectDesign } from '../../../src/project/design.ts';
import { logGrid, readOff } from '../../../src/signal/grid.ts';
import type { Curve } from '../../../src/signal/types.ts';
import { current } from '../current.svelte.ts';
import type { ChannelLevels } from '../kinds.ts';
import { currentFir, type FirResult } from './filter.svelte.ts';

type Level = Pick<Curve, 'frequencyHz' | 'levelDb'>;

const levelsOf = (own: Level, effect: Level): ChannelLevels => ({
  filterDb: (frequencyHz) => readOff(own, frequencyHz),
  effectDb: (frequencyHz) => readOff(effect, frequencyHz),
});

/** The graph asks many times for what takes a long transform. */
const remembered = new WeakMap<FirResult | FilterTask, ChannelLevels[]>();

function designed({ preset, channels, drawn }: FirResult): ChannelLevels[] {
  const frequencyHz = logGrid([10, preset.sampleRateHz / 2], 96);
  return preset.channels.map((channel, k) => {
    const gainDb = preset.preampDb + channels[k]!.gainDb;
    const { effect } = drawn![k]!;
    return levelsOf(
      { frequencyHz, levelDb: firLevelDb(channel, frequencyHz, preset.sampleRateHz).map((db) => db - gainDb) },
      { frequencyHz: Float64Array.from(effect.frequencyHz), levelDb: Float64Array.from(effect.levelDb) },
    );
  });
}

function asked(task: FilterTask): ChannelLevels[] {
  return stereoGoals(task).map(({ frequencyHz, levelDb }) => {
    const addedDb = highpassDb(task.protection, frequencyHz, task.settings.sampleRateHz);
    const level = { frequencyHz, levelDb: levelDb.map((db, i) => db + addedDb[i]!) };
    return levelsOf(level, level);
  });
}

/** Until the taps have come, and so under a drag, the graph shows the level that they are asked for. */
export function firLevels(design: ProjectDesign, channel: number): ChannelLevels | undefined {
  const source = currentFir.resultOf(design) ?? (design.id === current.design?.id ? current.task : undefined);
  if (!source) return undefined;
  if (!remembered.has(source)) {
    remembered.set(source, 'preset' in source ? designed(source) : asked(source));
  }
  return remembered.get(source)![channel];
}
