// A moving-coil driver in its box. With L′ the slope of Le(x):
//
//   Le(x) i′ = u − Re i − Bl(x) v − L′ i v        x′ = v        Mms v′ = Bl(x) i + L′ i²/2 − Kms(x) x − Rms v − Kb w
//
// Kb is the stiffness of the box's air, and Sd w the volume that has left the box, whose second derivative is the
// sound. In a sealed box w = x. In a vented one w′ = v − p − ωb w / QL, and the port's flow Sd p obeys p′ = ωb² w.
import { clamp } from '../../numeric/statistics.ts';
import { acrossRange, shareAt, slopeOf, type DriverCurves } from './curves.ts';
import { airSpring, mechanicsOf, type Box, type Driver } from './parameters.ts';
import {
  constant,
  powerSeries,
  product,
  reciprocalOfOnePlus,
  scaled,
  state,
  sum,
  type Polynomial,
} from './volterra/polynomial.ts';
import type { AnalyticSystem } from './volterra/system.ts';

export interface Loudspeaker {
  readonly driver: Driver;
  readonly curves: DriverCurves;
  /** Without one, the driver is in an endless wall. */
  readonly box?: Box;
}

/** The states: i in A, x in mm, v in m/s, and with a port w in mm and p in m/s. Millimetres keep x's powers in scale. */
const [CURRENT, EXCURSION, VELOCITY, VOLUME, PORT] = [0, 1, 2, 3, 4];
export const EXCURSION_STATE = EXCURSION;
const MM_PER_M = 1000;
/** A smaller inductance is raised to this corner. The bass does not notice, and the equations stay solvable. */
const HIGHEST_COIL_CORNER_HZ = 20_000;

export function isVented({ box }: Loudspeaker): boolean {
  return box?.tuningHz !== undefined;
}

export function radiatingState(loudspeaker: Loudspeaker): number {
  return isVented(loudspeaker) ? VOLUME : EXCURSION;
}

type Constants = Record<'re' | 'le' | 'bl' | 'mass' | 'loss' | 'spring' | 'air' | 'tuning' | 'leak', number>;

/** In SI units, but for the stiffnesses, which are per mm. */
function constantsOf({ driver, box }: Loudspeaker): Constants {
  const { blTm, kmsNPerM, rmsKgPerS } = mechanicsOf(driver);
  const tuning = 2 * Math.PI * (box?.tuningHz ?? 0);
  return {
    re: driver.reOhm,
    le: Math.max(driver.leMh / 1000, driver.reOhm / (2 * Math.PI * HIGHEST_COIL_CORNER_HZ)),
    bl: blTm,
    mass: driver.mmsGrams / 1000,
    loss: rmsKgPerS,
    spring: kmsNPerM / MM_PER_M,
    air: box ? airSpring(driver.sdCm2, box.litres) / MM_PER_M : 0,
    tuning,
    leak: box ? tuning / box.ql : 0,
  };
}

/** The equations' Taylor expansion, from volts to the excursion in mm. */
export function driverSystem(loudspeaker: Loudspeaker, order: number): AnalyticSystem {
  const { re, le, bl, mass, loss, spring, air, tuning, leak } = constantsOf(loudspeaker);
  const { curves } = loudspeaker;
  const [i, x, v] = [state(CURRENT), state(EXCURSION), state(VELOCITY)];
  const times = (factor: number, ...parts: Polynomial[]): Polynomial => product(order, constant(factor), ...parts);
  const motor = powerSeries(order, [1, ...curves.bl], x);
  const slope = scaled(powerSeries(order, slopeOf(curves.le), x), le * MM_PER_M);
  const perHenry = scaled(reciprocalOfOnePlus(order, powerSeries(order, [0, ...curves.le], x)), 1 / le);
  const volts = sum(times(-re, i), times(-bl, motor, v), times(-1, slope, i, v));
  const newtons = sum(
    times(bl, motor, i),
    times(0.5, slope, i, i),
    times(-spring, powerSeries(order, [1, ...curves.kms], x), x),
    times(-loss, v),
    state(radiatingState(loudspeaker), -air),
  );
  const vent = [
    sum(state(VELOCITY, MM_PER_M), state(PORT, -MM_PER_M), state(VOLUME, -leak)),
    state(VOLUME, tuning ** 2 / MM_PER_M),
  ];
  const f = [
    times(1, perHenry, volts),
    scaled(v, MM_PER_M),
    scaled(newtons, 1 / mass),
    ...(isVented(loudspeaker) ? vent : []),
  ];
  return { f, g: f.map((_, row) => (row === CURRENT ? perHenry : new Map())), output: x };
}

/** Writes the states' derivatives into `rates`. */
export type Rates = (states: Float64Array, input: number, rates: Float64Array) => void;

export interface Dynamics {
  readonly stateCount: number;
  readonly rates: Rates;
  /** A bound on how fast any motion turns or dies away, which limits the step of an integration. */
  readonly fastestPerSecond: number;
}

/** The same equations without expansion. Beyond their range the curves keep their last value, so nothing runs away. */
export function driverDynamics(loudspeaker: Loudspeaker): Dynamics {
  const { re, le, bl, mass, loss, spring, air, tuning, leak } = constantsOf(loudspeaker);
  const { curves } = loudspeaker;
  const [vented, radiating] = [isVented(loudspeaker), radiatingState(loudspeaker)];
  const [leSlope = 0, ...leBend] = slopeOf(curves.le);
  const sharesOf = (curve: readonly number[]): number[] => acrossRange(curves.rangeMm).map((x) => shareAt(curve, x));
  const leastLe = le * Math.min(...sharesOf(curves.le));
  const stiffest = MM_PER_M * (4 * spring * Math.max(...sharesOf(curves.kms)) + air);
  return {
    stateCount: vented ? 5 : 3,
    fastestPerSecond: re / leastLe + loss / mass + Math.sqrt((bl ** 2 / leastLe + stiffest) / mass) + tuning,
    rates(states, volts, rates) {
      const i = states[CURRENT]!;
      const x = states[EXCURSION]!;
      const v = states[VELOCITY]!;
      const w = states[radiating]!;
      const held = clamp(x, -curves.rangeMm, curves.rangeMm);
      const motor = bl * shareAt(curves.bl, held);
      const slope = held === x ? le * MM_PER_M * (leSlope + shareAt(leBend, x) - 1) : 0;
      rates[CURRENT] = (volts - re * i - motor * v - slope * i * v) / (le * shareAt(curves.le, held));
      rates[EXCURSION] = MM_PER_M * v;
      rates[VELOCITY] =
        (motor * i + (slope * i * i) / 2 - spring * shareAt(curves.kms, held) * x - loss * v - air * w) / mass;
      if (!vented) return;
      rates[VOLUME] = MM_PER_M * (v - states[PORT]!) - leak * w;
      rates[PORT] = (tuning * tuning * w) / MM_PER_M;
    },
  };
}
