// One stage of the procedure: the sum of squared errors (eq. 19) as a function of the next section.
import { over, type Complex } from '../../../numeric/complex.ts';
import { sumOf } from '../../../numeric/statistics.ts';
import { detuningOf, sectionAt, type Axis, type Pole, type Section } from './section.ts';

/** |W (H F − T)|² is written as |W H|² |F − T / H|², which also covers modelling (eq. 34). */
export interface Stage {
  readonly axis: Axis;
  /** |W H|² / N. */
  readonly power: Float64Array;
  /** T / H: what is left for this section and those after it. */
  readonly ideal: readonly Complex[];
  /** |W|² H* T / N. */
  readonly crossRe: Float64Array;
  readonly crossIm: Float64Array;
  readonly totalPower: number;
  readonly totalCross: number;
  /** The cost without another section. */
  readonly cost: number;
}

/** A section, with a factor on the global gain, and the cost of the two. */
export interface Candidate {
  readonly section: Section;
  readonly scale: number;
  readonly cost: number;
}

export function stageOf(axis: Axis, power: Float64Array, ideal: readonly Complex[]): Stage {
  const crossRe = power.map((p, i) => p * ideal[i]!.re);
  const crossIm = power.map((p, i) => p * ideal[i]!.im);
  const cost = sumOf(power.map((p, i) => p * ((1 - ideal[i]!.re) ** 2 + ideal[i]!.im ** 2)));
  return { axis, power, ideal, crossRe, crossIm, totalPower: sumOf(power), totalCross: sumOf(crossRe), cost };
}

/** The stage that follows once the response has been multiplied by a factor at each point. */
export function stageAfter({ axis, power, ideal }: Stage, factorAt: (i: number) => Complex): Stage {
  const factors = ideal.map((_, i) => factorAt(i));
  return stageOf(
    axis,
    power.map((p, i) => p * (factors[i]!.re ** 2 + factors[i]!.im ** 2)),
    ideal.map((value, i) => over(value, factors[i]!)),
  );
}

/** The real part of eq. 20. */
export function bestGlobalGain({ totalCross, totalPower }: Stage): number {
  return totalCross / totalPower;
}

/** The two sums of eq. 17, for the resonance Fβ / 2. `cross / power` is the best gain: twice the printed real part. */
export interface Resonance {
  readonly power: number;
  readonly cross: number;
}

export function resonanceOf({ axis: { cosecant, cotangent }, power, crossRe, crossIm }: Stage, pole: Pole): Resonance {
  const { centre, slope } = detuningOf(pole);
  let powerSum = 0;
  let crossSum = 0;
  for (let i = 0; i < power.length; i++) {
    const x = centre * cosecant[i]! - slope * cotangent[i]!;
    const share = 1 / (1 + x * x);
    powerSum += share * power[i]!;
    crossSum += share * (crossRe[i]! - x * crossIm[i]!);
  }
  return { power: powerSum, cross: crossSum };
}

/** Notch and resonance are orthogonal, so with a free level each simply takes its own least-squares gain. */
export function bestGain(stage: Stage, { power, cross }: Resonance, refitsLevel: boolean): number {
  const notchGain = refitsLevel ? (stage.totalCross - cross) / (stage.totalPower - power) : 1;
  return notchGain > 0 ? cross / power / notchGain : Infinity;
}

/** The cost is quadratic in both gains, so it needs no further pass over the frequencies. */
export function scored(stage: Stage, section: Section, resonance: Resonance, refitsLevel: boolean): Candidate {
  const power = stage.totalPower + (section.gain ** 2 - 1) * resonance.power;
  const cross = stage.totalCross + (section.gain - 1) * resonance.cross;
  const scale = refitsLevel && cross > 0 ? cross / power : 1;
  const change = scale * scale * power - stage.totalPower - 2 * (scale * cross - stage.totalCross);
  return { section, scale, cost: stage.cost + change };
}

/** By `a` and by σ. */
export type Pair = readonly [number, number];
/** A symmetric matrix of two rows. */
export type Curvature = readonly [aa: number, aAngle: number, angleAngle: number];

/** The cost's gradient (eq. A.11) and its Gauss-Newton matrix (eq. 29): real parts, and without the printed ½. */
export function slopesOf(stage: Stage, { section, scale }: Candidate): { gradient: Pair; curvature: Curvature } {
  const dot = (p: Complex, q: Complex): number => p.re * q.re + p.im * q.im;
  const gradient: [number, number] = [0, 0];
  const curvature: [number, number, number] = [0, 0, 0];
  stage.ideal.forEach((ideal, i) => {
    const { response, byA, byAngle } = sectionAt(section, stage.axis, i);
    const miss = { re: response.re - ideal.re / scale, im: response.im - ideal.im / scale };
    const weight = 2 * scale * scale * stage.power[i]!;
    gradient[0] += weight * dot(byA, miss);
    gradient[1] += weight * dot(byAngle, miss);
    curvature[0] += weight * dot(byA, byA);
    curvature[1] += weight * dot(byA, byAngle);
    curvature[2] += weight * dot(byAngle, byAngle);
  });
  return { gradient, curvature };
}
