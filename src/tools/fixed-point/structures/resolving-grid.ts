import type { Biquad } from '../../../filters/biquad.ts';
import { logGrid } from '../../../signal/grid.ts';

/** Around the complex roots of c0 + c1 z⁻¹ + c2 z⁻²: close steps across the resonance, and wider ones down its skirts. */
function anglesAroundRoots(c0: number, c1: number, c2: number): number[] {
  if (c1 ** 2 >= 4 * c0 * c2) return [];
  const radius = Math.sqrt(c2 / c0);
  const centreRad = Math.acos(-c1 / (2 * c0 * radius));
  const widthRad = Math.max(Math.abs(1 - radius), 1e-5 * centreRad);
  // Further out, the grid that all sections share is fine enough.
  const reachRad = 0.15 * centreRad;
  if (widthRad > reachRad) return [];
  const steps = Math.ceil(6 * Math.asinh(reachRad / widthRad));
  return Array.from({ length: 2 * steps + 1 }, (_, i) => centreRad + widthRad * Math.sinh((i - steps) / 6));
}

/** Rising frequencies from 0 Hz to half the rate, between which no peak or notch of these sections can hide. */
export function resolvingGrid(biquads: readonly Biquad[], sampleRateHz: number): Float64Array {
  const nyquistHz = sampleRateHz / 2;
  const nearRootsHz = biquads
    .flatMap(([b0, b1, b2, a1, a2]) => [...anglesAroundRoots(1, a1, a2), ...anglesAroundRoots(b0, b1, b2)])
    .map((angleRad) => (nyquistHz * angleRad) / Math.PI);
  // Real roots shape the response near either end.
  const fromEndHz = logGrid([0.01, nyquistHz / 8], 4);
  const allHz = [
    ...[0, nyquistHz, ...nearRootsHz, ...logGrid([5, nyquistHz], 32)],
    ...[...fromEndHz, ...fromEndHz.map((hz) => nyquistHz - hz)],
  ];
  return Float64Array.from(new Set(allHz.filter((hz) => hz >= 0 && hz <= nyquistHz))).sort();
}
