import * as z from 'zod';
import { dbToGain } from '../signal/decibels.ts';
import type { Range, Signal } from '../signal/types.ts';
import { faded } from '../signal/window.ts';
import { validate } from '../validate.ts';
import { bandWithin, FULL_RANGE_HZ, limitOf, overlapOf, storedRangeSchema } from './range.ts';

export const sweepSettingsSchema = z.object({
  sampleRateHz: z.int().min(44_100).max(192_000).default(48_000),
  seconds: z.number().min(1).max(30).default(4),
  /** Of the sweep's peaks. */
  levelDbfs: z.number().min(-80).max(0).default(-20),
  /** Nothing outside it is played. Without it, 10 Hz to 24 kHz. Either way the sweep ends below half the rate. */
  rangeHz: storedRangeSchema.optional(),
});
export type SweepSettings = z.output<typeof sweepSettingsSchema>;

export interface Sweep extends Signal {
  readonly rangeHz: Range;
  /** The time in which the frequency rises by the factor e. */
  readonly riseSeconds: number;
  /** It keeps to an output's range, so its ends lie where the loudspeaker still plays. */
  readonly isLimited?: boolean;
}

/** How long a sweep dwells near a frequency. Its spectrum can change no faster than by one over this. */
export function dwellSeconds(frequencyHz: number, riseSeconds: number): number {
  return Math.sqrt(riseSeconds / frequencyHz);
}

/** Long enough not to click outside a limited range, and short enough to leave the range's ends their power. */
const LONGEST_EDGE_SECONDS = 0.015;

/**
 * An exponential sweep that rises by e in a whole number of cycles of its start frequency. Each harmonic is then
 * the sweep itself, earlier and in phase (Novak, Lotton and Simon, "Synchronized swept-sine", JAES 2015).
 */
export function synchronisedSweep(rangeHz: Range, settings: SweepSettings): Sweep {
  const { sampleRateHz, seconds, levelDbfs } = settings;
  const [startHz, endHz] = rangeHz;
  const logRatio = Math.log(endHz / startHz);
  const cycles = Math.max(1, Math.round((startHz * seconds) / logRatio));
  const riseSeconds = cycles / startHz;
  const amplitude = dbToGain(levelDbfs);
  const samples = new Float64Array(Math.round(riseSeconds * logRatio * sampleRateHz)).map(
    (_, n) => amplitude * Math.sin(2 * Math.PI * cycles * Math.expm1(n / (sampleRateHz * riseSeconds))),
  );
  const isLimited = settings.rangeHz !== undefined;
  const edgeSeconds = (hz: number): number =>
    Math.max(0.5 / hz, Math.min(LONGEST_EDGE_SECONDS, dwellSeconds(hz, riseSeconds) / 2));
  const fadesSeconds = isLimited ? rangeHz.map(edgeSeconds) : [0.5 / startHz, 0.02 * riseSeconds];
  const [fadeIn, fadeOut] = fadesSeconds.map((fade) => Math.round(fade * sampleRateHz));
  return { sampleRateHz, samples: faded(samples, fadeIn!, fadeOut!), rangeHz, riseSeconds, isLimited };
}

/** The parts around the sweep, in seconds. */
export const LAYOUT_SECONDS = { noise: 0.8, afterMarker: 0.5, decay: 1.3 } as const;

const MARKER_RANGE_HZ: Range = [24, 8000];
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
  readonly markerRangeHz: Range;
  readonly markerStarts: readonly [number, number];
  /** The chirp for the timing reference, which `samples` leaves room for. It is played on a channel of its own. */
  readonly timing?: { readonly chirp: Float64Array; readonly start: number };
}

export interface StimulusOptions extends Partial<Omit<SweepSettings, 'rangeHz'>> {
  readonly rangeHz?: Range;
  /** With a chirp for a loopback or acoustic timing reference. */
  readonly timed?: boolean;
}

/** The sweep to play, between the marks from which `analyseRecording` takes its timing. */
export function createStimulus(options: StimulusOptions = {}): Stimulus {
  const { rangeHz: askedHz, ...plain } = validate(sweepSettingsSchema, options, 'The sweep');
  const settings: SweepSettings = limitOf(askedHz) ? { ...plain, rangeHz: askedHz } : plain;
  const { sampleRateHz, levelDbfs, rangeHz } = settings;
  const count = (seconds: number): number => Math.round(seconds * sampleRateHz);
  const sweep = synchronisedSweep(overlapOf([FULL_RANGE_HZ[0], 0.485 * sampleRateHz], rangeHz), settings);
  const short = { sampleRateHz, seconds: 0.25, levelDbfs: levelDbfs - 3 };
  const markerRangeHz = bandWithin(MARKER_RANGE_HZ, rangeHz);
  const marker = synchronisedSweep(markerRangeHz, { ...short, rangeHz }).samples;

  const firstMarker = count(LAYOUT_SECONDS.noise);
  const afterMarker = firstMarker + marker.length + count(LAYOUT_SECONDS.afterMarker);
  // Between the markers, so that a gap between it and the sweep is noticed like any other.
  const timing = options.timed
    ? { chirp: synchronisedSweep(TIMING_RANGE_HZ, short).samples, start: afterMarker }
    : undefined;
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
    markerRangeHz,
    markerStarts: [firstMarker, lastMarker],
    timing,
  };
}
