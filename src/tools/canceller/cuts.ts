// The minimax design on a grid, whose size does not grow with the path's. A bound on a magnitude is a disc. Linear
// programs close in on the discs by their tangents, which are added where the last solution lay outside.
import { EvenroomError } from '../../errors.ts';
import { polar, times, type Complex } from '../../numeric/complex.ts';
import type { ConvexSolvers } from '../solvers/convex.ts';
import { clamp, maxOf } from '../../numeric/statistics.ts';
import { apply, dot, plus, vectorOf } from '../../numeric/vectors.ts';
import { gapRad, realPartRow, tapsOf, type Family, type Problem } from './problem.ts';
import { magnitude, tapsAt } from './transfer.ts';

export interface Limits {
  /** On |Q|. */
  readonly drive: number;
  /** On |PQ| away from the tones: the paper's ρ, which (30) leaves free. */
  readonly ceiling?: number;
}

/** At each angle, |centre + factor · K| is at most γ if the centre is 1, and at most 1 if it is 0. */
interface Bound {
  readonly centre: 0 | 1;
  readonly factors: readonly Complex[];
}

/** row · [t, γ] ≤ upper */
interface Cut {
  readonly row: Float64Array;
  readonly upper: number;
  idleRounds: number;
}

const MOST_ROUNDS = 60;
const MOST_IDLE_ROUNDS = 4;
/** How near γ must come to its lower bound. */
const TOLERANCE = 2e-4;
/** Tangents to a slightly smaller disc bring a solution inside the true one in a few rounds. */
const INSET = 0.995;

function boundsOf({ open, bandPass, anglesRad, tonesRad, order }: Problem, { drive, ceiling }: Limits): Bound[] {
  const scaled = (values: readonly Complex[], by: (angle: number) => number): Complex[] =>
    values.map((value, i) => times(value, { re: by(anglesRad[i]!), im: 0 }));
  const isAway = (angle: number): boolean => tonesRad.every((tone) => Math.abs(angle - tone) >= gapRad(order));
  const bounds: Bound[] = [
    { centre: 1, factors: scaled(open, () => -1) },
    { centre: 0, factors: scaled(bandPass, () => 1 / drive) },
  ];
  if (ceiling !== undefined) bounds.push({ centre: 0, factors: scaled(open, (angle) => +isAway(angle) / ceiling) });
  return bounds;
}

function valuesOf({ anglesRad }: Problem, bounds: readonly Bound[], taps: Float64Array): Complex[][] {
  const responses = Array.from(anglesRad, (angle) => tapsAt(taps, angle));
  return bounds.map(({ centre, factors }) =>
    factors.map((factor, i) => {
      const { re, im } = times(factor, responses[i]!);
      return { re: centre + re, im };
    }),
  );
}

export function meetsLimits(problem: Problem, limits: Limits, taps: Float64Array): boolean {
  return valuesOf(problem, boundsOf(problem, limits).slice(1), taps).every((values) =>
    values.every((value) => magnitude(value) <= 1),
  );
}

/** The highest of the local maxima above a level. */
function peaksAbove(sizes: readonly number[], level: number, most: number): number[] {
  return [...sizes.keys()]
    .filter((i) => sizes[i]! > level && sizes[i]! > (sizes[i - 1] ?? 0) && sizes[i]! >= (sizes[i + 1] ?? 0))
    .sort((a, b) => sizes[b]! - sizes[a]!)
    .slice(0, most);
}

/** The best taps found, and a γ that none can beat. Undefined if no taps were found within the limits. */
export function minimaxByCuts(
  problem: Problem,
  family: Family,
  limits: Limits,
  solvers: ConvexSolvers,
  onProgress?: (fraction: number) => void,
): { taps: Float64Array; bound: number } | undefined {
  const { anglesRad, order } = problem;
  const count = family.directions.length;
  const bounds = boundsOf(problem, limits);
  let cuts: Cut[] = [];
  let best: { steps: Float64Array; gamma: number } | undefined;
  let lowest = 1;

  /** Keeps a point if it is the best so far, and cuts it off where it is worse than the lower bound. */
  const visit = (steps: Float64Array): number => {
    const peaks = valuesOf(problem, bounds, tapsOf(family, steps)).map((values, b) => {
      const { centre, factors } = bounds[b]!;
      const sizes = values.map(magnitude);
      for (const i of peaksAbove(sizes, centre ? lowest : 1, order + 8)) {
        const turn = polar(1, -Math.atan2(values[i]!.im, values[i]!.re));
        const row = realPartRow(times(turn, factors[i]!), anglesRad[i]!, order);
        const upper = (centre ? -turn.re : INSET) - dot(row, family.start);
        cuts.push({ row: Float64Array.of(...apply(family.directions, row), -centre), upper, idleRounds: 0 });
      }
      return maxOf(sizes);
    });
    const gamma = peaks[0]!;
    if (peaks.slice(1).every((peak) => peak <= 1) && gamma < (best?.gamma ?? Infinity)) best = { steps, gamma };
    return gamma;
  };

  // In whitened coordinates no taps that are as good as the start lie further out than this.
  const reach = 2 + visit(new Float64Array(count));
  const unit = (i: number): Float64Array => vectorOf(count + 1, (j) => +(i === j));
  const box = Array.from({ length: count + 1 }, (_, i) => unit(i));
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const gap = best ? best.gamma / lowest - 1 : Infinity;
    if (gap < TOLERANCE) break;
    onProgress?.(clamp(Math.log(gap) / Math.log(TOLERANCE), round / MOST_ROUNDS, 1));
    let solution: Float64Array;
    try {
      solution = solvers.linear(unit(count), {
        rows: [...box, ...cuts.map(({ row }) => row)],
        lower: vectorOf(count + 1 + cuts.length, (i) => (i < count ? -reach : i === count ? 1 : -Infinity)),
        upper: Float64Array.of(...box.map((_, i) => (i < count ? reach : Infinity)), ...cuts.map(({ upper }) => upper)),
      });
    } catch (error) {
      if (error instanceof EvenroomError) break;
      throw error;
    }
    lowest = Math.max(lowest, solution[count]!);
    for (const cut of cuts) cut.idleRounds = dot(cut.row, solution) > cut.upper - 1e-6 ? 0 : cut.idleRounds + 1;
    cuts = cuts.filter(({ idleRounds }) => idleRounds < MOST_IDLE_ROUNDS);
    const steps = solution.slice(0, count);
    // The program's solution is a far corner. Points between it and the best one give the tangents that matter.
    const from = best?.steps;
    if (from) for (const share of [0.1, 0.4]) visit(plus(from, plus(steps, from, -1), share));
    visit(steps);
  }
  return best && { taps: tapsOf(family, best.steps), bound: lowest };
}
