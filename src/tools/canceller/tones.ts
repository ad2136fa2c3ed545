// Steady tones in a recording of a fan, a transformer or a pump.
import { badOption, EvenroomError } from '../../errors.ts';
import { hasClipped } from '../../measure/faults.ts';
import { clamp, indexOfMax, maxOf, mean, median, peakOf, quantile } from '../../numeric/statistics.ts';
import { vectorOf } from '../../numeric/vectors.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { fft, nextPowerOfTwo, powerOf } from '../../signal/fft.ts';
import type { Signal } from '../../signal/types.ts';
import { validate } from '../../validate.ts';
import { formatHz } from '../../wording.ts';
import { toneSearchSchema, type ToneSearch } from './options.ts';

export interface SteadyTone {
  readonly frequencyHz: number;
  /** A full-scale sine is 0 dB. */
  readonly levelDbfs: number;
  /** Over the noise beside it. */
  readonly prominenceDb: number;
  /** How far its frequency strays either way, in nine frames out of ten. */
  readonly wanderHz: number;
}

export interface FoundTones {
  /** The loudest first. */
  readonly tones: readonly SteadyTone[];
  /** The median over time, in which passing sounds leave no trace. */
  readonly spectrum: { readonly frequencyHz: readonly number[]; readonly levelDbfs: readonly number[] };
}

const SECONDS = { least: 1, frame: 2, most: 60 };
const MOST_FRAMES = 32;
const MOST_FOUND = 16;
const LEAST_PROMINENCE_DB = 14;
/** Further below the loudest line lie the window's side lobes and rounding. */
const DYNAMIC_RANGE_DB = 70;
const SILENT = 1e-7;
/** In cycles per frame. The first is half the window's main lobe. */
const [LOBE, NEIGHBOURHOOD] = [4, 30];

/** Blackman-Harris, scaled so that a sine's line is as high as its amplitude. Its side lobes are 92 dB down. */
export function amplitudeWindow(length: number): Float64Array {
  const terms = [0.35875, -0.48829, 0.14128, -0.01168];
  const scale = 2 / (terms[0]! * length);
  return vectorOf(length, (n) =>
    terms.reduce((sum, term, k) => sum + scale * term * Math.cos((2 * Math.PI * k * n) / length), 0),
  );
}

function usableSamples({ samples, sampleRateHz }: Signal): Float64Array {
  const used = samples.subarray(0, Math.round(SECONDS.most * sampleRateHz));
  if (used.length < SECONDS.least * sampleRateHz)
    throw new EvenroomError('bad-file', 'The recording is shorter than a second. Record the noise for about 10 s.');
  const offset = mean(used);
  if (!Number.isFinite(offset))
    throw new EvenroomError('bad-file', 'The recording holds samples that are not numbers. Export it again.');
  const centred = used.map((value) => value - offset);
  if (peakOf(centred) < SILENT)
    throw new EvenroomError(
      'silence',
      `The recording is ${Math.abs(offset) < SILENT ? 'silent' : 'a constant, with no sound in it'}. Check the microphone and record again.`,
    );
  if (hasClipped(used))
    throw new EvenroomError(
      'clipping',
      'The recording clipped, which adds tones that are not in the room. Turn down the input gain and record again.',
    );
  return centred;
}

/** The top of the parabola through the highest level near a bin and its neighbours. */
function summitNear(levelsDb: Float64Array, bin: number, reach: number): { bin: number; levelDb: number } {
  const first = Math.max(1, bin - reach);
  const top = first + indexOfMax(levelsDb.subarray(first, Math.min(levelsDb.length - 1, bin + reach + 1)));
  const [left, middle, right] = [levelsDb[top - 1]!, levelsDb[top]!, levelsDb[top + 1]!];
  const shift = clamp((left - right) / (2 * (left - 2 * middle + right)) || 0, -0.5, 0.5);
  return { bin: top + shift, levelDb: middle - ((left - right) * shift) / 4 };
}

/**
 * The lines that are there for more than half of the first minute. There may be none.
 * @throws EvenroomError if the recording is too short, silent, constant or clipped.
 */
export function findTones(
  recording: Signal,
  search: ToneSearch = {},
  onProgress?: (fraction: number) => void,
): FoundTones {
  const [lowHz, highHz] = validate(toneSearchSchema, search, 'The search').rangeHz;
  const { sampleRateHz } = recording;
  if (lowHz >= 0.45 * sampleRateHz)
    throw badOption(`The recording reaches only ${formatHz(0.45 * sampleRateHz)}. Start the range lower.`);
  const samples = usableSamples(recording);
  const window = amplitudeWindow(Math.floor(Math.min(SECONDS.frame * sampleRateHz, samples.length / 3)));
  const size = nextPowerOfTwo(2 * window.length);
  const binHz = sampleRateHz / size;
  const [lobe, reach] = [LOBE, NEIGHBOURHOOD].map((cycles) => Math.round((cycles * size) / window.length)) as [
    number,
    number,
  ];
  const [first, last] = [Math.ceil(lowHz / binHz), Math.min(size / 2 - 1, Math.floor(highHz / binHz))];

  const room = samples.length - window.length;
  const count = Math.min(MOST_FRAMES, Math.floor((4 * room) / window.length) + 1);
  let loudestDb = -Infinity;
  const frames = Array.from({ length: count }, (_, i) => {
    onProgress?.(i / count);
    const start = Math.floor((i * room) / (count - 1));
    const power = powerOf(
      fft(
        window.map((weight, n) => weight * samples[start + n]!),
        size,
      ),
    );
    loudestDb = Math.max(loudestDb, powerToDb(maxOf(power)));
    return power.subarray(0, last + reach).map(powerToDb);
  });
  const steadyDb = frames[0]!.map((_, bin) => median(frames.map((frame) => frame[bin]!)));

  const tones: SteadyTone[] = [];
  for (let bin = first; bin <= last; bin++) {
    const levelDb = steadyDb[bin]!;
    const around = (from: number, to: number): Float64Array => steadyDb.subarray(Math.max(0, bin + from), bin + to + 1);
    if (levelDb < loudestDb - DYNAMIC_RANGE_DB || levelDb < maxOf(around(-lobe, lobe))) continue;
    // The louder side counts, so that the edge of a band of noise is no tone.
    const prominenceDb = levelDb - Math.max(quantile(around(-reach, 0), 0.4), quantile(around(0, reach), 0.4));
    if (prominenceDb < LEAST_PROMINENCE_DB) continue;
    const summits = frames.map((frame) => summitNear(frame, bin, lobe >> 1));
    const centre = median(summits.map((summit) => summit.bin));
    const strays = summits.map((summit) => Math.abs(summit.bin - centre));
    const levelDbfs = median(summits.map((summit) => summit.levelDb));
    tones.push({ frequencyHz: centre * binHz, levelDbfs, prominenceDb, wanderHz: quantile(strays, 0.9) * binHz });
  }
  const levelDbfs = [...steadyDb.subarray(first, last + 1)];
  return {
    tones: tones.sort((a, b) => b.levelDbfs - a.levelDbfs).slice(0, MOST_FOUND),
    spectrum: { frequencyHz: levelDbfs.map((_, i) => (first + i) * binHz), levelDbfs },
  };
}
