// State-space forms of one biquad.
import { Matrix } from 'ml-matrix';
import type { Biquad } from '../../../filters/biquad.ts';
import { companionForm, transformed, transposed, type StateSpace } from '../../solvers/state-space.ts';
import { minimiseSensitivity } from './optimisers.ts';
import type { Optimiser } from './options.ts';
import { diagonalScaling, wellConditioned } from './scaling.ts';
import { oneAxisGramians, reachOf, type Gramians } from './sensitivity.ts';

const sightOf = (model: StateSpace): Matrix => reachOf(transposed(model));

export function sectionGramians(model: StateSpace): Gramians {
  return oneAxisGramians(model.a, reachOf(model), sightOf(model));
}

/** An A whose entries hold the poles themselves, rather than their sum and product. */
function poleMatrix(a1: number, a2: number): { a: Matrix; isRotation: boolean } {
  const centre = -a1 / 2;
  const spread = Math.sqrt(Math.abs(centre ** 2 - a2));
  if (centre ** 2 >= a2) {
    const [first, second] = [centre - spread, centre + spread];
    return { a: Matrix.from1DArray(2, 2, [first, 0, 1 - Math.abs(second), second]), isRotation: false };
  }
  // Near a double pole, a rotation would hardly reach its second state.
  const coupling = Math.max(spread, 0.1 * (1 - Math.abs(centre)));
  const a = Matrix.from1DArray(2, 2, [centre, -(spread ** 2) / coupling, coupling, centre]);
  return { a, isRotation: coupling === spread };
}

/**
 * The coupled form, whose A is a damped rotation. Real poles have none, and become two first-order sections in a row.
 * Undefined for a plain gain, which needs no states.
 */
export function coupledForm([b0, b1, b2, a1, a2]: Biquad): StateSpace | undefined {
  const [r1, r2] = [b1 - b0 * a1, b2 - b0 * a2];
  if (Math.abs(r1) + Math.abs(r2) <= 8 * Number.EPSILON * Math.abs(b0)) return undefined;
  if (a2 === 0 && b2 === 0) {
    const model = companionForm([b0, b1], [1, a1]);
    return transformed(model, diagonalScaling(reachOf(model)));
  }
  const { a, isRotation } = poleMatrix(a1, a2);
  const c = Matrix.rowVector([r1, (r2 + r1 * a.get(1, 1)) / a.get(1, 0)]);
  const model = { a, b: Matrix.columnVector([1, 0]), c, d: new Matrix([[b0]]), orders: [2] };
  const reach = reachOf(model);
  // Both states get the same scale where that keeps A a rotation.
  return transformed(model, isRotation ? Matrix.eye(2, 2, Math.sqrt(reach.trace() / 2)) : diagonalScaling(reach));
}

/** The l2-scaled form of least sensitivity. Undefined for a plain gain. */
export function lowSensitivityForm(biquad: Biquad, optimiser: Optimiser): StateSpace | undefined {
  const coupled = coupledForm(biquad);
  const start = coupled && wellConditioned(coupled, reachOf, sightOf);
  return start && transformed(start, minimiseSensitivity(sectionGramians(start), optimiser).t);
}

/** The response of a form with one or two states, from B to C, with D beside it. */
export function biquadOf(a: readonly number[], b: readonly number[], c: readonly number[], d: number): Biquad {
  const [[a00 = 0, a01 = 0, a10 = 0, a11 = 0], [b0 = 0, b1 = 0], [c0 = 0, c1 = 0]] = [a, b, c];
  const [first, second] = [-(a00 + a11), a00 * a11 - a01 * a10];
  const late = c0 * (a01 * b1 - a11 * b0) + c1 * (a10 * b0 - a00 * b1);
  return [d, d * first + c0 * b0 + c1 * b1, d * second + late, first, second];
}
