// Filters to start from. Each spreads the low frequencies over neighbouring elements and leaves the high ones on the
// element that was fed, so that the array is longer where the waves are: H = 1 + T(time) (S(place) − 1).
import { multiplyPolynomials } from '../../solvers/polynomial-product.ts';
import type { ArrayFilter } from './description.ts';

export const ARRAY_EXAMPLES = ['line', 'plane'] as const;
export type ArrayExample = (typeof ARRAY_EXAMPLES)[number];

type Polynomial = [number, number, number];

/** A second-order Butterworth low-pass, with its corner in cycles per step. */
function lowPass(corner: number): { top: Polynomial; bottom: Polynomial } {
  const k = Math.tan(Math.PI * corner);
  const scale = 1 + Math.SQRT2 * k + k * k;
  const gain = (k * k) / scale;
  return {
    top: [gain, 2 * gain, gain],
    bottom: [1, (2 * (k * k - 1)) / scale, (1 - Math.SQRT2 * k + k * k) / scale],
  };
}

const RATE_HZ = 48_000;
const PLACE = lowPass(0.08);

/** The time filter feeds the one along the array, and both are in direct form II. */
function lineExample(): ArrayFilter {
  const time = lowPass(500 / RATE_HZ);
  const [[s1, s2], [t1, t2]] = [PLACE, time].map(({ top, bottom }) =>
    [1, 2].map((k) => top[k]! - top[0] * bottom[k]!),
  ) as [[number, number], [number, number]];
  const [s0, t0] = [PLACE.top[0] - 1, time.top[0]];
  return {
    name: 'Line array, spread below 500 Hz',
    model: 'roesser',
    orders: [2, 2],
    a: [
      [-PLACE.bottom[1], -PLACE.bottom[2], t1, t2],
      [1, 0, 0, 0],
      [0, 0, -time.bottom[1], -time.bottom[2]],
      [0, 0, 1, 0],
    ],
    b: [t0, 0, 1, 0],
    c: [s1, s2, s0 * t1, s0 * t2],
    d: 1 + s0 * t0,
  };
}

/** One such filter down the columns, and one along the rows. */
function planeExample(): ArrayFilter {
  const [down, along] = [lowPass(500 / RATE_HZ), lowPass(1500 / RATE_HZ)];
  const numeratorWith = ({ top, bottom }: typeof down): number[][] =>
    PLACE.bottom.map((pole, i) => bottom.map((value, j) => pole * value + top[j]! * (PLACE.top[i]! - pole)));
  const timeDenominator = multiplyPolynomials(down.bottom, along.bottom);
  return {
    name: 'Planar array, spread in the bass',
    model: 'separable-denominator',
    numerator: numeratorWith(down).map((first) =>
      timeDenominator.map((_, j) => numeratorWith(along).map((third) => multiplyPolynomials(first, third)[j]!)),
    ),
    denominators: [PLACE.bottom, timeDenominator, PLACE.bottom],
  };
}

export function arrayExample(id: ArrayExample): ArrayFilter {
  return id === 'line' ? lineExample() : planeExample();
}
