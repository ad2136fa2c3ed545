// Two ways from the relaxation's prototype to one that reconstructs well.
import { badOption } from '../../../errors.ts';
import { marquardtTrials } from '../../../numeric/marquardt.ts';
import { solveEqualities } from '../../solvers/svd.ts';
import { peakOf } from '../../../numeric/statistics.ts';
import { apply, combine, dot, plus } from '../../../numeric/vectors.ts';
import type { OnProgress } from '../../../filters/banks/response.ts';
import type { DcNormalisation } from '../../../filters/banks/cosine/options.ts';
import {
  constraintAims,
  constraintMisses,
  lagProduct,
  stopbandEnergy,
  withUnitDcGain,
  type PrototypeProblem,
} from './problem.ts';

export interface Refined {
  readonly b: Float64Array;
  readonly iterations: number;
  readonly converged: boolean;
}

const MOST_ITERATIONS = 100;
const MOST_PENALISED_STEPS = 400;
/** Times the relaxation's energy and the square of the bands. It is what brings back the paper's example 3. */
const FIRST_PENALTY = 1e5;
const HIGHEST_PENALTY = 1e4;
/** Of the gain, from peak to peak: 0.017 dB. */
const FLAT_RIPPLE = 0.002;

/** Aₖ of (36), along the axes of Q. */
function constraintRows({ axes, lags }: PrototypeProblem, b: Float64Array): Float64Array[] {
  return lags.map((lag) => apply(axes, lagProduct(b, lag)));
}

/** (38) without Q⁻¹, which rounding destroys: in units of the root of each axis's energy, b* is the shortest solution. */
function leastEnergySolution(problem: PrototypeProblem, b: Float64Array): Float64Array {
  const units = problem.energies.map((energy) => 1 / Math.sqrt(energy));
  const inUnits = (values: Float64Array): Float64Array => values.map((value, i) => value * units[i]!);
  const rows = constraintRows(problem, b).map(inUnits);
  const aims = constraintAims(problem);
  const rough = solveEqualities(rows, aims).particular;
  const correction = solveEqualities(rows, plus(aims, apply(rows, rough), -1)).particular;
  return combine(problem.axes, inUnits(plus(rough, correction)));
}

/** Section IV. Normalising in each step, as the paper does, fights the first constraint and can stall the iteration. */
export function iterate(
  problem: PrototypeProblem,
  start: Float64Array,
  tolerance: number,
  normalise: DcNormalisation,
): Refined {
  let b = start;
  let iterations = 0;
  let converged = false;
  while (!converged && iterations < MOST_ITERATIONS) {
    // The paper leaves τ open. At ½ this is Newton's step on the constraints.
    b = plus(b, leastEnergySolution(problem, b)).map((value) => value / 2);
    if (normalise === 'each-step') b = withUnitDcGain(b);
    converged = peakOf(constraintMisses(problem, b)) <= tolerance;
    iterations++;
  }
  return { b: normalise === 'at-end' ? withUnitDcGain(b) : b, iterations, converged };
}

/** A penalty lets the whole prototype shrink, which saves energy too. This takes that back. */
function withUnitGain({ bandCount }: PrototypeProblem, b: Float64Array): Float64Array {
  const gain = 2 * bandCount * dot(b, lagProduct(b, 0));
  if (!(gain > 0.1)) {
    throw badOption(
      'The penalty is too small for a prototype this short, which shrinks to nothing. Raise it, or leave it out.',
    );
  }
  return b.map((value) => value / Math.sqrt(gain));
}

/**
 * Minimises stopband energy + penalty · ‖misses‖² by Levenberg-Marquardt. It is not in the paper, whose iteration gives
 * up 30 dB or more of a long prototype's stopband to meet the constraints.
 */
export function refinePenalised(
  problem: PrototypeProblem,
  start: Float64Array,
  penalty: number,
  onProgress?: OnProgress,
): Refined {
  const { axes, energies } = problem;
  const size = axes.length;
  const fitOf = (b: Float64Array): { b: Float64Array; misses: Float64Array; cost: number } => {
    const misses = constraintMisses(problem, b);
    return { b, misses, cost: stopbandEnergy(problem, b) + penalty * dot(misses, misses) };
  };
  const trials = marquardtTrials(
    fitOf(start),
    ({ b, misses }) => {
      // The Jacobian is twice these rows.
      const rows = constraintRows(problem, b);
      const normal = new Float64Array(size * size);
      for (const row of rows) {
        for (let i = 0; i < size; i++) {
          const weight = 4 * penalty * row[i]!;
          for (let j = 0; j <= i; j++) normal[i * size + j]! += weight * row[j]!;
        }
      }
      energies.forEach((energy, i) => (normal[i * size + i]! += energy));
      const pull = combine(rows, misses);
      return { normal, descent: apply(axes, b).map((part, i) => -energies[i]! * part - 2 * penalty * pull[i]!) };
    },
    ({ b }, step) => fitOf(plus(b, combine(axes, step))),
    { first: 1e-6, easing: 1 / 3, stiffening: 4 },
  );
  for (let iterations = 1; ; iterations++) {
    onProgress?.('Refining the prototype', iterations / (iterations + 20));
    const { best, gain } = trials.next().value;
    const converged = Math.abs(gain) <= 1e-9;
    if (converged || iterations === MOST_PENALISED_STEPS)
      return { b: withUnitGain(problem, best.b), iterations, converged };
  }
}

/** Raises the penalty until the bank's gain is flat. */
export function refineUntilFlat(
  problem: PrototypeProblem,
  start: Float64Array,
  leastEnergy: number,
  onProgress?: OnProgress,
): Refined {
  let penalty = Math.min(HIGHEST_PENALTY, FIRST_PENALTY * problem.bandCount ** 2 * leastEnergy);
  let result = refinePenalised(problem, start, penalty, onProgress);
  // By (4), each miss adds a cosine to the gain, of 2M times its size.
  const ripple = (): number => 4 * problem.bandCount * peakOf(constraintMisses(problem, result.b));
  while (ripple() > FLAT_RIPPLE && (penalty *= 10) <= HIGHEST_PENALTY) {
    const next = refinePenalised(problem, result.b, penalty, onProgress);
    result = { ...next, iterations: result.iterations + next.iterations };
  }
  return result;
}
