import { factorCholesky, solveCholesky } from './cholesky.ts';
import { dot, plus, type Rows } from './vectors.ts';

/** JᵀJ, flat and with only its lower triangle filled, and −Jᵀr. */
export interface NormalEquations {
  readonly normal: Float64Array;
  readonly descent: Float64Array;
}

export interface Damping {
  /** By default a thousandth of the largest entry on the diagonal. */
  readonly first?: number;
  readonly least?: number;
  /** Its factors after a step that gains, and after one that does not. */
  readonly easing: number;
  readonly stiffening: number;
  /** It is a share of each entry on the diagonal, which suits parameters of unlike size. */
  readonly isRelative?: boolean;
}

export function normalEquations(slopes: Rows, residuals: Float64Array): NormalEquations {
  const size = slopes.length;
  const normal = new Float64Array(size * size);
  for (let i = 0; i < size; i++) for (let j = 0; j <= i; j++) normal[i * size + j] = dot(slopes[i]!, slopes[j]!);
  return { normal, descent: Float64Array.from(slopes, (slope) => -dot(slope, residuals)) };
}

/**
 * Levenberg-Marquardt, a trial step at a time and without end: the caller says when it is enough. Each trial gives the
 * best fit so far, and the share of the cost that its step gained, which is NaN if it could not be made.
 * @param stepped May give nothing, to forbid a step.
 */
export function* marquardtTrials<Fit extends { readonly cost: number }>(
  start: Fit,
  linearised: (fit: Fit) => NormalEquations,
  stepped: (fit: Fit, step: Float64Array) => Fit | undefined,
  { first, least = 0, easing, stiffening, isRelative }: Damping,
): Generator<{ best: Fit; gain: number; damping: number }, never> {
  for (let best = start, damping = first; ;) {
    const { normal, descent } = linearised(best);
    const size = descent.length;
    damping ??= 1e-3 * Math.max(...descent.map((_, i) => normal[i * (size + 1)]!));
    for (const from = best; best === from;) {
      const [factor, step] = [normal.slice(), descent.slice()];
      for (let at = 0; at < factor.length; at += size + 1) factor[at]! += damping * (isRelative ? factor[at]! : 1);
      const isSolvable = factorCholesky(factor, size);
      if (isSolvable) solveCholesky(factor, size, step);
      const tried = isSolvable ? stepped(from, step) : undefined;
      if (tried && tried.cost < from.cost) best = tried;
      damping = Math.max(least, damping * (best === from ? stiffening : easing));
      yield { best, gain: 1 - (tried?.cost ?? NaN) / from.cost, damping };
    }
  }
}

export type Residuals = (point: Float64Array) => Float64Array;

export interface SquaresOptions {
  readonly mostSteps?: number;
  /** It ends when two steps in a row each gain less than this share of the sum. */
  readonly tolerance?: number;
  /** The residuals' slope along each parameter. By default forward differences, for parameters of about unit size. */
  readonly slopesOf?: (point: Float64Array, residuals: Float64Array) => Float64Array[];
}

export interface LeastSquares {
  readonly point: Float64Array;
  readonly sumOfSquares: number;
}

const NUDGE = 1e-6;

/** For parameters of like size. Residuals that are not finite count as a step too far. */
export function minimiseSquares(
  residualsOf: Residuals,
  start: Float64Array,
  options: SquaresOptions = {},
): LeastSquares {
  const differences = (at: Float64Array, here: Float64Array): Float64Array[] =>
    Array.from(at, (value, p) => residualsOf(at.with(p, value + NUDGE)).map((there, i) => (there - here[i]!) / NUDGE));
  const { mostSteps = 100, tolerance = 1e-6, slopesOf = differences } = options;
  const fitAt = (point: Float64Array): { point: Float64Array; residuals: Float64Array; cost: number } => {
    const residuals = residualsOf(point);
    return { point, residuals, cost: dot(residuals, residuals) };
  };
  const trials = marquardtTrials(
    fitAt(start),
    ({ point, residuals }) => normalEquations(slopesOf(point, residuals), residuals),
    ({ point }, step) => fitAt(plus(point, step)),
    { easing: 0.2, stiffening: 5 },
  );
  for (let steps = 0, idle = 0, failures = 0; ;) {
    const { best, gain } = trials.next().value;
    if (gain > 0) [steps, idle, failures] = [steps + 1, gain < tolerance ? idle + 1 : 0, 0];
    else failures++;
    if (steps >= mostSteps || idle === 2 || failures === 12) return { point: best.point, sumOfSquares: best.cost };
  }
}
