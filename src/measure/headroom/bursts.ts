// One round of tone bursts, each at a level of its own, and what the microphone heard of each.
import { magnitude, times, type Complex } from '../../numeric/complex.ts';
import { centred, indexOfMax, median, peakOf } from '../../numeric/statistics.ts';
import { dbToGain, gainToDb } from '../../signal/decibels.ts';
import { convolve } from '../../signal/fft.ts';
import type { Signal } from '../../signal/types.ts';
import { excerpt, faded } from '../../signal/window.ts';
import { correlateWithSweep } from '../deconvolve.ts';
import type { Take } from '../take.ts';
import { ORDERS, type Tone } from './tones.ts';

export interface Burst {
  readonly tone: Tone;
  readonly levelDbfs: number;
}

/** An amplitude relative to the burst's, referred to the output, and what noise alone would have read. */
export interface Estimate {
  readonly value: number;
  readonly noise: number;
}

export interface Reading {
  readonly levelDbfs: number;
  readonly fundamental: Estimate;
  /** The rms sum of the harmonics. */
  readonly harmonics: Estimate;
  readonly peakDbfs: number;
  /** The third harmonic flattens the very peaks of the wave at the microphone, as an overloaded input does. */
  readonly isFlattened: boolean;
}

const SECONDS = { silence: 1.3, tone: 0.3, ramp: 0.03, before: 0.08, decay: 0.4 };
const LEAST_CYCLES = 10;
/** Noise is read this many lobes of the burst's spectrum from each line, where the burst itself has nothing. */
const PROBE_LOBES = [-5, -4, -3, 3, 4, 5];
/** By order: the mean of that power of a raised-cosine ramp. A harmonic grows about as that power of the level. */
const RAMP_MEANS = [1 / 2, 3 / 8, 5 / 16, 35 / 128, 63 / 256];
const FLATTENING_RAD = Math.PI / 9;
/** In samples, so that a block is close to a whole number of cycles. */
const LEAST_BLOCK = 400;

/** In samples. The span is between the middles of the ramps, and holds a whole number of cycles. */
interface Slot extends Burst {
  readonly start: number;
  readonly span: number;
  readonly ramp: number;
}

export interface Round extends Signal {
  readonly slots: readonly Slot[];
}

/** Give rising frequencies: then no burst still rings where the next one's harmonics are looked for. */
export function roundOf(bursts: readonly Burst[], sampleRateHz: number): Round {
  let end = Math.round(SECONDS.silence * sampleRateHz);
  const slots = bursts.map((burst): Slot => {
    const { frequencyHz } = burst.tone;
    const cycles = Math.max(LEAST_CYCLES, Math.round(SECONDS.tone * frequencyHz));
    const span = Math.round((cycles * sampleRateHz) / frequencyHz);
    const ramp = Math.round(Math.max(SECONDS.ramp, 2 / frequencyHz) * sampleRateHz);
    const start = end;
    end += span + ramp + Math.round((SECONDS.decay + SECONDS.before) * sampleRateHz);
    return { ...burst, start, span, ramp };
  });
  const samples = new Float64Array(end);
  for (const { tone, levelDbfs, start, span, ramp } of slots) {
    const [amplitude, stepRad] = [dbToGain(levelDbfs), (2 * Math.PI * tone.frequencyHz) / sampleRateHz];
    const sine = new Float64Array(span + ramp).map((_, n) => amplitude * Math.sin(stepRad * n));
    samples.set(faded(sine, ramp, ramp), start);
  }
  return { sampleRateHz, samples, slots };
}

/** One value of the Fourier transform, by Goertzel's recursion, with time zero at the end. */
function transformAt(samples: Float64Array, stepRad: number): Complex {
  const twiceCos = 2 * Math.cos(stepRad);
  let last = 0;
  let before = 0;
  for (let n = 0; n < samples.length; n++) {
    const next = samples[n]! + twiceCos * last - before;
    before = last;
    last = next;
  }
  return { re: last - before * Math.cos(stepRad), im: before * Math.sin(stepRad) };
}

/** The phase is compared a few cycles at a time, because a room's modes turn the fundamental's as they build up. */
function isFlattened(heard: Float64Array, stepRad: number): boolean {
  const period = (2 * Math.PI) / stepRad;
  const length = Math.round(period * Math.ceil(LEAST_BLOCK / period));
  let [re, im] = [0, 0];
  for (let start = 0; start + length <= heard.length; start += length) {
    const block = heard.subarray(start, start + length);
    const first = transformAt(block, stepRad);
    const back = { re: first.re, im: -first.im };
    const relative = [back, back, back, transformAt(block, 3 * stepRad)].reduce(times);
    re += relative.re;
    im += relative.im;
  }
  return re < -Math.cos(FLATTENING_RAD) * Math.hypot(re, im);
}

/**
 * The window holds the burst and the room's decay after it. Its transform at a harmonic is then the harmonic's own
 * times the room's, as for a steady tone, although no mode has had time to settle.
 */
function readSlot({ samples, sampleRateHz }: Signal, delay: number, slot: Slot): Reading {
  const { tone, levelDbfs, start, span, ramp } = slot;
  const before = Math.round(SECONDS.before * sampleRateHz);
  const length = before + span + ramp + Math.round(SECONDS.decay * sampleRateHz);
  const windowAt = (from: number): Float64Array => faded(centred(excerpt(samples, from, length)), before >> 1, before);
  const heard = windowAt(delay + start - before);
  // Hum lies on one line, where the probes beside it would miss it.
  const silence = windowAt(delay + Math.round((SECONDS.silence - SECONDS.before) * sampleRateHz) - length);
  const stepRad = (2 * Math.PI * tone.frequencyHz) / sampleRateHz;

  const [fundamental, ...harmonics] = ORDERS.map((order, k): Estimate => {
    const unit = (dbToGain(levelDbfs) * tone.gains[k]! * (span - ramp + 2 * ramp * RAMP_MEANS[k]!)) / 2;
    const probes = PROBE_LOBES.map((lobes) =>
      magnitude(transformAt(heard, order * stepRad + (2 * Math.PI * lobes) / span)),
    );
    // The median of a Rayleigh distribution is √ln 2 of its rms.
    const noise = Math.max(median(probes) / Math.sqrt(Math.LN2), magnitude(transformAt(silence, order * stepRad)));
    return { value: magnitude(transformAt(heard, order * stepRad)) / unit, noise: noise / unit };
  });
  return {
    levelDbfs,
    fundamental: fundamental!,
    harmonics: {
      value: Math.hypot(...harmonics.map(({ value }) => value)),
      noise: Math.hypot(...harmonics.map(({ noise }) => noise)),
    },
    peakDbfs: gainToDb(peakOf(excerpt(samples, delay + start, span + ramp))),
    isFlattened: isFlattened(heard, stepRad),
  };
}

/** A reading for each burst. They are found by what the quiet sweep predicts, since the latency is unknown. */
export function readRound(recording: Signal, round: Round, { impulse, zeroSeconds }: Take): Reading[] {
  const match = correlateWithSweep(recording.samples, { samples: convolve(round.samples, impulse.samples) });
  const peak = indexOfMax(match);
  // The recording may begin a little after the playing, which wraps round.
  const lag = peak > match.length - round.sampleRateHz ? peak - match.length : peak;
  const delay = lag + Math.round(zeroSeconds * round.sampleRateHz);
  return round.slots.map((slot) => readSlot(recording, delay, slot));
}
