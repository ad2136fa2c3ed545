import type { FitProblem } from '../../../src/design/eq/parametric/problem.ts';
import type { Section } from '../../../src/design/eq/sequential/section.ts';
import type { Biquad } from '../../../src/filters/biquad.ts';
import { over, polar, type Complex } from '../../../src/numeric/complex.ts';
import { logGrid } from '../../../src/signal/grid.ts';

export const RATE_HZ = 48_000;
export const GRID_HZ = logGrid([20, 20_000], 48);

/** A ratio of polynomials in z⁻¹. */
function ratioAt(above: number[], below: number[], hz: number): Complex {
  const sum = (coefficients: number[]) => {
    const terms = coefficients.map((c, n) => polar(c, (-2 * Math.PI * hz * n) / RATE_HZ));
    return { re: terms.reduce((s, { re }) => s + re, 0), im: terms.reduce((s, { im }) => s + im, 0) };
  };
  return over(sum(above), sum(below));
}

export const biquadAt = ([b0, b1, b2, a1, a2]: Biquad, hz: number) => ratioAt([b0, b1, b2], [1, a1, a2], hz);

/** Eq. 8 around the all-passes of eq. 10 and 13, as printed. It shares nothing with the library's detuning form. */
export function printedResponse({ type, a, angleRad, gain }: Section, hz: number): Complex {
  const middle = -Math.cos(angleRad) * (1 + a);
  const sign = type === 'lowshelf' ? -1 : 1;
  const allPass = type === 'peak' ? ratioAt([a, middle, 1], [1, middle, a], hz) : ratioAt([a, sign], [1, sign * a], hz);
  return { re: (1 + gain + (1 - gain) * allPass.re) / 2, im: ((1 - gain) * allPass.im) / 2 };
}

export const levelOf = ({ re, im }: Complex) => 20 * Math.log10(Math.hypot(re, im));
export const printedLevelDb = (section: Section) => GRID_HZ.map((hz) => levelOf(printedResponse(section, hz)));
export const distance = (p: Complex, q: Complex) => Math.hypot(p.re - q.re, p.im - q.im);
export const largestGap = (p: Float64Array, q: Float64Array) => Math.max(...p.map((x, i) => Math.abs(x - q[i])));

/** The largest miss of a derivative against central differences of the printed response, as a share of its size. */
export function derivativeMiss(section: Section, key: 'a' | 'angleRad', derivativeAt: (i: number) => Complex) {
  const step = 1e-6;
  const numeric = Array.from(GRID_HZ, (hz) => {
    const [up, down] = [step, -step].map((by) => printedResponse({ ...section, [key]: section[key] + by }, hz));
    return { re: (up.re - down.re) / (2 * step), im: (up.im - down.im) / (2 * step) };
  });
  const size = Math.max(...numeric.map(({ re, im }) => Math.hypot(re, im)));
  return Math.max(...numeric.map((value, i) => distance(value, derivativeAt(i)))) / size;
}

/** A flat target, a fixed level and wide limits. */
export function problemFor(desiredDb: Float64Array, changes: Partial<FitProblem> = {}): FitProblem {
  return {
    sampleRateHz: RATE_HZ,
    frequencyHz: GRID_HZ,
    rangeHz: [20, 20_000],
    desiredDb,
    targetDb: GRID_HZ.map(() => 0),
    weight: GRID_HZ.map(() => 1 / GRID_HZ.length),
    ceilingDb: GRID_HZ.map(() => Infinity),
    freeLevel: false,
    bandCount: 1,
    limits: { frequencyHz: [20, 20_000], gainDb: [-20, 20], peakQ: [0.3, 20], shelfQ: [0.3, 1.5] },
    ...changes,
  };
}
