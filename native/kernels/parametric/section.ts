// In terms of u = (tan(π f / fs) / tan(π f0 / fs))², the Cookbook's digital sections have exactly the power of their
// analogue prototypes, so no coefficients are needed. Every kind is
//   factor · ((top − u)² + u · over) / ((1 − top · u)² + u · under),
// with the squares kept apart for their precision.
import { GAIN, ErrorSurface, Numbers, PLACE, WIDTH } from './error-surface';
import { add, all, at, div, mul, mulAdd, put, Row, sub } from './lanes';

/** Beyond this a section has long reached its final level, and the products below would overflow. */
const MOST_U = 1e8;

let scale = all(0);
let top = all(0);
let over = all(0);
let under = all(0);
let factor = all(0);

function choose(kind: f64, place: f64, gain: f64, width: f64): void {
  const a = Math.exp(gain);
  const damping = Math.exp(-2 * width);
  const corner = kind === 0 ? 1 : kind > 0 ? a : 1 / a;
  scale = all(Math.exp(-2 * place));
  top = all(corner);
  over = all(kind === 0 ? a * a * damping : corner * damping);
  under = all(kind === 0 ? damping / (a * a) : corner * damping);
  factor = all(kind === 0 ? 1 : a * a);
}

function uAt(tanSquared: Row, i: i32): v128 {
  return f32x4.pmin(mul(at(tanSquared, i), scale), all(MOST_U));
}

/** Multiplies `power` by that of the section which starts at `first`. */
export function multiplyPower(surface: ErrorSurface, sections: Numbers, first: i32, power: Row): void {
  choose(sections[first], sections[first + PLACE], sections[first + GAIN], sections[first + WIDTH]);
  const tanSquared = surface.tanSquared;
  for (let i = 0, end = surface.points; i < end; i += 4) {
    const u = uAt(tanSquared, i);
    const zero = sub(top, u);
    const pole = sub(all(1), mul(top, u));
    const ratio = div(mulAdd(zero, zero, mul(u, over)), mulAdd(pole, pole, mul(u, under)));
    put(power, i, mul(at(power, i), mul(factor, ratio)));
  }
}

/** The derivatives of a section's level by place, gain and width, times `rowScale`, as three rows of the Jacobian. */
export function writeSlopes(
  surface: ErrorSurface,
  kind: f64,
  place: f64,
  gain: f64,
  width: f64,
  rowScale: Row,
  row: i32,
): void {
  choose(kind, place, gain, width);
  const tanSquared = surface.tanSquared;
  const slopes = surface.jacobian;
  const rowLength = surface.rowLength;
  const ifPeak = all(kind === 0 ? 2 : 0);
  const ifShelf = all(kind === 0 ? 0 : 2);
  const side = all(kind);
  for (let i = 0, end = surface.points; i < end; i += 4) {
    const u = uAt(tanSquared, i);
    const zero = sub(top, u);
    const topU = mul(top, u);
    const pole = sub(all(1), topU);
    const numerator = mulAdd(zero, zero, mul(u, over));
    const denominator = mulAdd(pole, pole, mul(u, under));
    const perNumerator = div(at(rowScale, i), numerator);
    const perDenominator = div(at(rowScale, i), denominator);
    const byZero = mul(add(zero, zero), perNumerator);
    const byPole = mul(mul(add(pole, pole), topU), perDenominator);
    const byOver = mul(mul(u, over), perNumerator);
    const byUnder = mul(mul(u, under), perDenominator);
    const byDamping = sub(byOver, byUnder);
    const shared = add(byPole, byDamping);
    const asPeak = mul(ifPeak, add(byOver, byUnder));
    const asShelf = mulAdd(side, mulAdd(top, byZero, shared), mul(ifShelf, at(rowScale, i)));
    put(slopes, row + i, mul(all(2), sub(mul(u, byZero), shared)));
    put(slopes, row + rowLength + i, add(asPeak, asShelf));
    put(slopes, row + 2 * rowLength + i, mul(all(-2), byDamping));
  }
}
