import { over, type Complex } from '../../numeric/complex.ts';

/** Coefficients of z⁰, z⁻¹ and so on. The denominator starts with 1. */
export interface Transfer {
  readonly numerator: readonly number[];
  readonly denominator: readonly number[];
}

export const ONE: Complex = { re: 1, im: 0 };

export const magnitude = ({ re, im }: Complex): number => Math.sqrt(re * re + im * im);
export const radiansOf = (hz: number, sampleRateHz: number): number => (2 * Math.PI * hz) / sampleRateHz;
export const hertzOf = (angleRad: number, sampleRateHz: number): number => (angleRad * sampleRateHz) / (2 * Math.PI);

/** A tone's frequency matters to more digits than a band's. */
export const formatTone = (hz: number): string => `${Number(hz.toFixed(2))} Hz`;

/** a + weight · b */
export function added(a: Complex, b: Complex, weight: number = 1): Complex {
  return { re: a.re + weight * b.re, im: a.im + weight * b.im };
}

/** Σ cₖ e^(−jωk), by Horner's rule. */
export function tapsAt(taps: ArrayLike<number>, angleRad: number): Complex {
  const cos = Math.cos(angleRad);
  const sin = Math.sin(angleRad);
  let re = 0;
  let im = 0;
  for (let k = taps.length - 1; k >= 0; k--) {
    const turned = re * cos + im * sin + taps[k]!;
    im = im * cos - re * sin;
    re = turned;
  }
  return { re, im };
}

export function transferAt({ numerator, denominator }: Transfer, angleRad: number): Complex {
  return over(tapsAt(numerator, angleRad), tapsAt(denominator, angleRad));
}

/** The Schur-Cohn recursion: the polynomial of each degree, from 0 up to the one given. Each ends in a reflection coefficient. */
export function stepDown(denominator: readonly number[]): (readonly number[])[] {
  const stages = [denominator];
  for (let degree = denominator.length - 1; degree > 0; degree--) {
    const above = stages[0]!;
    const reflection = above[degree]!;
    stages.unshift(
      above.slice(0, degree).map((value, i) => (value - reflection * above[degree - i]!) / (1 - reflection ** 2)),
    );
  }
  return stages;
}

export function hasStablePoles(denominator: readonly number[]): boolean {
  return stepDown(denominator).every((stage, degree) => degree === 0 || Math.abs(stage[degree]!) < 1);
}

/** Where a frequency appears after sampling: between 0 and half the rate. */
export function folded(frequency: number, rate: number): number {
  return Math.abs(frequency - rate * Math.round(frequency / rate));
}
