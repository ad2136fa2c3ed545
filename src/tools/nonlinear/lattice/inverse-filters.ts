// FIR filters that undo a known linear system. Equations are Johnson's (1986).
import { badOption } from '../../../errors.ts';
import { indexOfMax } from '../../../numeric/statistics.ts';
import { dot } from '../../../numeric/vectors.ts';
import { laggedProducts, latticeSection, levinson } from '../../../signal/prediction.ts';

export interface ShapingFilter {
  readonly taps: Float64Array;
  /** What is left: a power for the Wiener filter, and otherwise an energy. */
  readonly error: number;
}

function checkCount(taps: number): void {
  if (!Number.isInteger(taps) || taps < 1) {
    throw badOption(`A filter cannot have ${taps} taps. Give a whole number from 1.`);
  }
}

/**
 * The Wiener-Hopf equations, (2.8) and (2.9), solved along the Levinson recursion.
 * @param correlation Of the observed signal, from lag 0.
 * @param crossCorrelation Of the wanted signal with the observed one as it was at those lags.
 */
export function wienerFilter(
  correlation: Float64Array,
  crossCorrelation: Float64Array,
  wantedPower: number,
): ShapingFilter {
  if (crossCorrelation.length !== correlation.length || !crossCorrelation.every(Number.isFinite)) {
    throw badOption('The two correlations do not match. Give a number for each tap in both.');
  }
  const taps = new Float64Array(correlation.length);
  // The backward errors are orthogonal, so each adds its own projection.
  levinson(correlation, (errorFilter, power) => {
    const backward = errorFilter.slice().reverse();
    const share = dot(backward, crossCorrelation) / power;
    backward.forEach((tap, i) => (taps[i]! += share * tap));
  });
  return { taps, error: Math.max(0, wantedPower - dot(taps, crossCorrelation)) };
}

/** The first taps of 1/H(z), (2.36). They die away only if the impulse response is of minimum phase. */
export function inverseByDivision(impulse: Float64Array, count: number): Float64Array {
  checkCount(count);
  const taps = new Float64Array(count);
  for (let n = 0; n < count; n++) {
    let rest = n === 0 ? 1 : 0;
    for (let i = 1; i <= n && i < impulse.length; i++) rest -= impulse[i]! * taps[n - i]!;
    taps[n] = rest / impulse[0]!;
  }
  if (!taps.every(Number.isFinite)) {
    throw badOption(
      'The division diverges: the response starts late or is not of minimum phase. Use a spiking filter.',
    );
  }
  return taps;
}

/** With (1 + ε) R(0) on the diagonal, (2.54) and (2.55). */
function loadedCorrelation(impulse: Float64Array, count: number, prewhitening: number): Float64Array {
  checkCount(count);
  if (!(prewhitening >= 0)) throw badOption('Prewhitening is a share of 0 or more, as 0.01.');
  const correlation = laggedProducts(impulse, impulse, count);
  correlation[0]! *= 1 + prewhitening;
  return correlation;
}

/**
 * The taps that bring an impulse response closest to a wanted shape, (2.45).
 * @param prewhitening White noise to allow for, as a share of the response's energy. It keeps the taps small.
 */
export function waveshapingFilter(
  impulse: Float64Array,
  wanted: Float64Array,
  count: number,
  prewhitening: number = 0,
): ShapingFilter {
  const correlation = loadedCorrelation(impulse, count, prewhitening);
  const { taps, error } = wienerFilter(correlation, laggedProducts(wanted, impulse, count), dot(wanted, wanted));
  // The least cost (2.53) includes the noise, which is no part of the error in shape.
  return { taps, error: Math.max(0, error - prewhitening * dot(impulse, impulse) * dot(taps, taps)) };
}

export interface SpikingFilter extends ShapingFilter {
  /** Where the spike stands, in samples. */
  readonly lag: number;
  /** The least cost (2.53) of a spike at each lag. Without prewhitening they add up to the response's order. */
  readonly costs: Float64Array;
}

/** The waveshaping filter whose shape is one spike, at the lag that does best. */
export function spikingFilter(impulse: Float64Array, count: number, prewhitening: number = 0): SpikingFilter {
  const correlation = loadedCorrelation(impulse, count, prewhitening);
  // The diagonal of the projection (2.47), as a sum over the orthogonal backward errors.
  const projected = new Float64Array(impulse.length + count - 1);
  const [forward, backward] = [new Float64Array(projected.length), new Float64Array(projected.length)];
  forward.set(impulse);
  backward.set(impulse);
  const { reflection, errorPower } = levinson(correlation);
  errorPower.forEach((power, order) => {
    if (order > 0) latticeSection(forward, backward, reflection[order - 1]!);
    backward.forEach((value, lag) => (projected[lag]! += value ** 2 / power));
  });
  const lag = indexOfMax(projected);
  const spike = new Float64Array(lag + 1).fill(1, lag);
  return { ...waveshapingFilter(impulse, spike, count, prewhitening), lag, costs: projected.map((part) => 1 - part) };
}
