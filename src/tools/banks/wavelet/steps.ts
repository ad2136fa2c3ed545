// The convex problem of one step, for each criterion.
import { singularVectors } from '../../solvers/svd.ts';
import type { Cone, ConvexSolvers } from '../../solvers/convex.ts';
import { cosineQuadrature } from '../../solvers/quadrature.ts';
import { maxOf, peakOf } from '../../../numeric/statistics.ts';
import { apply, combine, dot, plus, transposed, vectorOf, type Rows } from '../../../numeric/vectors.ts';

/** The steps that keep the linearised constraints, (14), and how large each tap's change may be, (10). */
export interface Freedom {
  readonly particular: Float64Array;
  readonly directions: Rows;
  readonly bound: number;
}

/** The best step from a lowpass. */
export type Criterion = (lowpass: Float64Array, freedom: Freedom) => Float64Array;

/** T(ω) of Section IV: the rows that give the real and the imaginary part of the response. */
function responseRows(tapCount: number, omega: number, gain: number = 1): Float64Array[] {
  return [Math.cos, Math.sin].map((part) => vectorOf(tapCount, (n) => gain * part(omega * n)));
}

/** R with RᵀR = Q. The form hᵀQh would lose half of the digits of a small energy. */
export function stopbandRoot(tapCount: number, edge: number): Rows {
  return cosineQuadrature(Math.PI * edge, Math.PI, tapCount - 1).flatMap(({ at, weight }) =>
    responseRows(tapCount, at, Math.sqrt(weight)),
  );
}

export function energyOf(root: Rows, lowpass: Float64Array): number {
  const values = apply(root, lowpass);
  return dot(values, values);
}

/** (15), by quadratic programming. */
export function leastSquares(tapCount: number, edge: number, solvers: ConvexSolvers): Criterion {
  const root = stopbandRoot(tapCount, edge);
  return (lowpass, { particular, directions, bound }) => {
    const reduced = root.map((row) => apply(directions, row));
    // Short of rows, the SVD would not return every direction.
    while (reduced.length < directions.length) reduced.push(new Float64Array(directions.length));
    const { values, left, right } = singularVectors(reduced);
    const residual = apply(root, plus(lowpass, particular));
    const pull = apply(left, residual);
    const axes = right.map((weights) => combine(directions, weights));
    const free = plus(
      particular,
      combine(
        axes,
        pull.map((value, i) => -value / values[i]!),
      ),
    );
    if (peakOf(free) <= bound) return free;

    // A unit along each axis either changes the energy by about its own size or reaches the bound.
    const size = Math.hypot(...residual);
    const units = values.map((value) => 1 / Math.hypot(value / size, 1 / bound));
    const slopes = values.map((value, i) => (value * units[i]!) / size);
    const scaled = axes.map((axis, i) => axis.map((value) => (value * units[i]!) / bound));
    const solution = solvers.quadratic(
      slopes.map((slope) => slope * slope),
      slopes.map((slope, i) => (slope * pull[i]!) / size),
      {
        rows: transposed(scaled),
        lower: particular.map((value) => -1 - value / bound),
        upper: particular.map((value) => 1 - value / bound),
      },
    );
    return plus(particular, combine(scaled, solution), bound);
  };
}

const CONE_TOLERANCE = 1e-7;
const MOST_EXCHANGES = 12;

/**
 * (18), by cone programming. Of a dense grid only the tops of the lobes matter. So the solver gets those, and then any
 * constraint that its answer breaks, until there is none.
 */
export function minimax(tapCount: number, edge: number, gridPoints: number, solvers: ConvexSolvers): Criterion {
  const grid = Array.from({ length: gridPoints }, (_, k) =>
    responseRows(tapCount, Math.PI * (edge + ((1 - edge) * k) / (gridPoints - 1))),
  );
  const gainsOf = (taps: Float64Array): Float64Array =>
    vectorOf(gridPoints, (k) => Math.hypot(dot(grid[k]![0]!, taps), dot(grid[k]![1]!, taps)));
  const topsOf = (gains: Float64Array): number[] =>
    [...gains.keys()].filter((k) => gains[k]! >= (gains[k - 1] ?? 0) && gains[k]! >= (gains[k + 1] ?? 0));
  const spacing = Math.max(1, Math.floor(gridPoints / (tapCount * (1 - edge) * 1.5)));
  const skeleton = [...grid.keys()].filter((k) => k % spacing === 0);
  const boundTaps = new Set<number>();

  return (lowpass, { particular, directions, bound }) => {
    const start = plus(lowpass, particular);
    const gains = gainsOf(start);
    const peak = maxOf(gainsOf(lowpass));
    const points = new Set([...skeleton, ...topsOf(gains)]);
    // The last unknown is η. The others, like η, are in units of the present peak.
    const level = vectorOf(directions.length + 1, (i) => (i === directions.length ? 1 : 0));
    const reduce = (row: Float64Array, scale: number = 1): Float64Array =>
      vectorOf(level.length, (i) => (i < directions.length ? scale * dot(directions[i]!, row) : 0));
    const pointCone = (k: number): Cone => ({
      rows: [level, ...grid[k]!.map((row) => reduce(row))],
      offset: [0, ...grid[k]!.map((row) => dot(row, start) / peak)],
    });
    const tapCones = (n: number): Cone[] =>
      [1, -1].map((side) => ({
        rows: [level.map((_, i) => (side * (directions[i]?.[n] ?? 0) * peak) / bound)],
        offset: [1 + (side * particular[n]!) / bound],
      }));

    for (let exchange = 1; ; exchange++) {
      const cones = [...[...points].map(pointCone), ...[...boundTaps].flatMap(tapCones)];
      const solution = solvers.cone(level, cones, CONE_TOLERANCE);
      const step = plus(particular, combine(directions, solution), peak);
      const reached = gainsOf(plus(lowpass, step));
      const allowed = maxOf([...points].map((k) => reached[k]!)) * (1 + 1e-4);
      const known = points.size + boundTaps.size;
      for (const k of topsOf(reached)) if (reached[k]! > allowed) points.add(k);
      step.forEach((change, n) => Math.abs(change) > bound && boundTaps.add(n));
      if (points.size + boundTaps.size === known || exchange === MOST_EXCHANGES) return step;
    }
  };
}
