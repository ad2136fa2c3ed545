import { correctionFor } from '../correction.ts';
import { surveyLevels } from '../survey.ts';
import type { Brief, ChannelBrief } from './brief.ts';

/**
 * Cross-validation: `score` gets a quick design's input, for the channel alone and without one of its positions. With
 * more positions than `mostFolds`, an evenly spread choice of them is left out in turn.
 */
export function leaveEachOut<Score>(
  brief: Brief,
  channel: ChannelBrief,
  mostFolds: number,
  onProgress: ((fraction: number) => void) | undefined,
  score: (others: Brief, position: number) => Score,
): Score[] {
  const { frequencyHz, positionsDb, weights, noise } = channel.survey;
  const settings = { ...brief.settings, effort: 'quick' as const };
  const count = Math.min(positionsDb.length, mostFolds);
  return Array.from({ length: count }, (_, fold) => {
    onProgress?.(fold / count);
    const position = Math.floor((fold * positionsDb.length) / count);
    const survey = surveyLevels(frequencyHz, positionsDb.toSpliced(position, 1), weights.toSpliced(position, 1), noise);
    const correction = correctionFor(survey, brief.aim, settings.guards, channel.correction.held);
    return score({ ...brief, settings, channels: [{ ...channel, survey, correction }] }, position);
  });
}
