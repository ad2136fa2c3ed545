import { badOption } from '../../../errors.ts';
import { solveEqualities, type Solutions } from '../../solvers/svd.ts';
import type { ConvexSolvers } from '../../solvers/convex.ts';
import { legendre } from '../../solvers/quadrature.ts';
import { clamp, mean, peakOf } from '../../../numeric/statistics.ts';
import { apply, plus, rowsOf, transposed } from '../../../numeric/vectors.ts';
import { powerToDb } from '../../../signal/decibels.ts';
import { validate } from '../../../validate.ts';
import { stopbandPeaks, type OnProgress } from '../../../filters/banks/response.ts';
import { orthogonalityMisses } from '../../../filters/banks/wavelet/bank.ts';
import { halfbandFactor } from './halfband.ts';
import {
  MOST_WAVELET_TAPS,
  waveletBankSchema,
  type WaveletBankOptions,
} from '../../../filters/banks/wavelet/options.ts';
import { energyOf, leastSquares, minimax, stopbandRoot, type Criterion } from './steps.ts';

export interface WaveletBank {
  /** Of unit energy. `waveletFilters` gives the other three. */
  readonly lowpass: Float64Array;
  /** The least in the stopband, against a passband gain of √2. */
  readonly attenuationDb: number;
  /** The integral of the power over the stopband, in radians: (5). */
  readonly stopbandEnergy: number;
  /** The largest miss among the equations (3). */
  readonly orthogonalityError: number;
  readonly iterations: number;
  /** If not, the bank still reconstructs perfectly, but a better stopband may exist. */
  readonly converged: boolean;
}

export interface WaveletDesignOptions extends WaveletBankOptions {
  /** A lowpass to refine, at any scale. Without it the design starts from a halfband filter's factor. */
  readonly start?: Float64Array;
  readonly onProgress?: OnProgress;
}

const MOST_ITERATIONS = 150;
/** Taps × (edge − ½) beyond which the halfband filter's ripple drowns in rounding. It gives about 115 dB. */
const WIDEST_TRANSITION = 8;

/** (8), (9) and (14). Legendre polynomials span the same rows as the powers in (9), and are far better scaled. */
function linearised(lowpass: Float64Array, moments: number): Solutions {
  const { length } = lowpass;
  const shifts = rowsOf(length / 2, length, (m, n) => (lowpass[n + 2 * m] ?? 0) + (lowpass[n - 2 * m] ?? 0));
  const polynomials = transposed(
    Array.from(lowpass, (_, n) =>
      legendre((2 * n) / (length - 1) - 1, moments).map((value) => ((-1) ** n * value) / Math.sqrt(length)),
    ),
  );
  const misses = [...orthogonalityMisses(lowpass), ...apply(polynomials, lowpass).map((value) => -value)];
  return solveEqualities([...shifts, ...polynomials], Float64Array.from(misses));
}

function descend(
  start: Float64Array,
  criterion: Criterion,
  moments: number,
  tolerance: number,
  onProgress?: OnProgress,
): Pick<WaveletBank, 'lowpass' | 'iterations' | 'converged'> {
  const largestStep = 2e-3 * Math.sqrt(start.length);
  let lowpass = start;
  let fraction = 0;
  for (let iterations = 1; iterations <= MOST_ITERATIONS; iterations++) {
    const { particular, freeDirections } = linearised(lowpass, moments);
    const directions = freeDirections();
    // Far from orthogonality, the constraints alone need more than the usual bound.
    const bound = Math.max(largestStep, 2 * peakOf(particular));
    const step = directions.length > 0 ? criterion(lowpass, { particular, directions, bound }) : particular;
    lowpass = plus(lowpass, step);
    if (peakOf(step) < tolerance) return { lowpass, iterations, converged: true };
    const digits = Math.log(largestStep / peakOf(step)) / Math.log(largestStep / tolerance);
    fraction = clamp(Math.max(digits, iterations / MOST_ITERATIONS), fraction, 1);
    onProgress?.('Improving the stopband', fraction);
  }
  return { lowpass, iterations: MOST_ITERATIONS, converged: false };
}

/** Newton's method on the constraints alone, which brings them down to rounding. */
function polished(start: Float64Array, moments: number): Float64Array {
  let lowpass = start;
  for (let step = 0; step < 30; step++) {
    lowpass = plus(lowpass, linearised(lowpass, moments).particular);
    if (peakOf(orthogonalityMisses(lowpass)) < 1e-15) break;
  }
  return lowpass;
}

function checkedStart(start: Float64Array, tapCount: number): Float64Array {
  if (start.length !== tapCount || tapCount % 2 !== 0 || tapCount < 4 || tapCount > MOST_WAVELET_TAPS) {
    throw badOption(
      `The filter to refine has ${start.length} taps. Give an even number from 4 to ${MOST_WAVELET_TAPS}, and ask for no other length.`,
    );
  }
  const size = Math.hypot(...start);
  const scaled = start.map((tap) => tap / size);
  if (!(Math.abs(mean(scaled) * tapCount) > 1)) {
    throw badOption(
      'The filter to refine is not a low-pass for half of the band. Give the analysis low-pass, or design without a start.',
    );
  }
  return scaled;
}

/** The lowpass with the best stopband near its start, among those that reconstruct perfectly: (5) or (16). */
export function designWaveletBank(options: WaveletDesignOptions, solvers: ConvexSolvers): WaveletBank {
  const settings = validate(waveletBankSchema, options, 'A setting of the bank');
  const { tapCount = options.start?.length ?? 32, stopbandEdge, vanishingMoments } = settings;
  const given = options.start && checkedStart(options.start, tapCount);
  if (vanishingMoments > tapCount / 2) {
    throw badOption(
      `${tapCount} taps allow at most ${tapCount / 2} vanishing moments. Ask for fewer moments or more taps.`,
    );
  }
  const widestEdge = 0.5 + WIDEST_TRANSITION / tapCount;
  if (stopbandEdge > widestEdge) {
    throw badOption(
      `With ${tapCount} taps this stopband would lie below the rounding errors of the design. Move its edge to ${Math.floor(1000 * widestEdge) / 1000} or less, or use fewer taps.`,
    );
  }
  const isMinimax = settings.criterion === 'minimax';
  const { gridPoints = 16 * tapCount, tolerance = isMinimax ? 1e-7 : 1e-10 } = settings;
  const criterion = isMinimax
    ? minimax(tapCount, stopbandEdge, gridPoints, solvers)
    : leastSquares(tapCount, stopbandEdge, solvers);

  options.onProgress?.('Finding a start', 0);
  const start = given ?? halfbandFactor(tapCount, stopbandEdge, solvers);
  const result = descend(start, criterion, vanishingMoments, tolerance, options.onProgress);
  const lowpass = polished(result.lowpass, vanishingMoments);
  const orthogonalityError = peakOf(orthogonalityMisses(lowpass));
  if (!(orthogonalityError < 1e-13)) {
    throw badOption(
      'The design did not reach perfect reconstruction. Ask for fewer vanishing moments, or a stopband edge nearer to 0.5.',
    );
  }
  return {
    ...result,
    lowpass,
    attenuationDb: -powerToDb(stopbandPeaks(lowpass, stopbandEdge).peakPower / 2),
    stopbandEnergy: energyOf(stopbandRoot(tapCount, stopbandEdge), lowpass),
    orthogonalityError,
  };
}
