// The frequency domain of a bilinear model: eq. 2 and section VI-F.
import type { Complex } from '../../../numeric/complex.ts';
import { mean } from '../../../numeric/statistics.ts';
import { dot } from '../../../numeric/vectors.ts';
import { permutationsOf } from './indices.ts';
import { resolve, zeroVector, type ComplexVector } from './resolvent.ts';
import { timesColumn } from './sparse.ts';
import { orderOf, type BilinearModel } from './system.ts';

/** amplitude · cos(2π · frequency · t). */
export interface Tone {
  readonly frequencyHz: number;
  readonly amplitude: number;
}

/** For each order from 1, the model's states at each frequency from 0 up, as coefficients of exp(jωt). */
export type SteadyState = readonly ReadonlyMap<number, ComplexVector>[];

/** Frequencies are added up as whole numbers of these, so that lines which coincide are found to. */
const UNITS_PER_HZ = 2 ** 30;
/** What rounding the tones can have moved a line by. */
const SAME_LINE_HZ = 1e-7;

function throughG({ g }: BilinearModel, { re, im }: ComplexVector): ComplexVector {
  return { re: timesColumn(g, re), im: timesColumn(g, im) };
}

/** The generalized frequency response: the transform of the symmetric kernel, whose order is the number of frequencies. */
export function generalizedResponse(model: BilinearModel, frequenciesHz: readonly number[]): Complex {
  const triangular = permutationsOf(frequenciesHz).map((order) => {
    let [states, sumHz]: [ComplexVector, number] = [{ ...zeroVector(model.b.length), re: model.b }, 0];
    order.forEach((hz, i) => (states = resolve(model, (sumHz += hz), i === 0 ? states : throughG(model, states))));
    return states;
  });
  return {
    re: mean(triangular.map(({ re }) => dot(model.c, re))),
    im: mean(triangular.map(({ im }) => dot(model.c, im))),
  };
}

/**
 * Each order is driven by G times the order before, times each line of the input. That includes the compression of
 * the tones themselves. A negative frequency is the conjugate of its positive one, and is not solved for.
 */
export function steadyState(model: BilinearModel, tones: readonly Tone[]): SteadyState {
  const size = model.b.length;
  const orders: Map<number, ComplexVector>[] = [];
  let sources: [number, ComplexVector][] = [[0, { ...zeroVector(size), re: model.b }]];
  while (orders.length < orderOf(model)) {
    const drives = new Map<number, ComplexVector>();
    const add = (line: number, { re, im }: ComplexVector, gain: number, imaginarySign: number): void => {
      if (line < 0) return;
      const drive = drives.get(line) ?? drives.set(line, zeroVector(size)).get(line)!;
      for (let i = 0; i < size; i++) {
        drive.re[i]! += gain * re[i]!;
        drive.im[i]! += gain * imaginarySign * im[i]!;
      }
    };
    for (const [line, source] of sources) {
      for (const { frequencyHz, amplitude } of tones) {
        const step = Math.round(frequencyHz * UNITS_PER_HZ);
        add(line + step, source, amplitude / 2, 1);
        add(line - step, source, amplitude / 2, 1);
        if (line > 0) add(step - line, source, amplitude / 2, -1);
      }
    }
    const solved = [...drives].map(([line, drive]) => [line, resolve(model, line / UNITS_PER_HZ, drive)] as const);
    orders.push(new Map(solved.map(([line, states]) => [line / UNITS_PER_HZ, states])));
    sources = solved.map(([line, states]) => [line, throughG(model, states)]);
  }
  return orders;
}

/** Each order's part in one line of `readout`ᵀv, as A in Re(A exp(jωt)). */
export function lineByOrder(orders: SteadyState, readout: Float64Array, frequencyHz: number): Complex[] {
  return orders.map((lines) => {
    const line = { re: 0, im: 0 };
    for (const [hz, { re, im }] of lines) {
      if (Math.abs(hz - frequencyHz) > SAME_LINE_HZ) continue;
      line.re += (hz === 0 ? 1 : 2) * dot(readout, re);
      line.im += (hz === 0 ? 1 : 2) * dot(readout, im);
    }
    return line;
  });
}

/** The line's amplitude for the tones times `scale`, without solving again. */
export function amplitudeAtScale(byOrder: readonly Complex[], scale: number): number {
  const total = (part: keyof Complex): number =>
    byOrder.reduceRight((higher, line) => scale * (line[part] + higher), 0);
  return Math.hypot(total('re'), total('im'));
}
