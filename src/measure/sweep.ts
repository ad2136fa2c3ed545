import * as z from 'zod';
import { dbToGain } from '../signal/decibels.ts';
import type { Range, Signal } from '../signal/types.ts';
import { faded } from '../signal/window.ts';
import { validate } from '../validate.ts';

export const sweepSettingsSchema = z.object({
  sampleRateHz: z.int().min(44_100).max(192_000).default(48_000),
  seconds: z.number().min(1).max(30).default(4),
  /** Of the sweep's peaks. */
  levelDbfs: z.number().min(-80).max(0).default(-20),
});
export type SweepSettings = z.output<typeof sweepSettingsSchema>;

export interface Sweep extends Signal {
  readonly rangeHz: Range;
  /** The time in which the frequency rises by the factor e. */
  readonly riseSeconds: number;
}

/**
 * An exponential sweep that rises by e in a whole number of cycles of its start frequency. Each harmonic is then
 * the sweep itself, earlier and in phase (Novak, Lotton and Simon, "Synchronized swept-sine", JAES 2015).
 */
export function synchronisedSweep(rangeHz: Range, { sampleRateHz, seconds, levelDbfs }: SweepSettings): Sweep {
  const [startHz, endHz] = rangeHz;
  const logRatio = Math.log(endHz / startHz);
  const cycles = Math.max(1, Math.round((startHz * seconds) / logRatio));
  const riseSeconds = cycles / startHz;
  const amplitude = dbToGain(levelDbfs);
  const samples = new Float64Array(Math.round(riseSeconds * logRatio * sampleRateHz)).map(
    (_, n) => amplitude * Math.sin(2 * Math.PI * cycles * Math.expm1(n / (sampleRateHz * riseSeconds))),
  );
  const fadeIn = Math.round((0.5 * sampleRateHz) / startHz);
  const fadeOut = Math.round(0.02 * riseSeconds * sampleRateHz);
  return { sampleRateHz, samples: faded(samples, fadeIn, fadeOut), rangeHz, riseSeconds };
}

/** The parts around the sweep, in seconds. */
export const LAYOUT_SECONDS = { noise: 0.8, afterMarker: 0.5, decay: 1.3 } as const;

export const MARKER_RANGE_HZ: Range = [24, 8000];
/** High enough to tell the direct sound from the first reflection. */
export const TIMING_RANGE_HZ: Range = [1000, 16_000];

/**
 * What is played: silence in which to hear the noise, a short chirp, the sweep, time for the room to decay, and the
 * chirp again. The distance between the two chirps in the recording reveals clock drift and lost samples.
 */
export interface Stimulus extends Signal {
  readonly settings: SweepSettings;
  readonly sweep: Sweep;
  readonly sweepStart: number;
  readonly marker: Float64Array;
  readonly markerStarts: readonly [number, number];
  /** The chirp for the timing reference, which `samples` leaves room for. It is played on a channel of its own. */
  readonly timing?: { readonly chirp: Float64Array; readonly start: number };
}

export interface StimulusOptions extends Partial<SweepSettings> {
  /** With a chirp for a loopback or acoustic timing reference. */
  readonly timed?: boolean;
}

/** The sweep to play, between the marks from which `analyseRecording` takes its timing. */
export function createStimulus(options: StimulusOptions = {}): Stimulus {
  const settings = validate(sweepSettingsSchema, options, 'The sweep');
  const { sampleRateHz, levelDbfs } = settings;
  const count = (seconds: number): number => Math.round(seconds * sampleRateHz);
  // High rates gain nothing from ultrasound that a tweeter may not survive.
  const sweep = synchronisedSweep([10, Math.min(0.485 * sampleRateHz, 24_000)], settings);
  const chirpOver = (rangeHz: Range): Float64Array =>
    synchronisedSweep(rangeHz, { sampleRateHz, seconds: 0.25, levelDbfs: levelDbfs - 3 }).samples;
  const marker = chirpOver(MARKER_RANGE_HZ);

  const firstMarker = count(LAYOUT_SECONDS.noise);
  const afterMarker = firstMarker + marker.length + count(LAYOUT_SECONDS.afterMarker);
  // Between the markers, so that a gap between it and the sweep is noticed like any other.
  const timing = options.timed ? { chirp: chirpOver(TIMING_RANGE_HZ), start: afterMarker } : undefined;
  const sweepStart = afterMarker + (timing ? timing.chirp.length + count(LAYOUT_SECONDS.afterMarker) : 0);
  const lastMarker = sweepStart + sweep.samples.length + count(LAYOUT_SECONDS.decay);
  const samples = new Float64Array(lastMarker + marker.length + count(LAYOUT_SECONDS.afterMarker));
  samples.set(marker, firstMarker);
  samples.set(sweep.samples, sweepStart);
  samples.set(marker, lastMarker);
  return {
    sampleRateHz,
    samples,
    settings,
    sweep,
    sweepStart,
    marker,
    markerStarts: [firstMarker, lastMarker],
    timing,
  };
}
