import { latencySamples, runFir, type FirChannel, type FirPreset } from '../../filters/fir.ts';
import { peakOf } from '../../numeric/statistics.ts';
import { atRate } from '../../signal/resample.ts';
import type { ImpulseResponse, Range } from '../../signal/types.ts';
import { excerpt } from '../../signal/window.ts';
import { directIndex } from './excess-phase.ts';

export interface TimeView {
  /** From the direct sound, with the filter's latency taken out. */
  readonly timeMs: Float64Array;
  /** Each is scaled to a peak of 1. */
  readonly impulse: Readonly<Record<'before' | 'after', Float64Array>>;
  readonly step: Readonly<Record<'before' | 'after', Float64Array>>;
}

function normalised(samples: Float64Array): Float64Array {
  const peak = peakOf(samples) || 1;
  return samples.map((value) => value / peak);
}

function integrated(samples: Float64Array): Float64Array {
  let sum = 0;
  return samples.map((value) => (sum += value));
}

/** A response's impulse and step, without and with one of a preset's channels. */
export function timeView(
  response: ImpulseResponse,
  preset: FirPreset,
  channel: FirChannel,
  [fromMs, toMs]: Range,
): TimeView {
  const { sampleRateHz } = preset;
  const latency = latencySamples(preset);
  const seconds = (toMs - fromMs + preset.latencyMs) / 1000;
  const start = directIndex(response.samples) + Math.round((fromMs * response.sampleRateHz) / 1000);
  const samples = atRate(
    { ...response, samples: excerpt(response.samples, start, Math.ceil(seconds * response.sampleRateHz)) },
    sampleRateHz,
  );
  const length = samples.length - latency;
  const before = samples.subarray(0, length);
  const after = excerpt(
    runFir(samples, { ...channel, taps: channel.taps.subarray(0, samples.length) }, sampleRateHz),
    latency,
    length,
  );
  return {
    timeMs: before.map((_, n) => fromMs + (1000 * n) / sampleRateHz),
    impulse: { before: normalised(before), after: normalised(after) },
    step: { before: normalised(integrated(before)), after: normalised(integrated(after)) },
  };
}
