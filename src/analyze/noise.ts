// How far a measurement stands above its noise, by frequency. All that designs or judges from one asks here.
import { interpolateLog, ramp, rampLog } from '../numeric/interpolate.ts';
import { indexOfMax, maxOf, mean, peakIndex, rms, sumOf } from '../numeric/statistics.ts';
import { dbToPower, gainToDb, powerToDb } from '../signal/decibels.ts';
import {
  binFrequenciesHz,
  emptySpectrum,
  fft,
  inverseFft,
  nextFastSize,
  nextPowerOfTwo,
  powerOf,
  sizeOf,
  type Spectrum,
} from '../signal/fft.ts';
import { logGrid, within } from '../signal/grid.ts';
import { runsOf } from '../signal/log-filters.ts';
import { windowMean } from '../signal/smoothing.ts';
import type { ImpulseResponse, MeasuredResponse, Range } from '../signal/types.ts';
import { faded } from '../signal/window.ts';
import { envelopeOf, type EnergyEnvelope } from './decay/bands.ts';
import { noiseFloor } from './decay/fit.ts';

/** The level of a response over that of the noise in it, at equal ratios of frequency. Noise alone gives 0 dB. */
export interface SignalToNoise {
  readonly frequencyHz: Float64Array;
  readonly snrDb: Float64Array;
}

export interface Denoised<Response extends MeasuredResponse = MeasuredResponse> {
  /** Each octave cut off where it meets the noise. Its length, level and time zero are as they were. */
  readonly response: Response;
  /** Of what is left. Undefined where it cannot be told: for a curve, and for a response without a tail. */
  readonly noise?: SignalToNoise;
}

/** Below this the level is the noise's as much as the loudspeaker's. */
export const LEAST_SNR_DB = 7;
/** Noise this far down moves a level by a third of a decibel, and is left in. */
const CLEAN_DB = 25;
const MOST_SNR_DB = 100;
const LOWEST_HZ = 10;
const HIGHEST_OCTAVE_HZ = 10_240;
const POINTS_PER_OCTAVE = 12;
/** In a shorter tail a room's own sound may pass for noise. Its bass rings for longer. */
const LEAST_TAIL_SECONDS = 0.2;
const BASS = { belowHz: 200, leastTailSeconds: 0.4 };
/** The share of the tail in which the noise is read: after most of the decay, and before most of a window's fade. */
const QUIET_PART = [0.45, 0.8] as const;
/** Noise alone does not rise this far above its mean, whether for a moment or in a third of an octave. */
const CHANCE_DB = 10;

function unpaddedLength(samples: Float64Array): number {
  let length = samples.length;
  while (length > 0 && samples[length - 1] === 0) length--;
  return length;
}

/**
 * How many samples after the peak come before padding, or before a window closes. A decay only ever slows down, so a
 * fall that gathers speed is a window's, unless it soon stops: support cancels a ringing as suddenly, but not wholly.
 */
function tailLength(samples: Float64Array, peak: number, sampleRateHz: number): number {
  const tail = samples.subarray(peak, unpaddedLength(samples));
  const stride = Math.round(0.01 * sampleRateHz);
  const levelDb = new Float64Array(Math.floor(tail.length / stride));
  for (let i = levelDb.length - 1; i >= 0; i--) {
    levelDb[i] = Math.max(levelDb[i + 1] ?? -Infinity, gainToDb(rms(tail.subarray(i * stride, (i + 1) * stride))));
  }
  const closed = levelDb.findIndex((db, i) => {
    const [halfDb, lateDb] = [levelDb[i >> 1]!, levelDb[(3 * i) >> 2]!];
    const goesOn = lateDb - (levelDb[(3 * i) >> 1] ?? -Infinity) > 30;
    return i >= 10 && lateDb - db > Math.max(15, 2 * (halfDb - lateDb)) && goesOn;
  });
  return closed < 0 ? tail.length : closed * stride;
}

/** Mean power over a third of an octave, or over `leastHz` if that is wider. */
function bandPowers(spectrum: Spectrum, sampleRateHz: number, atHz: Float64Array, leastHz: number): Float64Array {
  const [binsHz, power] = [binFrequenciesHz(sizeOf(spectrum), sampleRateHz), powerOf(spectrum)];
  return atHz.map((hz) => windowMean(binsHz, power, hz, Math.max(1 / 3, Math.log2(1 + leastHz / hz))));
}

/** Fills `part` with one of a set of overlapping octaves that add up to the whole. */
function copyOctave({ re, im }: Spectrum, part: Spectrum, binHz: number, centreHz: number, topHz: number): void {
  const isLowest = centreHz === LOWEST_HZ;
  const last = Math.min(part.re.length - 1, topHz / binHz);
  for (let bin = isLowest ? 0 : Math.ceil(centreHz / 2 / binHz); bin <= last; bin++) {
    const hz = bin * binHz;
    const edgeHz = hz > centreHz ? topHz : isLowest ? Infinity : centreHz / 2;
    const gain = edgeHz === Infinity ? 1 : rampLog(hz, edgeHz, centreHz);
    part.re[bin] = gain * re[bin]!;
    part.im[bin] = gain * im[bin]!;
  }
}

/** At the lowest rate that holds it. */
function octaveOf(spectrum: Spectrum, binHz: number, centreHz: number): Float64Array {
  const topHz = centreHz === HIGHEST_OCTAVE_HZ ? Infinity : 2 * centreHz;
  const size = Math.min(sizeOf(spectrum), nextFastSize(Math.min(sizeOf(spectrum), Math.max(2.3 * topHz, 500) / binHz)));
  const part = emptySpectrum(size);
  copyOctave(spectrum, part, binHz, centreHz, topHz);
  return inverseFft(part);
}

/** How long before and after the peak an octave has more than noise. Undefined if it ends before it meets any. */
function soundingSeconds(
  { energy, stepSeconds }: EnergyEnvelope,
  centreHz: number,
  tailSeconds: number,
): [before: number, after: number] | undefined {
  const seen = energy.subarray(0, Math.round((QUIET_PART[1] * tailSeconds) / stepSeconds));
  const floor = noiseFloor({ energy: seen, stepSeconds });
  if (floor?.isCutShort) return undefined;
  const leastSeconds = 0.01 + 2 / centreHz;
  const decaySeconds = floor && floor.peakToNoiseDb > CHANCE_DB ? floor.length * stepSeconds : 0;
  // A subwoofer may come well ahead of the peak. Times before zero lie at the end.
  const noise = mean(seen.subarray(Math.round((QUIET_PART[0] * tailSeconds) / stepSeconds)));
  const stride = Math.ceil(leastSeconds / stepSeconds);
  let first = energy.length - stride;
  while (first > seen.length + stride && mean(energy.subarray(first - stride, first)) > dbToPower(CHANCE_DB) * noise) {
    first -= stride;
  }
  return [(energy.length - first) * stepSeconds, Math.max(2 * leastSeconds, decaySeconds)];
}

/** Takes what lies outside those times out of the spectrum, with fades that add half to each. */
function cutOctave(spectrum: Spectrum, octave: Float64Array, rateHz: number, [before, after]: Range): void {
  for (let n = 0; n < octave.length; n++) {
    const share = Math.min(n / after, (octave.length - n) / before) / rateHz;
    if (share < 1.5) octave[n]! *= ramp(share, 1, 1.5);
  }
  const { re, im } = fft(octave, octave.length);
  for (let bin = 0; bin < re.length; bin++) {
    spectrum.re[bin]! -= re[bin]!;
    spectrum.im[bin]! -= im[bin]!;
  }
}

type Estimate = Pick<ImpulseResponse, 'samples'> & Pick<Denoised, 'noise'>;

function estimateOf({ samples, sampleRateHz }: ImpulseResponse): Estimate {
  const peak = peakIndex(samples);
  const tail = tailLength(samples, peak, sampleRateHz);
  const tailSeconds = tail / sampleRateHz;
  if (!(tailSeconds >= LEAST_TAIL_SECONDS)) return { samples };

  const size = nextPowerOfTwo(Math.max(samples.length, sampleRateHz));
  const rotated = new Float64Array(size);
  rotated.set(samples.subarray(peak));
  rotated.set(samples.subarray(0, peak), size - peak);
  const spectrum = fft(rotated, size);
  const frequencyHz = logGrid([LOWEST_HZ, sampleRateHz / 2], POINTS_PER_OCTAVE);
  const quiet = rotated.subarray(...QUIET_PART.map((share) => Math.round(share * tail)));
  const quietSeconds = quiet.length / sampleRateHz;
  // Each fade takes a quarter of the length, and leaves 3/8 of its energy.
  const quietSpectrum = fft(faded(quiet, quiet.length >> 2, quiet.length >> 2), nextFastSize(quiet.length));
  const noisePerSecond = bandPowers(quietSpectrum, sampleRateHz, frequencyHz, 6 / quietSeconds).map(
    (power) => power / ((11 / 16) * quietSeconds),
  );
  const wholeSeconds = (peak - samples.findIndex((value) => value !== 0) + tail) / sampleRateHz;
  const snrOf = (powers: Float64Array, secondsAt: (hz: number) => number): Float64Array =>
    powers.map((power, i) =>
      Math.min(MOST_SNR_DB, powerToDb(power) - powerToDb(noisePerSecond[i]! * secondsAt(frequencyHz[i]!))),
    );
  const uncutPowers = bandPowers(spectrum, sampleRateHz, frequencyHz, 0);
  const uncutDb = snrOf(uncutPowers, () => wholeSeconds);

  const isBassUnknown =
    tailSeconds < BASS.leastTailSeconds && maxOf(within(frequencyHz, uncutDb, [20, 2 * BASS.belowHz])) > CHANCE_DB;

  const centresHz = logGrid([LOWEST_HZ, HIGHEST_OCTAVE_HZ], 1);
  const cuts: Parameters<typeof cutOctave>[] = [];
  const noisySeconds = centresHz.map((centreHz, k) => {
    const near = uncutDb.subarray(Math.max(0, (k - 0.5) * POINTS_PER_OCTAVE), (k + 0.5) * POINTS_PER_OCTAVE);
    if (near.every((db) => db >= CLEAN_DB)) return wholeSeconds;
    if (centreHz < BASS.belowHz && isBassUnknown) return 0;
    const octave = octaveOf(spectrum, sampleRateHz / size, centreHz);
    const rateHz = (sampleRateHz * octave.length) / size;
    const seconds = soundingSeconds(envelopeOf(octave, rateHz), centreHz, tailSeconds);
    // Where the tail is still falling, the noise lies well below it.
    if (!seconds) return wholeSeconds / 10;
    if (seconds[1] > 0.7 * tailSeconds) return wholeSeconds;
    cuts.push([spectrum, octave, rateHz, seconds]);
    return 1.2 * (Math.min(seconds[0], wholeSeconds - tailSeconds) + seconds[1]);
  });
  for (const cut of cuts) cutOctave(...cut);
  const powers = cuts.length > 0 ? bandPowers(spectrum, sampleRateHz, frequencyHz, 0) : uncutPowers;
  const noise = { frequencyHz, snrDb: snrOf(powers, (hz) => interpolateLog(centresHz, noisySeconds, hz)) };
  if (cuts.length === 0) return { samples, noise };
  const kept = inverseFft(spectrum);
  const unrotated = new Float64Array(samples.length);
  unrotated.set(kept.subarray(size - peak));
  unrotated.set(kept.subarray(0, samples.length - peak), peak);
  return { samples: unrotated, noise };
}

/** Changes with any sample, and is finite only if all are. */
function checksumOf({ samples, sampleRateHz }: ImpulseResponse): number {
  let sum = 0;
  for (let n = 0; n < samples.length; n++) sum += samples[n]! * (n + sampleRateHz);
  return sum;
}

/** One job asks several times. The checksum tells when a program has filled the same array with other samples. */
const estimates = new WeakMap<Float64Array, Estimate & { readonly checksum: number }>();

/** A response without the noise before and after its sound, and how far it stands above the noise that is left. */
export function withoutNoise<Response extends MeasuredResponse>(response: Response): Denoised<Response> {
  if (response.kind !== 'impulse') return { response };
  const checksum = checksumOf(response);
  if (!Number.isFinite(checksum)) return { response };
  if (estimates.get(response.samples)?.checksum !== checksum) {
    estimates.set(response.samples, { ...estimateOf(response), checksum });
  }
  const { samples, noise } = estimates.get(response.samples)!;
  return { response: samples === response.samples ? response : { ...response, samples }, noise };
}

export function snrDbAt(noise: SignalToNoise | undefined, hz: number): number {
  return noise ? interpolateLog(noise.frequencyHz, noise.snrDb, hz) : MOST_SNR_DB;
}

/** A narrower gap in the signal is a cancellation or hum. */
const WIDEST_GAP_OCTAVES = 1.5;

/** The main stretch that has signal, with an open end where it outlasts the estimate. Undefined if all is noise. */
export function signalRangeHz(noise: SignalToNoise | undefined): Range | undefined {
  if (!noise) return [0, Infinity];
  const { frequencyHz, snrDb } = noise;
  const stretches: { first: number; last: number; weight: number }[] = [];
  for (const [first, last] of runsOf(snrDb.length, (i) => snrDb[i]! >= LEAST_SNR_DB)) {
    const run = snrDb.slice(first, last + 1);
    if (maxOf(run) < CHANCE_DB) continue;
    const weight = sumOf(run.map((db) => Math.min(db, CLEAN_DB) - LEAST_SNR_DB));
    const below = stretches.at(-1);
    if (below && Math.log2(frequencyHz[first]! / frequencyHz[below.last]!) < WIDEST_GAP_OCTAVES) {
      Object.assign(below, { last, weight: below.weight + weight });
    } else stretches.push({ first, last, weight });
  }
  const main = stretches[indexOfMax(stretches.map(({ weight }) => weight))];
  if (!main) return undefined;
  const { first, last } = main;
  return [first === 0 ? 0 : frequencyHz[first]!, last === snrDb.length - 1 ? Infinity : frequencyHz[last]!];
}
