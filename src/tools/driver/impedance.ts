// Fits the lumped model of a driver to its impedance.
import { EvenroomError } from '../../errors.ts';
import { over, polar, times, type Complex } from '../../numeric/complex.ts';
import { interpolateLog } from '../../numeric/interpolate.ts';
import { minimiseSquares } from '../../numeric/marquardt.ts';
import { indexOfMax, maxOf, rms } from '../../numeric/statistics.ts';
import { logGrid, overlapOf, spanOf } from '../../signal/grid.ts';
import type { Range } from '../../signal/types.ts';
import { formatHz } from '../../wording.ts';
import type { Electrical } from './parameters.ts';

/** At rising frequencies. */
export interface Impedance {
  readonly name: string;
  readonly frequencyHz: Float64Array;
  readonly ohms: Float64Array;
  readonly phaseDeg?: Float64Array;
}

export interface Vent {
  readonly tuningHz: number;
  readonly ql: number;
  /** The box's stiffness over the suspension's, which is Vas over its volume. */
  readonly stiffnessRatio: number;
}

/** The coil is an inductance in series with another that is shunted by eddy currents above a corner. */
export interface Circuit extends Omit<Electrical, 'leMh'> {
  readonly seriesMh: number;
  readonly shuntedMh: number;
  readonly eddyHz: number;
  readonly vent?: Vent;
}

export interface CircuitFit {
  readonly circuit: Circuit;
  readonly rangeHz: Range;
  /** The RMS of the relative error. */
  readonly miss: number;
}

const POINTS_PER_OCTAVE = 24;
/** Higher up, the cone breaks up and the coil needs more terms. */
const [TOP_OVER_RESONANCE, LEAST_TOP_HZ] = [10, 2000];
/** A resonance stands at least this far above the impedance on both sides of it. */
const LEAST_PEAK = 1.08;

export function coilImpedance({ seriesMh, shuntedMh, eddyHz }: Circuit, hz: number): Complex {
  const ohmsPerMh = (2 * Math.PI * hz) / 1000;
  const shunted = over({ re: 0, im: ohmsPerMh * shuntedMh }, { re: 1, im: hz / eddyHz });
  return { re: shunted.re, im: shunted.im + ohmsPerMh * seriesMh };
}

export function circuitImpedance(circuit: Circuit, hz: number): Complex {
  const { reOhm, fsHz, qms, qes, vent } = circuit;
  // The mechanical impedance over ωs · Mms. A port lets the box's spring go below its tuning.
  const mechanical = { re: 1 / qms, im: hz / fsHz - fsHz / hz };
  if (vent) {
    const ratio = hz / vent.tuningHz;
    const air = over(
      { re: 0, im: (vent.stiffnessRatio * ratio ** 2 * fsHz) / hz },
      { re: 1 - ratio ** 2, im: ratio / vent.ql },
    );
    mechanical.re += air.re;
    mechanical.im += air.im;
  }
  const [motional, coil] = [over({ re: reOhm / qes, im: 0 }, mechanical), coilImpedance(circuit, hz)];
  return { re: reOhm + motional.re + coil.re, im: motional.im + coil.im };
}

function circuitOf(logs: Float64Array, fixedReOhm?: number): Circuit {
  const [reOhm, fsHz, qms, qes, seriesMh, shuntedMh, eddyHz, tuningHz, ql, stiffnessRatio] = Array.from(logs, Math.exp);
  const vent = tuningHz === undefined ? undefined : { tuningHz, ql: ql!, stiffnessRatio: stiffnessRatio! };
  return {
    reOhm: fixedReOhm ?? reOhm!,
    fsHz: fsHz!,
    qms: qms!,
    qes: qes!,
    seriesMh: seriesMh!,
    shuntedMh: shuntedMh!,
    eddyHz: eddyHz!,
    vent,
  };
}

/** The most prominent peak, which the rise of the coil's impedance at the top is not. */
function resonanceIn({ name }: Impedance, ohms: Float64Array): number {
  const least = (part: Float64Array): number => part.reduce((a, b) => Math.min(a, b));
  const prominence = ohms.map((value, i) => value / Math.max(least(ohms.subarray(0, i + 1)), least(ohms.subarray(i))));
  if (maxOf(prominence) >= LEAST_PEAK) return indexOfMax(prominence);
  throw new EvenroomError(
    'bad-file',
    `"${name}" shows no resonance. Measure the driver without a crossover, from an octave below its resonance to well above it.`,
  );
}

export interface CircuitOptions {
  readonly isVented: boolean;
  readonly reOhm?: number;
  readonly rangeHz?: Range;
}

/** By least squares on the logarithm of the impedance, so that the peak does not drown the rest, and its phase if known. */
export function fitCircuit(
  impedance: Impedance,
  { isVented, reOhm, rangeHz = [5, 20_000] }: CircuitOptions,
): CircuitFit {
  const { frequencyHz, phaseDeg, name } = impedance;
  const whole = logGrid(overlapOf([spanOf(impedance), rangeHz]), POINTS_PER_OCTAVE);
  if (
    whole.length < POINTS_PER_OCTAVE ||
    frequencyHz.filter((hz) => hz >= whole[0]! && hz <= whole.at(-1)!).length < 12
  ) {
    throw new EvenroomError(
      'bad-file',
      `"${name}" has too little between ${rangeHz.map(formatHz).join(' and ')}. A fit needs 12 points over an octave or more.`,
    );
  }
  const ohms = whole.map((hz) => interpolateLog(frequencyHz, impedance.ohms, hz));
  const peak = resonanceIn(impedance, ohms);
  const peakHz = whole[peak]!;
  const grid = whole.filter((hz) => hz <= Math.max(LEAST_TOP_HZ, TOP_OVER_RESONANCE * peakHz));
  const inverses = Array.from(grid, (hz, i) =>
    polar(1 / ohms[i]!, phaseDeg ? (-Math.PI / 180) * interpolateLog(frequencyHz, phaseDeg, hz) : 0),
  );
  const errorsOf = (logs: Float64Array): Float64Array => {
    const circuit = circuitOf(logs, reOhm);
    const errors = new Float64Array(2 * grid.length);
    inverses.forEach((inverse, i) => {
      const { re, im } = times(circuitImpedance(circuit, grid[i]!), inverse);
      errors[2 * i] = Math.log(re * re + im * im) / 2;
      if (phaseDeg) errors[2 * i + 1] = Math.atan2(im, re);
    });
    return errors;
  };

  const floor = ohms.reduce((a, b) => Math.min(a, b));
  const startAt = (fsHz: number, ...vent: number[]): Float64Array =>
    Float64Array.of(floor, fsHz, 4, (4 * floor) / (ohms[peak]! - floor), floor / 50, floor / 25, 1000, ...vent).map(
      Math.log,
    );
  // The peak that was found may be either of a vented box's two.
  const starts = isVented
    ? [0.3, 0.45, 0.65, 1.5, 2.2, 3.3].flatMap((ratio) =>
        [0.7, 2.5].map((air) => startAt(ratio * peakHz, ratio * peakHz, 7, air)),
      )
    : [startAt(peakHz)];
  const { point } = starts
    .map((start) => minimiseSquares(errorsOf, start, { mostSteps: 60, tolerance: 1e-4 }))
    .reduce((best, fit) => (fit.sumOfSquares < best.sumOfSquares ? fit : best));
  return {
    circuit: circuitOf(point, reOhm),
    rangeHz: [grid[0]!, grid.at(-1)!],
    miss: Math.SQRT2 * rms(errorsOf(point)),
  };
}
