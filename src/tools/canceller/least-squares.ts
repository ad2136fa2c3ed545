// The paper's cone program (19). Every bound ρ is tight at its optimum, so it is least squares under equalities.
import { singularVectors } from '../solvers/svd.ts';
import { lowerBound } from '../../numeric/interpolate.ts';
import { rms } from '../../numeric/statistics.ts';
import { apply, combine, dot } from '../../numeric/vectors.ts';
import type { CancellerSettings } from './options.ts';
import { gapRad, peaksOf, responseRows, tapsOf, type Problem } from './problem.ts';
import { magnitude, transferAt } from './transfer.ts';

type Spare = CancellerSettings['spare'];

const POINTS_PER_ORDER = 15;
/** The paper leaves the other band free, and it then rises by 80 dB or far more. This weight on |PQ|² holds it. */
const OTHER_BAND_WEIGHT = 0.03;
/** Weights on |Q / driveLimit|², tried in turn. */
const DRIVE_WEIGHTS = [0, 1e-4, 1e-3, 0.01, 0.1, 1, 10, 1e3, 1e6];

/** Fig. 3: an even grid with a gap around each tone, and the edges of the gaps. */
export function sparedAngles({ order, tonesRad }: Problem, spare: Spare): number[] {
  const [count, gap] = [POINTS_PER_ORDER * order, gapRad(order)];
  const isClear = (angle: number, slack: number): boolean =>
    angle > 0 && angle <= Math.PI && tonesRad.every((tone) => Math.abs(angle - tone) > gap + slack);
  return [
    ...Array.from({ length: count }, (_, i) => Math.PI * ((i + 1) / count)).filter((angle) => isClear(angle, 1e-9)),
    ...tonesRad.flatMap((tone) => [tone - gap, tone + gap]).filter((angle) => isClear(angle, -1e-9)),
  ].filter(
    (angle) => spare === 'all' || (spare === 'below' ? angle < Math.min(...tonesRad) : angle > Math.max(...tonesRad)),
  );
}

/** |P|. A room's response ripples faster than the grid, so there each point stands for those around it. */
function gainAt({ path, order, anglesRad, open }: Problem, angle: number): number {
  if (path.numerator.length <= 2 * order) return magnitude(transferAt(path, angle));
  const half = Math.PI / (2 * POINTS_PER_ORDER * order);
  return rms(open.slice(lowerBound(anglesRad, angle - half), lowerBound(anglesRad, angle + half)).map(magnitude));
}

/** The least Σ |PQ|² over the spared band, plus the weighted sums of |PQ|² over the rest and of |Q|² over all. */
export function leastSquares(
  problem: Problem,
  spare: Spare,
  weights: { readonly otherBand: number; readonly drive: number },
): { taps: Float64Array; sum: number } {
  const { order, cancelling } = problem;
  const spared = new Set(sparedAngles(problem, spare));
  const rows = sparedAngles(problem, 'all').flatMap((angle) => {
    const power = gainAt(problem, angle) ** 2 * (spared.has(angle) ? 1 : weights.otherBand) + weights.drive;
    return responseRows(Math.sqrt(power), angle, order);
  });
  let taps = cancelling.start;
  if (cancelling.directions.length > 0 && rows.length >= cancelling.directions.length) {
    const { values, left, right } = singularVectors(rows.map((row) => apply(cancelling.directions, row)));
    const misses = apply(rows, taps);
    const sizes = values.map((value, i) => (value > 1e-15 * values[0]! ? -dot(left[i]!, misses) / value : 0));
    taps = tapsOf(cancelling, combine(right, sizes));
  }
  const left = apply(rows, taps);
  return { taps, sum: dot(left, left) };
}

/** With the least weight on the drive that keeps it within its limit, or undefined if none does. */
export function designLeastSquares(
  problem: Problem,
  spare: Spare,
  driveLimit: number,
  onProgress?: (fraction: number) => void,
): Float64Array | undefined {
  for (const [i, weight] of DRIVE_WEIGHTS.entries()) {
    onProgress?.(i / DRIVE_WEIGHTS.length);
    const { taps } = leastSquares(problem, spare, { otherBand: OTHER_BAND_WEIGHT, drive: weight / driveLimit ** 2 });
    if (peaksOf(problem, taps).drive <= driveLimit) return taps;
  }
  return undefined;
}
