import { inverse, Matrix } from 'ml-matrix';
import { tabulate } from './matrices.ts';

/**
 * x′ = A x + B u and y = C x + D u. With several axes it is Roesser's model: the states fall into one block for each
 * axis, and each block of x′ is passed one step along its own axis.
 */
export interface StateSpace {
  readonly a: Matrix;
  readonly b: Matrix;
  readonly c: Matrix;
  readonly d: Matrix;
  /** The number of states for each axis. */
  readonly orders: readonly number[];
}

export interface ComplexValues {
  readonly re: Float64Array;
  readonly im: Float64Array;
}

/** The same filter with the states T⁻¹ x. A T with fewer columns than rows drops states, and needs its left inverse. */
export function transformed<Model extends StateSpace>(model: Model, t: Matrix, undo: Matrix = inverse(t)): Model {
  return { ...model, a: undo.mmul(model.a).mmul(t), b: undo.mmul(model.b), c: model.c.mmul(t) };
}

/** The signal flow reversed. With one input and one output, the response stays the same. */
export function transposed({ a, b, c, d, orders }: StateSpace): StateSpace {
  return { a: a.transpose(), b: c.transpose(), c: b.transpose(), d: d.transpose(), orders };
}

export function mapCoefficients<Model extends StateSpace>(model: Model, change: (value: number) => number): Model {
  const [a, b, c, d] = [model.a, model.b, model.c, model.d].map((matrix) =>
    tabulate(matrix.rows, matrix.columns, (i, j) => change(matrix.get(i, j))),
  );
  return { ...model, a, b, c, d };
}

/** Ones above the diagonal, and the last row from a denominator that starts with 1. Its eigenvalues are the poles. */
export function companionMatrix(denominator: readonly number[]): Matrix {
  const order = denominator.length - 1;
  return tabulate(order, order, (i, j) => (i === order - 1 ? 0 - denominator[order - j]! : Number(j === i + 1)));
}

/** The controllable companion form of N(z) / D(z), given in powers of z⁻¹ and with equal lengths. */
export function companionForm(numerator: readonly number[], denominator: readonly number[]): StateSpace {
  const order = denominator.length - 1;
  return {
    a: companionMatrix(denominator),
    b: tabulate(order, 1, (i) => Number(i === order - 1)),
    c: tabulate(1, order, (_, j) => numerator[order - j]! - numerator[0]! * denominator[order - j]!),
    d: new Matrix([[numerator[0]!]]),
    orders: [order],
  };
}

/** Gaussian elimination of the first `size` columns, in place, with pivots from the first `size` rows. */
function eliminate({ re, im }: ComplexValues, size: number, width: number): void {
  for (let k = 0; k < size; k++) {
    const top = k * width;
    let [pivot, power] = [top, 0];
    for (let row = top; row < size * width; row += width) {
      const candidate = re[row + k]! ** 2 + im[row + k]! ** 2;
      if (candidate > power) [pivot, power] = [row, candidate];
    }
    for (let j = k; j < width && pivot !== top; j++) {
      [re[top + j], re[pivot + j]] = [re[pivot + j]!, re[top + j]!];
      [im[top + j], im[pivot + j]] = [im[pivot + j]!, im[top + j]!];
    }
    for (let row = top + width; row < re.length; row += width) {
      const factorRe = (re[row + k]! * re[top + k]! + im[row + k]! * im[top + k]!) / power;
      const factorIm = (im[row + k]! * re[top + k]! - re[row + k]! * im[top + k]!) / power;
      for (let j = k + 1; j < width; j++) {
        re[row + j]! -= factorRe * re[top + j]! - factorIm * im[top + j]!;
        im[row + j]! -= factorRe * im[top + j]! + factorIm * re[top + j]!;
      }
    }
  }
}

/**
 * C (Z − A)⁻¹ B + D, row by row, as a function of one angle for each axis. It is the Schur complement of
 * [A − Z, B; C, D]. The function returns the same arrays each time.
 */
export function responderOf({ a, b, c, d, orders }: StateSpace): (anglesRad: readonly number[]) => ComplexValues {
  const [size, width] = [a.rows, a.rows + d.columns];
  const axisOf = orders.flatMap((order, axis) => new Array<number>(order).fill(axis));
  const system = Float64Array.from([
    ...axisOf.flatMap((_, i) => [...a.getRow(i), ...b.getRow(i)]),
    ...c.to2DArray().flatMap((row, i) => [...row, ...d.getRow(i)]),
  ]);
  const work = { re: system.slice(), im: system.slice() };
  const response = { re: new Float64Array(d.size), im: new Float64Array(d.size) };
  return (anglesRad) => {
    work.re.set(system);
    work.im.fill(0);
    for (let i = 0; i < size; i++) {
      work.re[i * width + i]! -= Math.cos(anglesRad[axisOf[i]!]!);
      work.im[i * width + i] = -Math.sin(anglesRad[axisOf[i]!]!);
    }
    eliminate(work, size, width);
    for (let i = 0; i < d.size; i++) {
      const at = (size + Math.floor(i / d.columns)) * width + size + (i % d.columns);
      response.re[i] = work.re[at]!;
      response.im[i] = work.im[at]!;
    }
    return response;
  };
}
