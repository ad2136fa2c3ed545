// A continuous model as a controller sees it: driven through a hold, and sampled.
import { Matrix } from 'ml-matrix';
import { badOption } from '../../errors.ts';
import { companionMatrix } from '../solvers/state-space.ts';
import { polar, times, type Complex } from '../../numeric/complex.ts';
import { eigenvalues, tabulate } from '../solvers/matrices.ts';
import { multiplyPolynomials } from '../solvers/polynomial-product.ts';
import { peakOf } from '../../numeric/statistics.ts';
import { added, ONE, type Transfer } from './transfer.ts';

const TAYLOR_TERMS = 16;
const ZERO: Complex = { re: 0, im: 0 };

/** By scaling and squaring. */
function exponential(matrix: Matrix): Matrix {
  const halvings = Math.max(0, Math.ceil(Math.log2(2 * matrix.norm())));
  const small = Matrix.div(matrix, 2 ** halvings);
  let sum = Matrix.eye(matrix.rows);
  for (let k = TAYLOR_TERMS; k > 0; k--) sum = small.mmul(sum).div(k).add(Matrix.eye(matrix.rows));
  for (let k = 0; k < halvings; k++) sum = sum.mmul(sum);
  return sum;
}

function polynomialWith(roots: readonly Complex[]): number[] {
  let product = [ONE];
  for (const root of roots) {
    const before = product;
    product = [...before, ZERO].map((value, k) => added(value, times(root, before[k - 1] ?? ZERO), -1));
  }
  return product.map(({ re }) => re);
}

/**
 * The exact equivalent of N(s) / D(s), later by `delay` samples. Both are in falling powers, and D starts with 1. The
 * sensor is read just before the output changes, so the result never answers within the same sample.
 */
export function holdEquivalent({ numerator, denominator }: Transfer, sampleRateHz: number, delay: number): Transfer {
  const order = denominator.length - 1;
  // With time counted in samples, the coefficients are of like size.
  const scaled = (values: readonly number[]): number[] => values.map((value, k) => value / sampleRateHz ** k);
  const bottom = scaled(denominator);
  const top = scaled([...new Array<number>(order + 1 - numerator.length).fill(0), ...numerator]);
  if (!(peakOf(bottom) < 1e100 && peakOf(top) < 1e100))
    throw badOption("The model's coefficients are too large to compute with. Check their order and their exponents.");
  const a = order > 0 ? companionMatrix(bottom) : undefined;
  const poles = a ? eigenvalues(a) : [];
  // One more state holds the input.
  const driven = tabulate(order + 1, order + 1, (i, j) =>
    i === order ? 0 : j < order ? a!.get(i, j) : +(i === order - 1),
  );
  const stepAt = (time: number): number => {
    if (time <= 0) return 0;
    const states = exponential(Matrix.mul(driven, time)).getColumn(order).slice(0, order);
    return states.reduce((sum, state, i) => sum + state * (top[order - i]! - top[0]! * bottom[order - i]!), top[0]!);
  };

  const whole = Math.floor(delay + 1e-9);
  const steps = Array.from({ length: order + 2 }, (_, n) => stepAt(n - Math.max(0, delay - whole)));
  const impulse = steps.map((step, n) => step - (steps[n - 1] ?? 0));
  const sampledPoles = polynomialWith(poles.map(({ re, im }) => polar(Math.exp(re), im)));
  const zeros = multiplyPolynomials(sampledPoles, impulse).slice(0, order + 2);
  // Without a direct term or a fraction of delay, the last one is only rounding.
  if (Math.abs(zeros.at(-1)!) < 1e-12 * peakOf(zeros)) zeros.pop();
  return { numerator: [...new Array<number>(whole).fill(0), ...zeros], denominator: sampledPoles };
}
