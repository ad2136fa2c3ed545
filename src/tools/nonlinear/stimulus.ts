import * as z from 'zod';
import { seededRandom, type Random } from '../../numeric/random.ts';
import { peakOf, rms } from '../../numeric/statistics.ts';
import { rampLog } from '../../numeric/interpolate.ts';
import { dbToGain } from '../../signal/decibels.ts';
import { binFrequenciesHz, nextFastSize } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import { lowCrestNoise } from '../../signal/noise.ts';
import type { Range, Signal } from '../../signal/types.ts';
import { excerpt, faded } from '../../signal/window.ts';
import { validate } from '../../validate.ts';

export const nonlinearStimulusSchema = z.object({
  kind: z.enum(['noise', 'multitone']).default('noise'),
  sampleRateHz: z.int().min(44_100).max(192_000).default(48_000),
  seconds: z.number().min(4).max(30).default(10),
  /** Of the peaks. The RMS level is about 9 dB lower. */
  levelDbfs: z.number().min(-80).max(0).default(-20),
  rangeHz: z
    .tuple([z.number().min(10), z.number().max(6000)])
    .refine(([low, high]) => high >= 2 * low && high >= 80, 'it must span an octave and reach 80 Hz')
    .prefault([25, 200]),
});
export type NonlinearStimulusSettings = z.output<typeof nonlinearStimulusSchema>;

/** The room's noise is measured in it. */
const SILENCE_SECONDS = 1;
/** Slow enough to stop a sound that is going to be too loud. */
const FADE_IN_SECONDS = 1;
const FADE_OUT_SECONDS = 0.1;
/** Steady tones fit many delays and many rooms alike, so they lie on a bed of noise. */
const BED_DB = -15;
const TONES_PER_OCTAVE = 8;
const EDGE_RATIO = 1.1;
/** With bounded peaks the loudest part of the curve is visited often, in the held-out part too. */
const CLIPPING = { crest: 2.6, rounds: 4 };

/** Pink within the range, and without a period. */
function boundedNoise(length: number, sampleRateHz: number, [lowHz, highHz]: Range, random: Random): Float64Array {
  const size = nextFastSize(length);
  const magnitude = binFrequenciesHz(size, sampleRateHz).map((hz) =>
    hz < lowHz || hz > highHz
      ? 0
      : (rampLog(hz, lowHz, lowHz * EDGE_RATIO) * rampLog(hz, highHz, highHz / EDGE_RATIO)) / Math.sqrt(hz),
  );
  const phaseRad = magnitude.map((value) => value && 2 * Math.PI * random());
  const samples = lowCrestNoise(magnitude, phaseRad, CLIPPING);
  const level = rms(samples);
  return samples.subarray(0, length).map((value) => value / level);
}

/** Tones of one level, each a little off its place, so that they never repeat and their products fall between them. */
function tones(length: number, sampleRateHz: number, rangeHz: Range, random: Random): Float64Array {
  const places = logGrid(rangeHz, TONES_PER_OCTAVE).subarray(1);
  const sum = new Float64Array(length);
  for (const placeHz of places) {
    const step = (2 * Math.PI * placeHz * 2 ** (-random() / (2 * TONES_PER_OCTAVE))) / sampleRateHz;
    const [phase, twiceCos] = [2 * Math.PI * random(), 2 * Math.cos(step)];
    for (let n = 0, now = Math.sin(phase), before = Math.sin(phase - step); n < length; n++) {
      sum[n]! += now * Math.sqrt(2 / places.length);
      const next = twiceCos * now - before;
      before = now;
      now = next;
    }
  }
  return sum;
}

/** A second of silence, and then sound that fades in. The same settings always give the same samples. */
export function nonlinearStimulus(settings: z.input<typeof nonlinearStimulusSchema> = {}): Signal {
  const { kind, sampleRateHz, seconds, levelDbfs, rangeHz } = validate(
    nonlinearStimulusSchema,
    settings,
    'The stimulus',
  );
  const count = (time: number): number => Math.round(time * sampleRateHz);
  const random = seededRandom(1);
  let sound = boundedNoise(count(seconds), sampleRateHz, rangeHz, random);
  if (kind === 'multitone') {
    const [bed, bedGain] = [sound, dbToGain(BED_DB)];
    sound = tones(bed.length, sampleRateHz, rangeHz, random).map((tone, n) => tone + bedGain * bed[n]!);
  }
  const gain = dbToGain(levelDbfs) / peakOf(sound);
  const shaped = faded(sound, count(FADE_IN_SECONDS), count(FADE_OUT_SECONDS)).map((value) => gain * value);
  return { sampleRateHz, samples: excerpt(shaped, -count(SILENCE_SECONDS), count(SILENCE_SECONDS) + shaped.length) };
}
