import type { Biquad } from '../../filters/biquad.ts';
import { rootsOf } from '../pole-zero/model.ts';
import { folded, magnitude, type Transfer } from './transfer.ts';

const LEAST_POINTS = 4096;
const POINTS_PER_TAP = 4;
/** Around a pole the points lie at sinh(k · step) times its distance from the unit circle. */
const SPREAD = { step: 0.04, count: 200 };
/** Stands in for 0, where an integrator has no value. */
const LOWEST_RAD = 1e-9;

export interface Resonance {
  readonly angleRad: number;
  /** The pole's distance from the unit circle. */
  readonly widthRad: number;
}

export function resonancesOf(paths: readonly Transfer[], notches: readonly Biquad[]): Resonance[] {
  return [...paths.map(({ denominator }) => denominator), ...notches.map(([, , , a1, a2]) => [1, a1, a2])]
    .flatMap((denominator) => rootsOf(Float64Array.from(denominator)))
    .filter(({ im }) => im >= 0)
    .map((pole) => ({ angleRad: Math.abs(Math.atan2(pole.im, pole.re)), widthRad: 1 - magnitude(pole) }));
}

/**
 * Rising angles from 0 to π / divider, which resolve the ripple of so many taps and every resonance. Those above that
 * range count where they alias to.
 */
export function anglesFor(taps: number, resonances: readonly Resonance[], divider: number = 1): Float64Array {
  const count = Math.ceil(Math.max(LEAST_POINTS, POINTS_PER_TAP * taps) / divider);
  const spacing = Math.PI / divider / count;
  const angles = Array.from({ length: count + 1 }, (_, i) => Math.max(LOWEST_RAD, i * spacing));
  for (const { angleRad, widthRad } of resonances) {
    for (let k = -SPREAD.count; k <= SPREAD.count; k++) {
      if (widthRad * SPREAD.step * Math.cosh(k * SPREAD.step) > spacing) continue;
      const angle = angleRad + widthRad * Math.sinh(k * SPREAD.step);
      angles.push(Math.max(LOWEST_RAD, folded(angle, (2 * Math.PI) / divider)));
    }
  }
  return Float64Array.from(new Set(angles)).sort();
}
