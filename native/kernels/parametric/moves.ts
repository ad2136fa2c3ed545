// Which band could be added, and which could go.
import { factorise, solveLower } from './cholesky';
import { centreRow, evaluate, gainPrice, linearise } from './cost';
import { GAIN, ErrorSurface, limitIndex, Numbers, Shape, SHORTLIST, STRIDE, zeros } from './error-surface';
import { at, dot, mul, put } from './lanes';
import { LEAST_DAMPING } from './refine';
import { writeSlopes } from './section';

/** Shapes of one kind and width are added in a row, by rising place. */
export function addShape(surface: ErrorSurface, kind: f64, place: f64, width: f64, mayBoost: bool): void {
  const points = surface.points;
  const shape = new Shape(kind, place, width, mayBoost, zeros(points));
  writeSlopes(surface, kind, place, 0, width, surface.spare.fill(1), 0);
  for (let i = 0; i < points; i += 4) {
    const level = at(surface.jacobian, surface.rowLength + i);
    put(shape.level, i, level);
    put(surface.spare, i, mul(level, at(surface.weight, i)));
    if (!v128.any_true(f32x4.gt(level, f32x4.splat(0.04)))) continue;
    if (shape.to === 0) shape.from = i;
    shape.to = i + 4;
  }
  const mean = surface.freeLevel ? dot(shape.level, 0, surface.weight, 0, points) : 0;
  shape.energy = max(1e-6, dot(shape.level, 0, surface.spare, 0, points) - mean * mean);
  surface.shapes[surface.shapeCount++] = shape;
}

/** Damped, since the other bands can only move so far before the linear model fails. */
function factoriseAt(surface: ErrorSurface, count: i32): void {
  const cost = evaluate(surface, surface.sections, count);
  linearise(surface, surface.sections, count);
  for (let p = 0; p < 3 * count; p++) surface.normal[p * (3 * count + 1)] += 0.1 * cost + 100 * LEAST_DAMPING;
  factorise(surface.normal, 3 * count);
}

function bestGain(surface: ErrorSurface, shape: Shape, slope: f64, energy: f64): f64 {
  const low = limitIndex(shape.kind, GAIN);
  return min(shape.mayBoost ? surface.limits[low + 1] : 0, max(surface.limits[low], -slope / energy));
}

function worthOf(surface: ErrorSurface, shape: Shape, slope: f64, energy: f64): f64 {
  const gain = bestGain(surface, shape, slope, energy);
  return -gain * (2 * slope + gain * energy) - (gainPrice(surface, gain) * abs(gain)) / 2;
}

/** Counts only the part of a shape that the bands in place cannot imitate. Answers with its section and its worth. */
function lookAgain(surface: ErrorSurface, shape: Shape, size: i32, first: i32): void {
  const row = surface.spare;
  const points = surface.points;
  for (let i = 0; i < points; i += 4) put(row, i, mul(at(shape.level, i), at(surface.rowScale, i)));
  const slope = dot(row, 0, surface.residual, 0, points);
  if (surface.freeLevel) centreRow(surface, row, 0);
  const energy = dot(row, 0, row, 0, points) + 1e-9;
  for (let p = 0; p < size; p++) surface.step[p] = dot(surface.jacobian, p * surface.rowLength, row, 0, points);
  const fresh = max(0.02 * energy, energy - solveLower(surface.normal, size, surface.step));
  surface.answers[first] = shape.kind;
  surface.answers[first + 1] = shape.place;
  surface.answers[first + 2] = bestGain(surface, shape, slope, energy);
  surface.answers[first + 3] = shape.width;
  surface.answers[first + STRIDE] = worthOf(surface, shape, slope, fresh);
}

function isBeside(a: Shape, b: Shape): bool {
  return a.kind === b.kind && a.width === b.width;
}

/** The most promising new bands beside `surface.sections`. Returns how many it has put into the answers. */
export function findInsertions(surface: ErrorSurface, count: i32): i32 {
  factoriseAt(surface, count);
  const shapes = surface.shapes;
  const pull = surface.spare;
  for (let i = 0; i < surface.points; i += 4) put(pull, i, mul(at(surface.rowScale, i), at(surface.residual, i)));
  // Only a shape that beats its neighbours in its row keeps its worth.
  let before: f64 = 0;
  for (let s = 0; s < surface.shapeCount; s++) {
    const shape = shapes[s];
    const slope = dot(shape.level, shape.from, pull, shape.from, shape.to - shape.from);
    const worth = worthOf(surface, shape, slope, shape.energy);
    const follows = s > 0 && isBeside(shapes[s - 1], shape);
    if (follows && worth > before) shapes[s - 1].worth = 0;
    shape.worth = follows && worth <= before ? 0 : worth;
    before = worth;
  }
  let found = 0;
  for (; found < SHORTLIST && surface.shapeCount > 0; found++) {
    let best = shapes[0];
    for (let s = 1; s < surface.shapeCount; s++) if (shapes[s].worth > best.worth) best = shapes[s];
    if (!(best.worth > 0)) break;
    lookAgain(surface, best, 3 * count, (STRIDE + 1) * found);
    best.worth = 0;
  }
  return found;
}

/**
 * Answers for each band with the rise in cost if it went and the others made up for it. That is the saliency of
 * "optimal brain surgeon" (Hassibi and Stork, 1993): gain² / (H⁻¹ at the gain).
 */
export function findLosses(surface: ErrorSurface, count: i32): void {
  factoriseAt(surface, count);
  for (let k = 0; k < count; k++) {
    surface.step.fill(0)[3 * k + 1] = 1;
    const gain = surface.sections[k * STRIDE + GAIN];
    surface.answers[k] = (gain * gain) / solveLower(surface.normal, 3 * count, surface.step);
  }
}

export function answersOf(surface: ErrorSurface): Numbers {
  return surface.answers;
}
