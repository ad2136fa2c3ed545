// At the bins of a transform without padding or taper, a decaying sinusoid is one partial fraction r / (f − λ), however
// it was cut off. So a narrow band of bins can be fitted on its own, with no band filter to ring, and all that lies
// outside it is a smooth background. A pole λ is in hertz: the frequency, plus j times half the bandwidth.
import { over, times, type Complex } from '../../numeric/complex.ts';
import { indexOfMax } from '../../numeric/statistics.ts';
import { complexLeastSquares } from '../../numeric/least-squares.ts';
import { dot } from '../../numeric/vectors.ts';

/** Neighbouring bins of a transform. */
export interface Bins {
  readonly frequencyHz: Float64Array;
  /** Each real part, followed by its imaginary part. */
  readonly values: Float64Array;
}

export interface Resonance {
  readonly poleHz: Complex;
  readonly residueHz: Complex;
  /** The standard error of either part of the pole, judged from what the fit leaves unexplained. */
  readonly errorHz: number;
}

interface Fit {
  readonly poles: readonly Complex[];
  readonly residues: readonly Complex[];
  readonly residual: Float64Array;
  /** The Bayesian information criterion: lower is better. */
  readonly score: number;
}

const BACKGROUND_TERMS = 3;
const MOST_POLES = 16;
const RELOCATIONS = 3;
/** Orders tried beyond the best one. */
const SURPLUS = 2;
/** A fit within this share of the band's energy is exact for every purpose. */
const EXACT = 1e-11;
const ONE: Complex = { re: 1, im: 0 };

function background({ frequencyHz }: Bins): Float64Array[] {
  const count = frequencyHz.length;
  return Array.from({ length: BACKGROUND_TERMS }, (_, power) => {
    const column = new Float64Array(2 * count);
    for (let i = 0; i < count; i++) column[2 * i] = ((2 * i) / count - 1) ** power;
    return column;
  });
}

/** `numerator` / (f − pole) at each bin, or 1 / (f − pole) without one. */
function fraction({ frequencyHz }: Bins, pole: Complex, numerator?: Float64Array): Float64Array {
  const column = new Float64Array(2 * frequencyHz.length);
  for (let i = 0; i < frequencyHz.length; i++) {
    const offsetHz = frequencyHz[i]! - pole.re;
    // A steady tone can put a pole right on a bin.
    const power = offsetHz * offsetHz + pole.im * pole.im + 1e-24;
    const re = numerator ? numerator[2 * i]! : 1;
    const im = numerator ? numerator[2 * i + 1]! : 0;
    column[2 * i] = (re * offsetHz - im * pole.im) / power;
    column[2 * i + 1] = (im * offsetHz + re * pole.im) / power;
  }
  return column;
}

const modelColumns = (bins: Bins, poles: readonly Complex[]): Float64Array[] => [
  ...background(bins),
  ...poles.map((pole) => fraction(bins, pole)),
];

const minus = (a: Complex, b: Complex): Complex => ({ re: a.re - b.re, im: a.im - b.im });

/** The zeros of 1 − Σ shift / (f − pole), by Aberth's iteration. For small shifts they lie at pole + shift. */
function shiftedPoles(poles: readonly Complex[], shifts: readonly Complex[]): Complex[] {
  const zeros = poles.map(({ re, im }, k) => ({ re: re + shifts[k]!.re + 1e-7, im: im + shifts[k]!.im }));
  for (let round = 0, movedHz = Infinity; round < 50 && movedHz > 1e-7; round++) {
    movedHz = 0;
    zeros.forEach((zero, i) => {
      let [value, fall, push] = [ONE, { re: 0, im: 0 }, { re: 0, im: 0 }];
      poles.forEach((pole, k) => {
        const inverse = over(ONE, minus(zero, pole));
        const term = times(shifts[k]!, inverse);
        value = minus(value, term);
        fall = minus(fall, times(term, inverse));
        push = minus(push, k === i ? inverse : minus(inverse, over(ONE, minus(zero, zeros[k]!))));
      });
      const step = over(value, minus(minus({ re: 0, im: 0 }, fall), times(value, push)));
      const stepHz = Math.abs(step.re) + Math.abs(step.im);
      if (!Number.isFinite(stepHz)) return;
      zeros[i] = minus(zero, step);
      movedHz = Math.max(movedHz, stepHz);
    });
  }
  return zeros;
}

/** Vector fitting, which is the Steiglitz-McBride iteration in partial fractions. */
function fitFrom(bins: Bins, start: readonly Complex[]): Fit {
  const { values } = bins;
  let poles = start;
  for (let pass = 0; pass < RELOCATIONS && poles.length > 0; pass++) {
    const columns = [...modelColumns(bins, poles), ...poles.map((pole) => fraction(bins, pole, values))];
    poles = shiftedPoles(poles, complexLeastSquares(columns, values).weights.slice(-poles.length));
  }
  const { weights, residual } = complexLeastSquares(modelColumns(bins, poles), values);
  const misfit = dot(residual, residual) / dot(values, values) + EXACT;
  const score = values.length * Math.log(misfit) + 4 * poles.length * Math.log(values.length);
  return { poles, residues: weights.slice(BACKGROUND_TERMS), residual, score };
}

/** The next order, with a new pole where the most is left to explain. */
function grown(bins: Bins, { poles, residual }: Fit): Fit {
  const { frequencyHz } = bins;
  const worst = indexOfMax(frequencyHz.map((_, i) => residual[2 * i]! ** 2 + residual[2 * i + 1]! ** 2));
  return fitFrom(bins, [...poles, { re: frequencyHz[worst]!, im: 2 * (frequencyHz[1]! - frequencyHz[0]!) }]);
}

function withErrors(bins: Bins, { poles, residues, residual }: Fit): Resonance[] {
  const slopes = poles.map((pole) => fraction(bins, pole, fraction(bins, pole)));
  const columns = [...modelColumns(bins, poles), ...slopes];
  const noise = dot(residual, residual) / (residual.length - 2 * columns.length);
  const { varianceOf } = complexLeastSquares(columns, residual);
  return poles.map((poleHz, k) => {
    const residueHz = residues[k]!;
    const variance = noise * varianceOf(columns.length - poles.length + k);
    return { poleHz, residueHz, errorHz: Math.sqrt(variance) / Math.hypot(residueHz.re, residueHz.im) };
  });
}

export function distanceHz(a: Complex, b: Complex): number {
  return Math.hypot(a.re - b.re, a.im - b.im);
}

/**
 * The poles of the order that explains the bins best. A pole's error is at least as large as its move to the
 * next order, because a model with too few poles has stable ones in the wrong places.
 */
export function fitResonances(bins: Bins): Resonance[] {
  const mostPoles = Math.min(MOST_POLES, Math.floor((0.7 * bins.frequencyHz.length - BACKGROUND_TERMS) / 2));
  const fits = [fitFrom(bins, [])];
  let best = 0;
  for (let order = 1; order <= Math.min(mostPoles, best + SURPLUS); order++) {
    fits.push(grown(bins, fits.at(-1)!));
    if (fits[order]!.score < fits[best]!.score) best = order;
  }
  if (best === 0) return [];
  const other = fits[best + 1] ?? fits[best - 1]!;
  return withErrors(bins, fits[best]!).map((resonance) => {
    const moveHz = Math.min(...other.poles.map((pole) => distanceHz(pole, resonance.poleHz)));
    return { ...resonance, errorHz: Math.max(resonance.errorHz, moveHz / 2) };
  });
}
