// The driver's equations as far as sound alone can tell them: a sealed box, no inductance, and no unit of length.
//
//   x″/ω² + (1/Qms + b(x)²/Qes) x′/ω + k(x) x = b(x) u,   with b and k the force factor and stiffness over those at rest
import { clamp } from '../../numeric/statistics.ts';
import { readAtStep } from '../../signal/resample.ts';
import { shareAt } from './curves.ts';
import type { Rates } from './equations.ts';
import { stepperOf } from './integrate.ts';

export interface AcousticDriver {
  readonly resonanceHz: number;
  readonly qes: number;
  readonly qms: number;
  /** The excursion, for a steady input of 1, in the curves' unit. */
  readonly gain: number;
  /** As an `ExcursionCurve` has them. Beyond `reach` they keep their last value. */
  readonly bl: readonly number[];
  readonly kms: readonly number[];
  readonly reach: number;
}

export interface AcousticMotion {
  readonly excursion: Float64Array;
  /** The cone's acceleration, scaled to equal the input well above resonance. */
  readonly sound: Float64Array;
  /** The input that would move a linear driver in the same way. It is the input itself, plus the distortion's cause. */
  readonly drive: Float64Array;
}

const LEAST_STEPS_PER_SECOND = 2400;
const LEAST_SHARE = 0.05;

/** Interpolates the input once, for any number of drivers. */
export function acousticSimulator(
  input: Float64Array,
  sampleRateHz: number,
): (driver: AcousticDriver) => AcousticMotion {
  const steps = Math.ceil(LEAST_STEPS_PER_SECOND / sampleRateHz);
  const halves = readAtStep(input, 0, 0.5 / steps, 2 * steps * input.length + 1);
  return ({ resonanceHz, qes, qms, gain, bl, kms, reach }) => {
    // Time is counted in radians of the resonance.
    const rates: Rates = (states, value, into) => {
      const x = states[0]!;
      const velocity = states[1]!;
      const held = clamp(x, -reach, reach);
      const motor = Math.max(LEAST_SHARE, shareAt(bl, held));
      into[0] = velocity;
      into[1] =
        motor * gain * value -
        (1 / qms + (motor * motor) / qes) * velocity -
        Math.max(LEAST_SHARE, shareAt(kms, held)) * x;
    };
    const step = stepperOf({ stateCount: 2, rates }, (2 * Math.PI * resonanceHz) / (steps * sampleRateHz));
    const [states, now] = [new Float64Array(2), new Float64Array(2)];
    const [excursion, sound, drive] = [input.slice(), input.slice(), input.slice()];
    for (let n = 0; n < input.length; n++) {
      rates(states, input[n]!, now);
      excursion[n] = states[0]!;
      sound[n] = now[1]! / gain;
      drive[n] = (now[1]! + (1 / qms + 1 / qes) * states[1]! + states[0]!) / gain;
      for (let at = 2 * steps * n; at < 2 * steps * (n + 1); at += 2)
        step(states, halves[at]!, halves[at + 1]!, halves[at + 2]!);
    }
    return { excursion, sound, drive };
  };
}
