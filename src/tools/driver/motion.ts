// How a loudspeaker moves under steady tones, by two independent routes: its Volterra series, and integration.
import { badOption } from '../../errors.ts';
import type { Complex } from '../../numeric/complex.ts';
import { peakOf } from '../../numeric/statistics.ts';
import { fft, nextFastSize } from '../../signal/fft.ts';
import { driverDynamics, driverSystem, EXCURSION_STATE, radiatingState, type Loudspeaker } from './equations.ts';
import { stepperOf } from './integrate.ts';
import { bilinearise } from './volterra/carleman.ts';
import { unitRow } from './volterra/sparse.ts';
import { amplitudeAtScale, lineByOrder, steadyState, type Tone } from './volterra/spectra.ts';

export interface Motion {
  /** The farthest from rest, with any offset. The series gives a bound on it: the sum of its lines. */
  readonly peakMm: number;
  /** False where the motion does not repeat with the tones, as with subharmonics. */
  readonly isSteady: boolean;
  /** The amplitude, at one frequency, of the excursion that would radiate the same sound without a port. */
  readonly radiatedMm: (frequencyHz: number) => number;
}

/** The motion for the tones times `scale`, from the orders up to `order`. */
export type Series = (scale: number, order?: number) => Motion;

/** The bilinear model is built once, for any number of sets of tones in peak volts. */
export function seriesOf(loudspeaker: Loudspeaker, highestOrder: number): (tones: readonly Tone[]) => Series {
  const model = bilinearise(driverSystem(loudspeaker, highestOrder), highestOrder);
  const radiating = unitRow(model.c.length, radiatingState(loudspeaker));
  return (tones) => {
    const orders = steadyState(model, tones);
    const excursion = [...new Set(orders.flatMap((lines) => [...lines.keys()]))].map((hz) =>
      lineByOrder(orders, model.c, hz),
    );
    const known = new Map<number, Complex[]>();
    const radiated = (hz: number): Complex[] =>
      known.get(hz) ?? known.set(hz, lineByOrder(orders, radiating, hz)).get(hz)!;
    return (scale, order = highestOrder) => ({
      peakMm: excursion.reduce((total, line) => total + amplitudeAtScale(line.slice(0, order), scale), 0),
      isSteady: true,
      radiatedMm: (hz) => amplitudeAtScale(radiated(hz).slice(0, order), scale),
    });
  };
}

const STEPS_PER_CYCLE = 64;
/** The method is stable up to 2.78. */
const LONGEST_STEP_RAD = 2;
/** Of the peak, from one period to the next. */
const SETTLED = 1e-6;
const MOST_SETTLING_SECONDS = 4;

/** Integrates from rest until the motion repeats. Every tone is a multiple of `baseHz`, and in peak volts. */
export function integratedMotion(loudspeaker: Loudspeaker, tones: readonly Tone[], baseHz: number): Motion {
  const dynamics = driverDynamics(loudspeaker);
  const highestHz = Math.max(...tones.map(({ frequencyHz }) => frequencyHz));
  const stepsPerSecond = Math.max(STEPS_PER_CYCLE * highestHz, dynamics.fastestPerSecond / LONGEST_STEP_RAD);
  const count = nextFastSize(Math.round(stepsPerSecond / baseHz));
  const step = stepperOf(dynamics, 1 / (baseHz * count));
  const volts = new Float64Array(2 * count + 1);
  for (const { frequencyHz, amplitude } of tones) {
    for (let n = 0; n < volts.length; n++)
      volts[n]! += amplitude * Math.cos((Math.PI * frequencyHz * n) / (baseHz * count));
  }

  const [states, radiating] = [new Float64Array(dynamics.stateCount), radiatingState(loudspeaker)];
  const [excursion, radiated] = [new Float64Array(count), new Float64Array(count)];
  let change = Infinity;
  for (let period = 0; !(change <= SETTLED) && period < MOST_SETTLING_SECONDS * baseHz + 2; period++) {
    let moved = 0;
    for (let n = 0; n < count; n++) {
      moved = Math.max(
        moved,
        Math.abs(states[radiating]! - radiated[n]!),
        Math.abs(states[EXCURSION_STATE]! - excursion[n]!),
      );
      excursion[n] = states[EXCURSION_STATE]!;
      radiated[n] = states[radiating]!;
      step(states, volts[2 * n]!, volts[2 * n + 1]!, volts[2 * n + 2]!);
    }
    if (!Number.isFinite(moved)) {
      throw badOption(
        "The driver's equations diverge. Check its parameters and curves and their units, or lower the voltage.",
      );
    }
    change = moved && moved / peakOf(excursion);
  }
  const { re, im } = fft(radiated, count);
  return {
    peakMm: peakOf(excursion),
    // A slow drift may outlast the time allowed without spoiling the lines.
    isSteady: change < 1000 * SETTLED,
    radiatedMm: (hz) => (2 / count) * Math.hypot(re[Math.round(hz / baseHz)] ?? 0, im[Math.round(hz / baseHz)] ?? 0),
  };
}
