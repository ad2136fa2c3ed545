// How long the bass of one response rings. The support step's guard, its report and Verify all go by these figures.
// They are read off the backward integral, not from a fitted slope: a decay that is cancelled has no one slope.
import { mean } from '../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../signal/decibels.ts';
import { emptySpectrum, fft, inverseFft, nextFastSize, type Spectrum } from '../signal/fft.ts';
import type { Range, Signal } from '../signal/types.ts';

/** Each band is an octave wide, so that neighbours overlap. A narrower filter would ring longer than a good result. */
export const BASS_BANDS_HZ = [31.5, 45, 63, 90, 125, 180] as const;
/** What arrives this long after the bass begins is late. */
export const LATE_SECONDS = 0.1;
/** Where the figures for the bass as a whole are taken. */
const WHOLE = { lateHz: [25, 120], decayBandsHz: [63, 125] } as const;
/** The bass begins when this share of its energy has arrived. */
const ONSET_SHARE = 0.01;
const LEAST_RATE_HZ = 750;
/** Room for the band filters to ring out. */
const PADDING_SECONDS = 0.3;

export interface RingFigures {
  /** The late energy against the whole. */
  readonly lateDb: number;
  /** Six times what the backward integral takes from −1 to −11 dB. */
  readonly earlyDecaySeconds: number;
}

export interface BassBandFigures extends RingFigures {
  readonly frequencyHz: number;
  /** The band's energy, as the level of a flat response that has as much. */
  readonly levelDb: number;
  /** What the backward integral takes from −1 to −21 dB. */
  readonly ringSeconds: number;
}

export interface BassFigures extends RingFigures {
  readonly onsetSeconds: number;
  readonly bands: readonly BassBandFigures[];
}

/** The bass through a Butterworth band-pass of the second order, as the energy that is still to come at each sample. */
function energyLeft(bass: Spectrum, binHz: number, [lowHz, highHz]: Range, isCausal: boolean): Float64Array {
  const passed = emptySpectrum(2 * (bass.re.length - 1));
  let passedPower = 0;
  for (let bin = 1; bin < bass.re.length; bin++) {
    const x = (bin * binHz - (lowHz * highHz) / (bin * binHz)) / (highHz - lowHz);
    const power = 1 / (1 + x * x * x * x);
    const re = isCausal ? (1 - x * x) * power : Math.sqrt(power);
    const im = isCausal ? -Math.SQRT2 * x * power : 0;
    passed.re[bin] = re * bass.re[bin]! - im * bass.im[bin]!;
    passed.im[bin] = re * bass.im[bin]! + im * bass.re[bin]!;
    passedPower += power / (bass.re.length - 1);
  }
  const left = inverseFft(passed);
  for (let n = left.length - 1, sum = 0; n >= 0; n--) left[n] = sum += left[n]! ** 2 / passedPower;
  return left;
}

/** In samples, between which it is read on a straight line. */
function fallenBy(left: Float64Array, db: number): number {
  const level = left[0]! * dbToPower(-db);
  let n = 1;
  while (n < left.length - 1 && left[n]! > level) n++;
  return n - 1 + Math.min(1, (left[n - 1]! - level) / (left[n - 1]! - left[n]!) || 0);
}

/** Noise counts as ringing, so give a measured response through `withoutNoise`. */
export function bassFigures({ samples, sampleRateHz }: Signal): BassFigures {
  // Half of the padding goes ahead, for the filter that has no phase.
  const lead = Math.round((PADDING_SECONDS / 2) * sampleRateHz);
  const padded = new Float64Array(nextFastSize(samples.length + 2 * lead));
  padded.set(samples, lead);
  const binHz = sampleRateHz / padded.length;
  const size = Math.min(padded.length, nextFastSize(LEAST_RATE_HZ / binHz));
  const { re, im } = fft(padded, padded.length);
  const bass = { re: re.subarray(0, size / 2 + 1), im: im.subarray(0, size / 2 + 1) };
  const rateHz = size * binHz;

  const onset = fallenBy(energyLeft(bass, binHz, [15, 250], true), -powerToDb(1 - ONSET_SHARE));
  const lateDbOf = (left: Float64Array): number =>
    powerToDb((left[Math.round(onset + LATE_SECONDS * rateHz)] ?? 0) / (left[0]! || 1));
  const bands = BASS_BANDS_HZ.map((frequencyHz): BassBandFigures => {
    const left = energyLeft(bass, binHz, [frequencyHz / Math.SQRT2, frequencyHz * Math.SQRT2], true);
    const secondsTo = (db: number): number => (fallenBy(left, db) - fallenBy(left, 1)) / rateHz;
    return {
      frequencyHz,
      levelDb: powerToDb(left[0]!),
      lateDb: lateDbOf(left),
      earlyDecaySeconds: 6 * secondsTo(11),
      ringSeconds: secondsTo(21),
    };
  });
  const judged = bands.filter(({ frequencyHz }) => WHOLE.decayBandsHz.some((hz) => hz === frequencyHz));
  return {
    onsetSeconds: onset / rateHz - lead / sampleRateHz,
    lateDb: lateDbOf(energyLeft(bass, binHz, WHOLE.lateHz, false)),
    earlyDecaySeconds: mean(judged.map(({ earlyDecaySeconds }) => earlyDecaySeconds)),
    bands,
  };
}
