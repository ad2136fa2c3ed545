// What a stimulus file holds, found from its samples alone.
import { EvenroomError } from '../../errors.ts';
import { clamp, maxOf, mean, peakIndex, peakOf, rms, sumOf } from '../../numeric/statistics.ts';
import { gainToDb } from '../../signal/decibels.ts';
import { binFrequenciesHz, fft, nextFastSize, powerOf } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import { windowMean } from '../../signal/smoothing.ts';
import type { Range, Signal } from '../../signal/types.ts';
import { excerpt } from '../../signal/window.ts';
import { correlateWithSweep } from '../deconvolve.ts';
import { createStimulus, sweepSettingsSchema, type Stimulus } from '../sweep.ts';

/** A stretch of sound between silences, in samples. */
export interface Burst {
  readonly start: number;
  readonly length: number;
}

export interface ForeignSweep extends Signal {
  readonly rangeHz: Range;
  /** Only a rising exponential sweep has one. */
  readonly riseSeconds: number | undefined;
}

export interface ForeignStimulus extends Signal {
  readonly sweep: ForeignSweep;
  readonly sweepStart: number;
  /** The sweep, and any chirps or repeats around it. */
  readonly bursts: readonly Burst[];
}

const SHORTEST_GAP_SECONDS = 0.1;
const SWEEP_SECONDS: Range = [0.1, 120];
const BLOCKS = 32;

function burstsOf({ samples, sampleRateHz }: Signal): Burst[] {
  const threshold = 1e-3 * peakOf(samples);
  const gap = Math.round(SHORTEST_GAP_SECONDS * sampleRateHz);
  const spans: [first: number, last: number][] = [];
  for (let n = 0; n < samples.length; n++) {
    if (Math.abs(samples[n]!) <= threshold) continue;
    const current = spans.at(-1);
    if (current && n - current[1] < gap) current[1] = n;
    else spans.push([n, n]);
  }
  // The ends of a fade lie below the threshold.
  return spans.map(([first, last]) => {
    let [start, end] = [first, last + 1];
    while (start > first - gap / 2 && samples[start - 1]) start--;
    while (end < last + gap / 2 && samples[end]) end++;
    return { start, length: end - start };
  });
}

/** The mean frequency in each block that holds a few cycles. */
function courseOf({ samples, sampleRateHz }: Signal): { seconds: number; logHz: number }[] {
  // Hysteresis keeps dither from counting as cycles.
  const threshold = 2e-3 * peakOf(samples);
  const length = Math.floor(samples.length / BLOCKS);
  return Array.from({ length: BLOCKS }).flatMap((_, block) => {
    let [first, last, count, isLow] = [0, 0, 0, false];
    for (let n = block * length; n < (block + 1) * length; n++) {
      if (samples[n]! < -threshold) isLow = true;
      if (!isLow || samples[n]! <= threshold) continue;
      isLow = false;
      last = n;
      if (count++ === 0) first = n;
    }
    if (count < 4) return [];
    return {
      seconds: (first + last) / 2 / sampleRateHz,
      logHz: Math.log(((count - 1) * sampleRateHz) / (last - first)),
    };
  });
}

/** Where the spectrum is within 10 dB of its top, seen as white or as pink. That covers linear and exponential sweeps. */
export function bandOf({ samples, sampleRateHz }: Signal): Range {
  const size = nextFastSize(samples.length);
  const [binHz, power] = [binFrequenciesHz(size, sampleRateHz), powerOf(fft(samples, size))];
  const frequencyHz = logGrid([sampleRateHz / 2 ** 15, sampleRateHz / 2], 48);
  const white = frequencyHz.map((hz) => windowMean(binHz, power, hz, 1 / 48));
  const pink = white.map((value, i) => value * frequencyHz[i]!);
  const [whiteTop, pinkTop] = [maxOf(white), maxOf(pink)];
  const band = frequencyHz.filter((_, i) => white[i]! > whiteTop / 10 || pink[i]! > pinkTop / 10);
  return [band[0]!, band.at(-1)!];
}

function notASweep(cause: string): EvenroomError {
  return new EvenroomError('bad-file', `The stimulus ${cause}. Give the very file that was played, not its recording.`);
}

function describeSweep(signal: Signal): ForeignSweep {
  const course = courseOf(signal);
  const steps = course.slice(1).map(({ logHz }, i) => logHz - course[i]!.logHz);
  const span = sumOf(steps);
  const travel = steps.reduce((sum, step) => sum + Math.abs(step), 0);
  if (course.length < 8 || Math.abs(span) < Math.max(Math.LN2, 0.9 * travel)) {
    throw notASweep('is not a sweep: its frequency does not rise or fall steadily over an octave or more');
  }
  // The outer blocks hold the fades.
  const inner = course.slice(1, -1);
  const [midSeconds, midLogHz] = [mean(inner.map(({ seconds }) => seconds)), mean(inner.map(({ logHz }) => logHz))];
  const slope =
    mean(inner.map(({ seconds, logHz }) => (seconds - midSeconds) * (logHz - midLogHz))) /
    mean(inner.map(({ seconds }) => (seconds - midSeconds) ** 2));
  const isExponential =
    rms(inner.map(({ seconds, logHz }) => logHz - midLogHz - slope * (seconds - midSeconds))) < 0.01;
  const [lowHz, highHz] = bandOf(signal);
  if (!isExponential || slope < 0) return { ...signal, rangeHz: [lowHz, highHz], riseSeconds: undefined };
  const startHz = Math.exp(midLogHz - slope * midSeconds);
  return { ...signal, rangeHz: [Math.max(lowHz, startHz), highHz], riseSeconds: 1 / slope };
}

/** @throws EvenroomError if the longest sound in it is no sweep. */
export function describeStimulus(signal: Signal): ForeignStimulus {
  const { samples, sampleRateHz } = signal;
  const bursts = burstsOf(signal);
  if (bursts.length === 0) throw notASweep('is silent');
  const longest = maxOf(bursts.map(({ length }) => length));
  const { start, length } = bursts.find((burst) => burst.length > 0.98 * longest)!;
  const seconds = length / sampleRateHz;
  if (seconds < SWEEP_SECONDS[0] || seconds > SWEEP_SECONDS[1]) {
    throw notASweep(`sounds for ${seconds.toFixed(2)} s, and a sweep must last ${SWEEP_SECONDS.join(' to ')} s`);
  }
  const sweep = describeSweep({ sampleRateHz, samples: samples.subarray(start, start + length) });
  return { sampleRateHz, samples, sweep, sweepStart: start, bursts };
}

/** Whether two sounds are the same but for rounding. */
export function isSameSound(a: Float64Array, b: Float64Array): boolean {
  return rms(a.map((value, n) => value - (b[n] ?? 0))) < 0.03 * rms(a);
}

/** Evenroom's own stimulus, if that is what the file holds, with whatever silence around it and in any sample format. */
export function ownStimulus({
  samples,
  sampleRateHz,
  sweep,
  sweepStart,
  bursts,
}: ForeignStimulus): Stimulus | undefined {
  const settings = sweepSettingsSchema.safeParse({
    sampleRateHz,
    seconds: clamp(sweep.samples.length / sampleRateHz, 1, 30),
    levelDbfs: Math.min(0, Math.round(100 * gainToDb(peakOf(sweep.samples))) / 100),
  });
  if (bursts.length < 3 || !settings.success) return undefined;
  const variants = [false, true].map((timed) => createStimulus({ ...settings.data, timed }));
  const played = variants[0]!.sweep;
  const slack = sampleRateHz >> 2;
  const around = excerpt(samples, sweepStart - slack, played.samples.length + 2 * slack);
  const found = sweepStart - slack + peakIndex(correlateWithSweep(around, played));
  return variants.find((own) => {
    const holds = (part: Float64Array, at: number): boolean =>
      isSameSound(part, excerpt(samples, found + at - own.sweepStart, part.length));
    return holds(played.samples, own.sweepStart) && own.markerStarts.every((at) => holds(own.marker, at));
  });
}
