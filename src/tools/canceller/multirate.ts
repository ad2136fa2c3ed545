// The closed loop of Fig. 1 in the frequency domain. With a slow sensor it varies periodically in time, so 1 − PQ of
// (10) does not describe it. But cut open at the sensor it is time-invariant at the sensor's rate, and that gives both
// its stability and what it makes of a sine: L lines, at all the frequencies that the sensor confuses.
import { over, polar, times, type Complex } from '../../numeric/complex.ts';
import { filterAt, pidTransfer, type Canceller } from './canceller.ts';
import { anglesFor, resonancesOf } from './grid.ts';
import { added, magnitude, ONE, tapsAt, transferAt, type Transfer } from './transfer.ts';

/**
 * The loop at one frequency of the sensor. With a and b the gains around the feedback's and the observer's loop, and â
 * and b̂ those through the model, the sensor reads (1 − b̂) / χ of a disturbance and the estimate is (1 + â) / χ of it.
 * Here χ = (1 + a)(1 − b̂) + b (1 + â), which is `reading` plus the gains of all lines.
 */
interface Alias {
  /** 1 − b̂ */
  readonly reading: Complex;
  /** The frequencies that share it, between −π and π. At each the path delivers −gain / χ of the disturbance. */
  readonly lines: readonly { readonly angleRad: number; readonly gain: Complex }[];
}

/** On a grid of frequencies up to the sensor's Nyquist frequency. */
export interface SampledLoop {
  readonly aliases: readonly Alias[];
  readonly integrates: boolean;
}

/** What becomes of a sine of amplitude 1. */
export interface Outcome {
  readonly angleRad: number;
  /** The amplitude that is left at its own frequency. */
  readonly left: number;
  /** The power that it causes at others. */
  readonly addedPower: number;
}

const ZERO: Complex = { re: 0, im: 0 };
/** An integrator's zero may lie anywhere near 0 Hz. */
const NEAR_ZERO = [1e-6, 1e-4].map((widthRad) => ({ angleRad: 0, widthRad }));

function aliasAt(canceller: Canceller, path: Transfer, angle: number): Alias {
  const { sensorDivider: divider, predictor, pid } = canceller;
  const hold = new Array<number>(divider).fill(1 / divider);
  const weights = [ONE, ...predictor.map((row) => tapsAt(row, angle * divider))];
  let [reading, estimate] = [ONE, ONE];
  const parts = hold.map((share, k) => {
    const turned = angle + (2 * Math.PI * k) / divider;
    const angleRad = turned > Math.PI ? turned - 2 * Math.PI : turned;
    const rebuilt = weights.reduce((sum, weight, i) => added(sum, times(weight, polar(share, -angleRad * i))), ZERO);
    const observer = times(filterAt(canceller, angleRad), rebuilt);
    const feedback = pid ? times(transferAt(pidTransfer(pid), angleRad), tapsAt(hold, angleRad)) : ZERO;
    const model = transferAt(canceller.path, angleRad);
    reading = added(reading, times(model, observer), -1);
    estimate = added(estimate, times(model, feedback));
    return { angleRad, observer, feedback, real: path === canceller.path ? model : transferAt(path, angleRad) };
  });
  const lines = parts.map(({ angleRad, observer, feedback, real }) => ({
    angleRad,
    gain: times(real, added(times(feedback, reading), times(observer, estimate))),
  }));
  return { reading, lines };
}

export function sampleLoop(canceller: Canceller, path: Transfer = canceller.path): SampledLoop {
  const { sensorDivider, notches, taps, pid } = canceller;
  const integrates = pid !== undefined && pid[1] !== 0;
  const resonances = resonancesOf([...new Set([canceller.path, path])], notches);
  const length = Math.max(path.numerator.length, canceller.path.numerator.length) + taps.length;
  const angles = anglesFor(length, [...resonances, ...(integrates ? NEAR_ZERO : [])], sensorDivider);
  return { aliases: Array.from(angles, (angle) => aliasAt(canceller, path, angle)), integrates };
}

/** χ, with the real path louder by `scale` and later by `delay` samples. */
function characteristic({ reading, lines }: Alias, scale: number = 1, delay: number = 0): Complex {
  let { re, im } = reading;
  for (const { angleRad, gain } of lines) {
    const cos = scale * Math.cos(angleRad * delay);
    const sin = scale * Math.sin(angleRad * delay);
    re += gain.re * cos + gain.im * sin;
    im += gain.im * cos - gain.re * sin;
  }
  return { re, im };
}

/** Nyquist's criterion: χ must not circle 0. */
export function isLoopStable({ aliases, integrates }: SampledLoop, scale?: number, delay?: number): boolean {
  let turned = 0;
  let before: Complex | undefined;
  for (const alias of aliases) {
    let now = characteristic(alias, scale, delay);
    // A zero takes out the integrator's pole, which lies on the circle.
    if (integrates) now = times(now, tapsAt([1, -1], alias.lines[0]!.angleRad * alias.lines.length));
    if (!(now.re ** 2 + now.im ** 2 > 1e-14)) return false;
    if (before) turned += Math.atan2(now.im * before.re - now.re * before.im, now.re * before.re + now.im * before.im);
    before = now;
  }
  return Math.abs(turned) < Math.PI / 2;
}

function outcomesOf(alias: Alias): Outcome[] {
  const chi = characteristic(alias);
  const played = alias.lines.map(({ gain }) => over(gain, chi));
  return alias.lines.map(({ angleRad }, k) => ({
    angleRad: Math.abs(angleRad),
    left: magnitude(added(ONE, played[k]!, -1)),
    addedPower: played.reduce((sum, value, j) => (j === k ? sum : sum + magnitude(value) ** 2), 0),
  }));
}

export const powerOfOutcome = ({ left, addedPower }: Outcome): number => left ** 2 + addedPower;

/** In the steady state of a stable loop. */
export function outcomeAt(canceller: Canceller, angleRad: number, path: Transfer = canceller.path): Outcome {
  return outcomesOf(aliasAt(canceller, path, angleRad))[0]!;
}

/** From 0 to the output's Nyquist frequency. */
export function outcomes({ aliases }: SampledLoop): Outcome[] {
  return aliases.flatMap(outcomesOf).sort((a, b) => a.angleRad - b.angleRad);
}
