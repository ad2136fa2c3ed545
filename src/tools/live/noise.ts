import * as z from 'zod';
import { seededRandom } from '../../numeric/random.ts';
import { peakOf } from '../../numeric/statistics.ts';
import { dbToGain } from '../../signal/decibels.ts';
import { binFrequenciesHz } from '../../signal/fft.ts';
import { lowCrestNoise } from '../../signal/noise.ts';
import type { Range, Signal } from '../../signal/types.ts';
import { validate } from '../../validate.ts';
import { overlapOf } from '../../measure/range.ts';
import { frameLength, LIVE_RANGE_HZ } from './frames.ts';

export const noiseSettingsSchema = z.object({
  sampleRateHz: z.int().min(44_100).max(192_000).default(48_000),
  /** Of the noise's peaks. Its RMS level is 7 to 8 dB lower. */
  levelDbfs: z.number().min(-80).max(0).default(-20),
});
export type NoiseSettings = z.output<typeof noiseSettingsSchema>;

/** A little wider than the curves, so that their first and last points have noise on both sides. */
const BAND_HZ = [0.8 * LIVE_RANGE_HZ[0], 1.04 * LIVE_RANGE_HZ[1]] as const;
const CLIPPING = { crest: 2, rounds: 10 };

/**
 * One period of pink noise, to be played in a loop. Every bin has exactly its share of the power and only the phases
 * are random, so a single period gives a smooth curve where true noise would need minutes in the bass.
 * @param rangeHz What the output may play. Give it to the run too.
 */
export function periodicPinkNoise(settings: z.input<typeof noiseSettingsSchema> = {}, rangeHz?: Range): Signal {
  const { sampleRateHz, levelDbfs } = validate(noiseSettingsSchema, settings, 'The noise');
  const size = frameLength(sampleRateHz);
  const [lowHz, highHz] = rangeHz ? overlapOf(BAND_HZ, rangeHz) : BAND_HZ;
  const magnitude = binFrequenciesHz(size, sampleRateHz).map((hz) =>
    hz >= lowHz && hz <= highHz ? 1 / Math.sqrt(hz) : 0,
  );
  const random = seededRandom(1);
  const phaseRad = magnitude.map(() => 2 * Math.PI * random());
  const samples = lowCrestNoise(magnitude, phaseRad, CLIPPING);
  const scale = dbToGain(levelDbfs) / peakOf(samples);
  return { sampleRateHz, samples: samples.map((value) => scale * value) };
}
