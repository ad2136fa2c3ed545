// A piece with a design and without it: equally loud, since the louder always sounds better, and in step.
import type { Version } from '../analyze/blind-test.ts';
import { loudnessDb } from '../analyze/loudness.ts';
import type { FirPreset } from '../filters/fir.ts';
import type { Preset } from '../filters/preset.ts';
import { peakOf } from '../numeric/statistics.ts';
import { dbToGain } from '../signal/decibels.ts';
import { fft, inverseFft, multiplyInPlace, nextFastSize } from '../signal/fft.ts';
import { atRate } from '../signal/resample.ts';
import type { Signal } from '../signal/types.ts';
import type { Pipeline } from './pipeline.ts';
import { isPipeline, presetPipeline } from './preset.ts';
import { filterVersions, type Versions } from './versions.ts';

export type Audition = Record<Version, Signal[]>;

const LONGEST_BLOCK = 2 ** 19;

/** By overlap and add, and earlier by `arrival`. What falls outside a loop comes round to its other end. */
function played(samples: Float64Array, response: Float64Array, arrival: number, isLoop: boolean): Float64Array {
  const { length } = samples;
  const size = nextFastSize(Math.min(length, LONGEST_BLOCK) + response.length);
  const [block, spectrum, output] = [size - response.length, fft(response, size), new Float64Array(length)];
  for (let start = 0; start < length; start += block) {
    const part = inverseFft(multiplyInPlace(fft(samples.subarray(start, start + block), size), spectrum));
    for (let i = 0, n = start - arrival; i < size; i++, n++) {
      if (n >= 0 && n < length) output[n]! += part[i]!;
      else if (isLoop) output[((n % length) + length) % length]! += part[i]!;
    }
  }
  return output;
}

function scale(channels: readonly Signal[], gain: number): void {
  for (const { samples } of channels) for (let n = 0; n < samples.length; n++) samples[n]! *= gain;
}

/** A mono piece is played on both sides of a design that has several inputs. */
export function channelCountFor({ inputs }: Pipeline, piece: readonly Signal[]): number {
  return Math.max(piece.length, Math.min(2, inputs.length));
}

function versionsFor(design: Preset | FirPreset | Pipeline | Versions, piece: readonly Signal[]): Versions {
  const { sampleRateHz } = piece[0]!;
  if (!('arrival' in design)) {
    const pipeline = isPipeline(design) ? design : presetPipeline(design);
    return filterVersions(pipeline, { sampleRateHz, channelCount: channelCountFor(pipeline, piece) });
  }
  const step = design.sampleRateHz / sampleRateHz;
  const moved = (all: readonly Float64Array[]): Float64Array[] =>
    all.map((samples) => atRate({ ...design, samples }, sampleRateHz).map((value) => step * value));
  const [withEq, withoutEq] = [moved(design.withEq), moved(design.withoutEq)];
  return { ...design, sampleRateHz, arrival: Math.round(design.arrival / step), withEq, withoutEq };
}

/**
 * Both versions are as long as the piece, and are turned down together if either would clip.
 * @param isLoop The piece is to be repeated without a gap.
 */
export function renderAudition(
  design: Preset | FirPreset | Pipeline | Versions,
  piece: readonly Signal[],
  onProgress?: (fraction: number) => void,
  isLoop: boolean = false,
): Audition {
  const { sampleRateHz, arrival, ...versions } = versionsFor(design, piece);
  const [withEq, withoutEq] = [versions.withEq, versions.withoutEq].map((responses, v) =>
    responses.map((response, k): Signal => {
      onProgress?.((v + k / responses.length) / 2);
      return { sampleRateHz, samples: played(piece[k % piece.length]!.samples, response, arrival, isLoop) };
    }),
  ) as [Signal[], Signal[]];
  scale(withoutEq, dbToGain(loudnessDb(withEq) - loudnessDb(withoutEq)));
  const both = [...withEq, ...withoutEq];
  scale(both, 1 / Math.max(1, ...both.map(({ samples }) => peakOf(samples))));
  return { withEq, withoutEq };
}
