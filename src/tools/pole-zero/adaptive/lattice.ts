// The two-channel least-squares lattice of Table 3.2, by Givens rotations. There the joint process runs a sample late.
// Here it has rotations of its own, because the regressors need weights that include the present sample.
import { scaledIdentity } from './filter.ts';

/** The two rows of [R Γ]: a 2 × 2 triangle, then a column for each signal that is predicted. */
type Triangle = readonly Float64Array[];

type Pair = readonly [number, number];

/** One filter for each channel's residual, as weights on the regressor [first channel's taps, second channel's]. */
type Filters = readonly Float64Array[];

/**
 * Rotates `row` into the triangle, which leaves the residuals in its later entries.
 * @returns R⁻¹ Γ, as a pair of coefficients for each signal that is predicted.
 */
function absorb(triangle: Triangle, row: number[], rootForgetting: number): Pair[] {
  triangle.forEach((top, i) => {
    const pivot = rootForgetting * top[i]!;
    const length = Math.sqrt(pivot * pivot + row[i]! * row[i]!);
    const [cos, sin] = length === 0 ? [1, 0] : [pivot / length, row[i]! / length];
    for (let j = i; j < top.length; j++) {
      const kept = rootForgetting * top[j]!;
      top[j] = cos * kept + sin * row[j]!;
      row[j] = cos * row[j]! - sin * kept;
    }
  });
  const [upper, lower] = [triangle[0]!, triangle[1]!];
  return row.slice(2).map((_, k) => {
    const second = lower[k + 2]! / lower[1]!;
    return [(upper[k + 2]! - upper[1]! * second) / upper[0]!, second];
  });
}

/**
 * Recursive least squares with `taps` weights for each of two channels. The function that it returns takes the
 * channels' newest samples and the desired one, and writes the direct-form weights.
 * @param conversion `frozen` is Appendix B, the impulse response of the lattice as it stands, which is off by about a
 * thousandth. `exact` takes each backward filter from the sample before, as the residuals do.
 */
export function latticeSolver(
  taps: number,
  forgetting: number,
  regularisation: number,
  conversion: 'exact' | 'frozen' = 'exact',
): (first: number, second: number, desired: number, weights: Float64Array) => void {
  const size = 2 * taps;
  const rootForgetting = Math.sqrt(forgetting);
  const triangle = (width: number): Triangle => scaledIdentity(width, Math.sqrt(regularisation)).slice(0, 2);
  const newest = (): Filters => [0, taps].map((at) => new Float64Array(size).fill(1, at, at + 1));
  const stages = Array.from({ length: taps }, () => ({
    forward: triangle(4),
    backward: triangle(4),
    joint: triangle(3),
    lastResiduals: [0, 0],
    lastFilters: newest(),
  }));
  const [forwardFilters, backwardFilters] = [newest(), newest()];

  return (first, second, desired, weights) => {
    let [forward, backward, error] = [[first, second], [first, second], desired];
    weights.fill(0);
    for (const filters of [forwardFilters, backwardFilters]) {
      filters.forEach((filter, channel) => (filter.fill(0)[channel * taps] = 1));
    }
    const [f0, f1, b0, b1] = [forwardFilters[0]!, forwardFilters[1]!, backwardFilters[0]!, backwardFilters[1]!];
    stages.forEach((stage, order) => {
      const jointRow = [...backward, error];
      const [e0, e1] = absorb(stage.joint, jointRow, rootForgetting)[0]!;
      for (let i = 0; i < size; i++) weights[i]! += e0 * b0[i]! + e1 * b1[i]!;
      if (order === taps - 1) return;

      const [forwardRow, backwardRow] = [
        [...forward, ...stage.lastResiduals],
        [...stage.lastResiduals, ...forward],
      ];
      const [[kf00, kf10], [kf01, kf11]] = absorb(stage.forward, forwardRow, rootForgetting) as [Pair, Pair];
      const [[kb00, kb10], [kb01, kb11]] = absorb(stage.backward, backwardRow, rootForgetting) as [Pair, Pair];
      stage.lastResiduals = backward;
      [forward, backward, error] = [backwardRow.slice(2), forwardRow.slice(2), jointRow[2]!];

      // (B.1) and (B.2) on the filters. Going downwards, an entry is read as the delayed one before it is replaced.
      const [last0, last1] = [stage.lastFilters[0]!, stage.lastFilters[1]!];
      const [from0, from1] = conversion === 'exact' ? [last0, last1] : [b0, b1];
      for (let i = size - 1; i >= 0; i--) {
        const isNewest = i === 0 || i === taps;
        const late0 = isNewest ? 0 : from0[i - 1]!;
        const late1 = isNewest ? 0 : from1[i - 1]!;
        last0[i] = b0[i]!;
        last1[i] = b1[i]!;
        b0[i] = late0 - kf00 * f0[i]! - kf10 * f1[i]!;
        b1[i] = late1 - kf01 * f0[i]! - kf11 * f1[i]!;
        f0[i]! -= kb00 * late0 + kb10 * late1;
        f1[i]! -= kb01 * late0 + kb11 * late1;
      }
    });
  };
}
