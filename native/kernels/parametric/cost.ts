import { GAIN, ErrorSurface, Numbers, PLACE, STRIDE, WIDTH } from './error-surface';
import { add, all, at, div, dot, log, mul, mulAdd, put, Row, sub, sum } from './lanes';
import { multiplyPower, writeSlopes } from './section';

/** Gain is charged in proportion, so that splitting a band saves nothing. A knee of 1 dB keeps that smooth at zero. */
const KNEE = Math.LN10 / 40;

export function gainPrice(surface: ErrorSurface, gain: f64): f64 {
  return gain > 0 ? 2 * surface.gainCost : surface.gainCost;
}

function overshootAt(surface: ErrorSurface, i: i32): v128 {
  return f32x4.pmax(all(0), sub(at(surface.level, i), at(surface.ceiling, i)));
}

/** The weighted mean squared error plus the penalties, with a free level at its best value. */
export function evaluate(surface: ErrorSurface, sections: Numbers, count: i32): f64 {
  const points = surface.points;
  for (let i = 0; i < points; i += 4) {
    put(surface.boosts, i, all(1));
    put(surface.cuts, i, all(1));
  }
  let cost: f64 = 0;
  for (let first = 0; first < count * STRIDE; first += STRIDE) {
    const gain = sections[first + GAIN];
    multiplyPower(surface, sections, first, gain > 0 ? surface.boosts : surface.cuts);
    cost += gainPrice(surface, gain) * (Math.sqrt(gain * gain + KNEE * KNEE) - KNEE);
  }
  for (let i = 0; i < points; i += 4) {
    put(surface.level, i, log(mul(at(surface.boosts, i), at(surface.cuts, i))));
    put(surface.error, i, sub(at(surface.level, i), at(surface.desired, i)));
  }
  const offset = all(surface.freeLevel ? dot(surface.weight, 0, surface.error, 0, points) : 0);
  let misses = all(0);
  let excesses = all(0);
  for (let i = 0; i < points; i += 4) {
    const miss = sub(at(surface.error, i), offset);
    const overshoot = overshootAt(surface, i);
    put(surface.error, i, miss);
    misses = mulAdd(at(surface.weight, i), mul(miss, miss), misses);
    excesses = mulAdd(overshoot, overshoot, excesses);
    if (surface.mostCancelled === Infinity) continue;
    const undone = f32x4.pmin(at(surface.boosts, i), div(all(1), at(surface.cuts, i)));
    const cancelled = log(f32x4.pmax(all(1), div(undone, all(surface.mostCancelled))));
    put(surface.cancelled, i, cancelled);
    excesses = mulAdd(cancelled, cancelled, excesses);
  }
  return cost + sum(misses) + surface.overshootWeight * sum(excesses);
}

/** The lower triangle of J Jᵀ, three rows by three at a time so that each number loaded serves three products. */
function multiplyOut(surface: ErrorSurface, used: i32, size: i32): void {
  const jacobian = surface.jacobian;
  const rowLength = surface.rowLength;
  const normal = surface.normal;
  for (let p = 0; p < size; p += 3) {
    for (let q = 0; q <= p; q += 3) {
      // prettier-ignore
      let s00 = all(0), s01 = s00, s02 = s00, s10 = s00, s11 = s00, s12 = s00, s20 = s00, s21 = s00, s22 = s00;
      for (let i = p * rowLength, j = q * rowLength, end = i + used; i < end; i += 4, j += 4) {
        const b0 = at(jacobian, j);
        const b1 = at(jacobian, j + rowLength);
        const b2 = at(jacobian, j + 2 * rowLength);
        let a = at(jacobian, i);
        s00 = mulAdd(a, b0, s00);
        s01 = mulAdd(a, b1, s01);
        s02 = mulAdd(a, b2, s02);
        a = at(jacobian, i + rowLength);
        s10 = mulAdd(a, b0, s10);
        s11 = mulAdd(a, b1, s11);
        s12 = mulAdd(a, b2, s12);
        a = at(jacobian, i + 2 * rowLength);
        s20 = mulAdd(a, b0, s20);
        s21 = mulAdd(a, b1, s21);
        s22 = mulAdd(a, b2, s22);
      }
      inline.always(storeSums(normal, p * size + q, s00, s01, s02));
      inline.always(storeSums(normal, (p + 1) * size + q, s10, s11, s12));
      inline.always(storeSums(normal, (p + 2) * size + q, s20, s21, s22));
    }
  }
}

function storeSums(normal: Numbers, index: i32, a: v128, b: v128, c: v128): void {
  normal[index] = sum(a);
  normal[index + 1] = sum(b);
  normal[index + 2] = sum(c);
}

/** Appends a column for each point where boosts and cuts undo each other. It pulls at the smaller of the two. */
function appendCancellations(surface: ErrorSurface, sections: Numbers, size: i32): i32 {
  const jacobian = surface.jacobian;
  const rowLength = surface.rowLength;
  const scale = <f32>Math.sqrt(surface.overshootWeight);
  let used = surface.points;
  for (let i = 0; i < surface.points; i++) {
    if (surface.cancelled[i] === 0) continue;
    const side: f32 = surface.level[i] < 0 ? 1 : -1;
    const rescale = (side * scale) / surface.rowScale[i];
    for (let p = 0; p < size; p++) {
      const isOnSide = side * sections[(p / 3) * STRIDE + GAIN] > 0;
      jacobian[p * rowLength + used] = isOnSide ? rescale * jacobian[p * rowLength + i] : 0;
    }
    surface.residual[used++] = scale * surface.cancelled[i];
  }
  for (; used % 4 > 0; used++) for (let p = 0; p < size; p++) jacobian[p * rowLength + used] = 0;
  return used;
}

/** Takes out of a row what a change of level could do as well. Overshoot, which no level can mend, stays in. */
export function centreRow(surface: ErrorSurface, rows: Row, start: i32): void {
  const levelRow = surface.levelRow;
  const mean = all(dot(levelRow, 0, rows, start, surface.points));
  for (let i = 0, end = surface.points; i < end; i += 4) {
    put(rows, start + i, sub(at(rows, start + i), mul(mean, at(levelRow, i))));
  }
}

/** The Gauss-Newton equations at the sections last evaluated. */
export function linearise(surface: ErrorSurface, sections: Numbers, count: i32): void {
  const size = 3 * count;
  const rowLength = surface.rowLength;
  const overshootWeight = all(surface.overshootWeight);
  surface.iterations++;
  for (let i = 0; i < surface.points; i += 4) {
    // Error and overshoot have the same slopes, so one column serves both.
    const overshoot = overshootAt(surface, i);
    const isOver = f32x4.gt(overshoot, all(0));
    const rowScale = f32x4.sqrt(add(at(surface.weight, i), v128.and(isOver, overshootWeight)));
    const pull = mulAdd(at(surface.weight, i), at(surface.error, i), mul(overshootWeight, overshoot));
    put(surface.rowScale, i, rowScale);
    put(surface.levelRow, i, v128.andnot(rowScale, isOver));
    put(surface.residual, i, div(pull, rowScale));
  }
  for (let k = 0, first = 0; k < count; k++, first += STRIDE) {
    const place = sections[first + PLACE];
    writeSlopes(
      surface,
      sections[first],
      place,
      sections[first + GAIN],
      sections[first + WIDTH],
      surface.rowScale,
      3 * k * rowLength,
    );
  }
  const used = surface.mostCancelled < Infinity ? appendCancellations(surface, sections, size) : surface.points;
  for (let p = 0; p < size; p++) {
    surface.gradient[p] = dot(surface.jacobian, p * rowLength, surface.residual, 0, used);
    if (surface.freeLevel) centreRow(surface, surface.jacobian, p * rowLength);
  }
  multiplyOut(surface, used, size);
  for (let k = 0; k < count; k++) {
    const gain = sections[k * STRIDE + GAIN];
    const stiffness = gainPrice(surface, gain) / (2 * Math.sqrt(gain * gain + KNEE * KNEE));
    surface.gradient[3 * k + 1] += stiffness * gain;
    surface.normal[(3 * k + 1) * (size + 1)] += stiffness;
  }
}
