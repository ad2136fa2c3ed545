// The force factor, the stiffness and the inductance against excursion.
import { solve } from 'ml-matrix';
import * as z from 'zod';
import { badOption } from '../../errors.ts';
import { tabulate } from '../solvers/matrices.ts';
import { peakOf } from '../../numeric/statistics.ts';

const MOST_DEGREE = 8;
export const millimetresSchema = z.number().min(0.01).max(100);

/** As a share of its value at rest: 1 + c₁x + c₂x² + …, with x in mm and outward. */
export const excursionCurveSchema = z.object({
  coefficients: z.array(z.number()).max(MOST_DEGREE).readonly(),
  /** How far it holds in both directions. By default as far as Xmax. */
  rangeMm: millimetresSchema.optional(),
});
export type ExcursionCurve = z.output<typeof excursionCurveSchema>;

export const CURVE_NAMES = { bl: 'Bl(x)', kms: 'Kms(x)', le: 'Le(x)' } as const;
export type CurveId = keyof typeof CURVE_NAMES;
export const CURVE_IDS = Object.keys(CURVE_NAMES) as CurveId[];

/** All three, within the range in which all of them hold. */
export interface DriverCurves extends Record<CurveId, readonly number[]> {
  readonly rangeMm: number;
}

/**
 * A driver's limit is commonly put where Bl has fallen to 82 % or the compliance to 75 %. An assumed driver reaches
 * both at Xmax, alike in both directions, and its inductance is constant.
 */
const ASSUMED_AT_XMAX = { bl: 0.82, kms: 1 / 0.75, le: 1 };
const ASSUMED_REACH = 1.5;
/** Beyond these a curve is a slip of units, or a polynomial outside its range. */
const PLAUSIBLE = [0.05, 50] as const;

export function shareAt(coefficients: readonly number[], xMm: number): number {
  let higher = 0;
  for (let n = coefficients.length - 1; n >= 0; n--) higher = (higher + coefficients[n]!) * xMm;
  return 1 + higher;
}

/** The coefficients of the slope per mm, from the constant on. */
export function slopeOf(coefficients: readonly number[]): number[] {
  return coefficients.map((value, n) => (n + 1) * value);
}

export function acrossRange(rangeMm: number): number[] {
  return Array.from({ length: 81 }, (_, i) => rangeMm * (i / 40 - 1));
}

/** The curves that are given, and assumed ones in place of the others. */
export function completeCurves(given: Partial<Record<CurveId, ExcursionCurve>>, xmaxMm?: number): DriverCurves {
  const curveOf = (id: CurveId): Required<ExcursionCurve> => {
    const { coefficients, rangeMm = xmaxMm } = given[id] ?? {};
    if (!coefficients && id === 'le') return { coefficients: [], rangeMm: Infinity };
    if (rangeMm === undefined) {
      const need = coefficients ? 'how far it holds' : 'the curve to assume';
      throw badOption(`${CURVE_NAMES[id]} needs the driver's Xmax, which sets ${need}. Give Xmax.`);
    }
    if (coefficients) return { coefficients, rangeMm };
    return { coefficients: [0, (ASSUMED_AT_XMAX[id] - 1) / rangeMm ** 2], rangeMm: ASSUMED_REACH * rangeMm };
  };
  const [bl, kms, le] = [curveOf('bl'), curveOf('kms'), curveOf('le')];
  const rangeMm = Math.min(bl.rangeMm, kms.rangeMm, le.rangeMm);
  const curves = { bl: bl.coefficients, kms: kms.coefficients, le: le.coefficients, rangeMm };
  for (const id of CURVE_IDS) {
    const wrongMm = acrossRange(rangeMm).find((xMm) => {
      const share = shareAt(curves[id], xMm);
      return !(share >= PLAUSIBLE[0] && share <= PLAUSIBLE[1]);
    });
    if (wrongMm === undefined) continue;
    throw badOption(
      `At ${wrongMm.toFixed(1)} mm, ${CURVE_NAMES[id]} comes to ${(100 * shareAt(curves[id], wrongMm)).toFixed(0)} % of its value at rest, ` +
        'which no driver does. Give its coefficients as shares of that value per mm, mm² and so on, or lower Xmax.',
    );
  }
  return curves;
}

export interface FittedCurve extends Required<ExcursionCurve> {
  /** The largest distance from a point, as a share of the value at rest. */
  readonly miss: number;
}

/** The polynomial of the lowest degree that passes within 0.5 % of points on both sides of rest. Any unit will do. */
export function fitExcursionCurve(xMm: readonly number[], values: readonly number[]): FittedCurve {
  const rangeMm = Math.min(-Math.min(...xMm), Math.max(...xMm));
  const places = new Set(xMm).size;
  if (!(rangeMm > 0 && places >= 3 && values.every((value) => value > 0))) {
    throw badOption(
      'A curve needs positive values at three or more excursions, both inward (negative) and outward. Mirror it if it is symmetric.',
    );
  }
  // Through few points a high degree swings, so it gets about half as many terms as there are points.
  const highest = Math.min(MOST_DEGREE, Math.max(Math.min(4, places - 1), places >> 1));
  const widestMm = peakOf(xMm);
  for (let degree = 1; ; degree++) {
    const powers = tabulate(xMm.length, degree + 1, (i, n) => (xMm[i]! / widestMm) ** n);
    const [atRest, ...rest] = solve(
      powers,
      tabulate(xMm.length, 1, (i) => values[i]!),
      true,
    ).getColumn(0);
    const coefficients = rest.map((value, n) => value / atRest! / widestMm ** (n + 1));
    const miss = peakOf(xMm.map((x, i) => shareAt(coefficients, x) - values[i]! / atRest!));
    if (miss < 0.005 || degree === highest) return { coefficients, rangeMm, miss };
  }
}
