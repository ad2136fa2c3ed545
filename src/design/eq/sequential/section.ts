// Regalia-Mitra sections that are linear in their gain. Equation numbers in this folder are those of Vairetti et al.,
// "An automatic design procedure for low-order IIR parametric equalizers", J. Audio Eng. Soc. 66(11), 2018.
import type { Band, BandType } from '../../../filters/band.ts';
import type { Biquad } from '../../../filters/biquad.ts';
import { over, times, type Complex } from '../../../numeric/complex.ts';
import { dbToGain, gainToDb, powerToDb } from '../../../signal/decibels.ts';

/** The all-pass inside a section (eq. 10 and 13). */
export interface Pole {
  readonly type: BandType;
  /** The all-pass coefficient, between −1 and 1: the square of a peak's pole radius, or a shelf's radius itself. */
  readonly a: number;
  /** σ. A low shelf is a peak at 0, and a high shelf one at π. */
  readonly angleRad: number;
}

export interface Section extends Pole {
  /** V, as a ratio of pressures. Zero makes a low shelf a high-pass, and a high shelf a low-pass. */
  readonly gain: number;
}

/** What sections need to know of the frequencies at which they are evaluated. */
export interface Axis {
  readonly cosecant: Float64Array;
  readonly cotangent: Float64Array;
}

export const toAngleRad = (frequencyHz: number, sampleRateHz: number): number =>
  (2 * Math.PI * frequencyHz) / sampleRateHz;

const toFrequencyHz = (angleRad: number, sampleRateHz: number): number => (angleRad * sampleRateHz) / (2 * Math.PI);

export function axisOf(frequencyHz: Float64Array, sampleRateHz: number): Axis {
  const anglesRad = frequencyHz.map((hz) => toAngleRad(hz, sampleRateHz));
  return { cosecant: anglesRad.map((rad) => 1 / Math.sin(rad)), cotangent: anglesRad.map((rad) => 1 / Math.tan(rad)) };
}

/** Turns `a` into the tangent of half the notch's width in radians, and that back into `a` (eq. 14). */
const flip = (value: number): number => (1 - value) / (1 + value);

/**
 * On the unit circle, eq. 9 comes down to (V + jx) / (1 + jx) for every type. The detuning x is
 * `centre` / sin ω − `slope` / tan ω.
 */
export function detuningOf({ a, angleRad }: Pole): { centre: number; slope: number } {
  const slope = 1 / flip(a);
  return { centre: slope * Math.cos(angleRad), slope };
}

/** The response at one point of the axis, with its derivatives by `a` and by σ (eq. A.13 to A.19). */
export function sectionAt(section: Section, axis: Axis, i: number): Record<'response' | 'byA' | 'byAngle', Complex> {
  const { a, angleRad, gain } = section;
  const { centre, slope } = detuningOf(section);
  const x = centre * axis.cosecant[i]! - slope * axis.cotangent[i]!;
  const below = { re: 1, im: x };
  const chained = (rateOfX: number): Complex => over({ re: 0, im: (1 - gain) * rateOfX }, times(below, below));
  return {
    response: over({ re: gain, im: x }, below),
    byA: chained((2 * x) / (1 - a * a)),
    byAngle: chained(-slope * Math.sin(angleRad) * axis.cosecant[i]!),
  };
}

export function sectionLevelDb(section: Section, { cosecant, cotangent }: Axis): Float64Array {
  const { centre, slope } = detuningOf(section);
  const levelDb = new Float64Array(cosecant.length);
  for (let i = 0; i < levelDb.length; i++) {
    const x = centre * cosecant[i]! - slope * cotangent[i]!;
    levelDb[i] = powerToDb((section.gain * section.gain + x * x) / (1 + x * x));
  }
  return levelDb;
}

/** Eq. A.13, A.16 and A.17. Shelves and pass filters are of first order. */
export function sectionBiquad({ type, a, angleRad, gain }: Section): Biquad {
  const [notch, resonance, sign] = [(1 + a) / 2, (gain * (1 - a)) / 2, -Math.cos(angleRad)];
  if (type === 'peak') return [notch + resonance, sign * (1 + a), notch - resonance, sign * (1 + a), a];
  return [notch + resonance, sign * (notch - resonance), 0, sign * a, 0];
}

/** At this Q a Cookbook shelf has a pole and a zero that cancel, which leaves a shelf of first order. */
export function firstOrderShelfQ(gainDb: number): number {
  const root = 10 ** (gainDb / 80);
  return 1 / (root + 1 / root);
}

/** The Cookbook band with the same response. A pass filter has none, so the gain must be above zero. */
export function toBand({ type, a, angleRad, gain }: Section, sampleRateHz: number): Band {
  const gainDb = gainToDb(gain);
  const width = flip(a) * Math.sqrt(gain);
  // The Q of eq. 21 divided by √V, for boosts and cuts alike.
  if (type === 'peak')
    return { type, frequencyHz: toFrequencyHz(angleRad, sampleRateHz), q: Math.sin(angleRad) / (2 * width), gainDb };
  const middleRad = 2 * Math.atan(type === 'lowshelf' ? width : 1 / width);
  return { type, frequencyHz: toFrequencyHz(middleRad, sampleRateHz), q: firstOrderShelfQ(gainDb), gainDb };
}

/** The inverse of `toBand`. A shelf is taken to be of first order, whatever its Q. */
export function toSection({ type, frequencyHz, q, gainDb }: Band, sampleRateHz: number): Section {
  const gain = dbToGain(gainDb);
  const centreRad = toAngleRad(frequencyHz, sampleRateHz);
  const sectionOf = (width: number, angleRad: number): Section => ({
    type,
    a: flip(width / Math.sqrt(gain)),
    angleRad,
    gain,
  });
  if (type === 'peak') return sectionOf(Math.sin(centreRad) / (2 * q), centreRad);
  const tangent = Math.tan(centreRad / 2);
  return type === 'lowshelf' ? sectionOf(tangent, 0) : sectionOf(1 / tangent, Math.PI);
}

/** A shelf's pole from its transition frequency, or a pass filter's from its −3 dB point (eq. 11). */
export function shelfPole(type: Exclude<BandType, 'peak'>, cornerHz: number, sampleRateHz: number): Pole {
  const { a, angleRad } = toSection({ type, frequencyHz: cornerHz, q: firstOrderShelfQ(0), gainDb: 0 }, sampleRateHz);
  return { type, a, angleRad };
}

/**
 * From the symmetric form, in which a cut mirrors the boost that has the same pole and the inverse gain. This is
 * eq. 12 and 15, with the high shelf's (Vt − 1) / (Vt + 1) where the paper prints (t − V) / (t + V).
 */
export function fromSymmetric(section: Section): Section {
  return { ...section, a: flip(flip(section.a) / Math.min(1, section.gain)) };
}

export function toSymmetric(section: Section): Section {
  return { ...section, a: flip(flip(section.a) * Math.min(1, section.gain)) };
}
