import { correctionFor } from '../correction.ts';
import { averageLevels } from '../average.ts';
import type { FilterTask, ChannelTask } from './task.ts';

/**
 * Cross-validation: `score` gets a quick design's input, for the channel alone and without one of its positions. With
 * more positions than `mostFolds`, an evenly spread choice of them is left out in turn.
 */
export function leaveEachOut<Score>(
  task: FilterTask,
  channel: ChannelTask,
  mostFolds: number,
  onProgress: ((fraction: number) => void) | undefined,
  score: (others: FilterTask, position: number) => Score,
): Score[] {
  const { frequencyHz, positionsDb, positions, weights, noise } = channel.average;
  const settings = { ...task.settings, effort: 'quick' as const };
  const count = Math.min(positionsDb.length, mostFolds);
  return Array.from({ length: count }, (_, fold) => {
    onProgress?.(fold / count);
    const position = Math.floor((fold * positionsDb.length) / count);
    const average = {
      ...averageLevels(frequencyHz, positionsDb.toSpliced(position, 1), weights.toSpliced(position, 1), noise),
      positions: positions?.toSpliced(position, 1),
    };
    const correction = correctionFor(average, task.spec, settings.guards, channel.correction.held);
    return score({ ...task, settings, channels: [{ ...channel, average, correction }] }, position);
  });
}
