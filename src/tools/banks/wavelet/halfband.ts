// The indirect route: an equiripple halfband filter, lifted until it is positive, and its minimum-phase factor.
import { singularVectors } from '../../solvers/svd.ts';
import type { ConvexSolvers } from '../../solvers/convex.ts';
import { maxOf, peakOf } from '../../../numeric/statistics.ts';
import { apply, combine, plus, rowsOf, transposed } from '../../../numeric/vectors.ts';
import { powerToDb } from '../../../signal/decibels.ts';
import { binFrequenciesHz, fft, inverseFft } from '../../../signal/fft.ts';
import { minimumPhaseSpectrum } from '../../../signal/minimum-phase.ts';

const POINTS_PER_RIPPLE = 8;
/** Zeros on the unit circle would give the cepstrum no end, so the lift is a little more than the ripple. */
const LIFT = 1.02;
const CEPSTRUM_SIZE = 2 ** 16;

/** The weights of cos ω, cos 3ω, ... whose sum stays closest to 1 in the passband. */
function equirippleWeights(count: number, passbandEdge: number, solvers: ConvexSolvers): Float64Array {
  // The ripples crowd towards the edge as those of a Chebyshev polynomial in sin ω do.
  const points = POINTS_PER_RIPPLE * count + 1;
  const omega = (i: number): number =>
    Math.asin(Math.sin(Math.PI * passbandEdge) * Math.sin((Math.PI * i) / (2 * (points - 1))));
  const { values, left, right } = singularVectors(rowsOf(points, count, (i, k) => Math.cos((2 * k + 1) * omega(i))));

  // The ripple is far below the solver's tolerance. So it gets only what least squares leaves, scaled up to 1.
  const ones = new Float64Array(points).fill(1);
  const fitted = apply(left, ones);
  const miss = plus(ones, combine(left, fitted), -1);
  const scale = peakOf(miss);
  const basis = transposed(left);
  const aim = miss.map((value) => value / scale);
  const solution = solvers.linear(Float64Array.of(...fitted.map(() => 0), 1), {
    rows: [1, -1].flatMap((side) => basis.map((row) => Float64Array.of(...row, side))),
    lower: Float64Array.of(...aim, ...aim.map(() => -Infinity)),
    upper: Float64Array.of(...aim.map(() => Infinity), ...aim),
  });
  return combine(
    right,
    plus(fitted, solution, scale).map((value, k) => value / values[k]!),
  );
}

/** A lowpass of unit energy that is nearly orthogonal and nearly equiripple. It is good down to about −120 dB. */
export function halfbandFactor(tapCount: number, stopbandEdge: number, solvers: ConvexSolvers): Float64Array {
  const cosines = new Float64Array(2 * tapCount);
  equirippleWeights(tapCount / 2, 1 - stopbandEdge, solvers).forEach((weight, k) => (cosines[2 * k + 1] = weight));
  const swing = fft(cosines, CEPSTRUM_SIZE).re;
  const floor = 1 + LIFT * (maxOf(swing) - 1);
  const curve = {
    frequencyHz: binFrequenciesHz(CEPSTRUM_SIZE, 2).subarray(1),
    levelDb: swing.subarray(1).map((value) => powerToDb(1 + value / floor)),
  };
  return inverseFft(minimumPhaseSpectrum(curve, CEPSTRUM_SIZE, 2)).slice(0, tapCount);
}
