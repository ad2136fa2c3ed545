// What is asked of array filters of either kind: their response, their stability, and both after rounding.
import { Matrix } from 'ml-matrix';
import {
  companionMatrix,
  mapCoefficients,
  responderOf,
  type ComplexValues,
  type StateSpace,
} from '../../solvers/state-space.ts';
import { over, polar, type Complex } from '../../../numeric/complex.ts';
import { blockOf, diagonalBlocks, eigenvalues, joinBlocks, spectralRadius } from '../../solvers/matrices.ts';
import { nearestInteger, toWords } from '../structures/arithmetic.ts';
import type { Separable } from './three-axes.ts';

/** A Roesser model with two axes, or a separable one with three. */
export type ArrayModel = StateSpace | Separable;
/** The angles along each axis, in radians per step. Values over a grid run fastest along its last axis. */
export type Grid = readonly (readonly number[])[];

/** A pole nearer to the unit circle than this cannot be told from one on it. */
const LARGEST_RADIUS = 1 - 1e-9;

export function evenAngles(fromRad: number, toRad: number, count: number): number[] {
  return Array.from({ length: count }, (_, i) => fromRad + ((toRad - fromRad) * i) / (count - 1));
}

/** For each axis, the A whose eigenvalues are its poles. */
function axisMatrices(model: ArrayModel): Matrix[] {
  if (!('outer' in model)) return diagonalBlocks(model.a, model.orders);
  return [companionMatrix(model.outer[0]), model.a, companionMatrix(model.outer[1])];
}

/** From 0 to π in even steps, with more across each resonance that is narrower than a step. */
function resolvingAngles(a: Matrix, steps: number): number[] {
  const nearPoles = eigenvalues(a).flatMap(({ re, im }) => {
    const widthRad = 1 - Math.hypot(re, im);
    if (widthRad > (2 * Math.PI) / steps) return [];
    return [-2, -1, -0.5, 0, 0.5, 1, 2].map((widths) => Math.abs(Math.atan2(im, re)) + widths * widthRad);
  });
  // Repeated poles differ by rounding noise, and need their points only once.
  const distinct = nearPoles
    .map((angle) => Number(angle.toPrecision(7)))
    .filter((angle) => angle > 0 && angle < Math.PI);
  return [...new Set([...evenAngles(0, Math.PI, steps + 1), ...distinct])];
}

/** The response is symmetric, so the second axis needs no negative angles. */
export function gridFor(model: ArrayModel): Grid {
  return axisMatrices(model).map((a, axis) => {
    const angles = resolvingAngles(a, 'outer' in model && axis !== 1 ? 12 : 32);
    return axis === 1 ? angles : [...angles, ...angles.slice(1).map((angle) => -angle)];
  });
}

/** [1, z⁻¹, z⁻² …] / D(z). */
function delaysOver(denominator: readonly number[], angleRad: number): Complex[] {
  const delays = denominator.map((_, k) => polar(1, -k * angleRad));
  const part = (key: keyof Complex): number => delays.reduce((sum, delay, k) => sum + denominator[k]! * delay[key], 0);
  return delays.map((delay) => over(delay, { re: part('re'), im: part('im') }));
}

/** Sets `into` at `at` to the sum of the weights times every `stride`th value from `first`. */
function combine(
  weights: readonly Complex[],
  values: ComplexValues,
  first: number,
  stride: number,
  into: ComplexValues,
  at: number,
): void {
  let [re, im] = [0, 0];
  for (let k = 0, from = first; k < weights.length; k++, from += stride) {
    re += weights[k]!.re * values.re[from]! - weights[k]!.im * values.im[from]!;
    im += weights[k]!.re * values.im[from]! + weights[k]!.im * values.re[from]!;
  }
  into.re[at] = re;
  into.im[at] = im;
}

const complexZeros = (length: number): ComplexValues => ({
  re: new Float64Array(length),
  im: new Float64Array(length),
});

export function responseOver(model: ArrayModel, grid: Grid): ComplexValues {
  const respond = responderOf(model);
  const [firsts, seconds, thirds = [0]] = grid as [number[], number[], number[]?];
  const response = complexZeros(firsts.length * seconds.length * thirds.length);
  if (!('outer' in model)) {
    for (let at = 0; at < response.re.length; at++) {
      const { re, im } = respond([firsts[Math.floor(at / seconds.length)]!, seconds[at % seconds.length]!]);
      response.re[at] = re[0]!;
      response.im[at] = im[0]!;
    }
    return response;
  }
  const rows = firsts.map((angleRad) => delaysOver(model.outer[0], angleRad));
  const columns = thirds.map((angleRad) => delaysOver(model.outer[1], angleRad));
  const width = model.d.columns;
  const partial = complexZeros(width);
  seconds.forEach((angleRad, j) => {
    const middle = respond([angleRad]);
    rows.forEach((row, i) => {
      for (let k = 0; k < width; k++) combine(row, middle, k, width, partial, k);
      const first = (i * seconds.length + j) * thirds.length;
      columns.forEach((column, k) => combine(column, partial, 0, 1, response, first + k));
    });
  });
  return response;
}

/** The size of each value, or of its difference from another. */
export function magnitudes({ re, im }: ComplexValues, other?: ComplexValues): Float64Array {
  return re.map((value, i) => Math.sqrt((value - (other?.re[i] ?? 0)) ** 2 + (im[i]! - (other?.im[i] ?? 0)) ** 2));
}

/** Whether the recursion along one axis is stable for every wave along the other, tried at 129 angles or more. */
function isStableAcross({ a, orders }: StateSpace, other: number): boolean {
  const [own, size] = [1 - other, orders[1 - other]!];
  const block = (row: number, column: number): Matrix => blockOf(a, orders, row, column);
  const loop = { a: block(other, other), b: block(other, own), c: block(own, other), d: block(own, own) };
  const respond = responderOf({ ...loop, orders: [orders[other]!] });
  return resolvingAngles(loop.a, 128).every((angleRad) => {
    const values = respond([angleRad]);
    const [re, im] = [Matrix.from1DArray(size, size, values.re), Matrix.from1DArray(size, size, values.im)];
    // This real matrix has the eigenvalues of the complex one, and their conjugates.
    return (
      spectralRadius(
        joinBlocks([
          [re, Matrix.mul(im, -1)],
          [im, re],
        ]),
      ) < LARGEST_RADIUS
    );
  });
}

/** With two axes, stable poles along each are not enough: the axes also feed each other (Huang's test). */
export function isStableArray(model: ArrayModel): boolean {
  if (!axisMatrices(model).every((a) => spectralRadius(a) < LARGEST_RADIUS)) return false;
  return 'outer' in model || (isStableAcross(model, 0) && isStableAcross(model, 1));
}

/** Those that are stored. The ones that D1 and D3 start with are not. */
export function coefficientsOf(model: ArrayModel): number[] {
  const outer = 'outer' in model ? model.outer.flatMap((denominator) => denominator.slice(1)) : [];
  return [...[model.a, model.b, model.c, model.d].flatMap((matrix) => matrix.to1DArray()), ...outer];
}

export function roundedTo(model: ArrayModel, fractionBits: number): ArrayModel {
  const round = (value: number): number => nearestInteger(value * 2 ** fractionBits) / 2 ** fractionBits;
  const inner = mapCoefficients(model, round);
  if (!('outer' in model)) return inner;
  const [first, third] = model.outer.map((denominator) => [1, ...denominator.slice(1).map(round)]);
  return { ...inner, outer: [first!, third!] };
}

/** The finest binary point that all coefficients can share, as the sensitivity assumes they do. */
export function fractionBitsFor(model: ArrayModel, wordBits: number): number {
  return toWords(coefficientsOf(model), wordBits).fractionBits;
}
