import { EvenroomError } from '../errors.ts';
import { peakIndex } from '../numeric/statistics.ts';
import type { Signal } from './types.ts';

/**
 * The largest sample, and the end of those that are not padding.
 * @throws EvenroomError unless `leastSeconds` of sound follow the peak.
 */
export function soundingSpan({ samples, sampleRateHz }: Signal, leastSeconds: number): { peak: number; end: number } {
  if (!samples.every(Number.isFinite)) {
    throw new EvenroomError('bad-file', 'The response has samples that are not numbers. Export it again.');
  }
  const end = samples.findLastIndex((value) => value !== 0) + 1;
  if (end === 0) throw new EvenroomError('silence', 'The response is silent. Measure it again.');
  const peak = peakIndex(samples);
  const seconds = (end - peak) / sampleRateHz;
  if (seconds >= leastSeconds) return { peak, end };
  throw new EvenroomError(
    'bad-file',
    `The response lasts only ${Math.round(1000 * seconds)} ms after its peak, and this needs ${Math.round(1000 * leastSeconds)} ms. ` +
      'Measure or export a longer one, without a window.',
  );
}
