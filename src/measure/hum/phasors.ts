import type { Complex } from '../../numeric/complex.ts';
import { indexOfMax, median, quantile, sumOf } from '../../numeric/statistics.ts';
import type { Signal } from '../../signal/types.ts';

/** How far the mains' phase is ahead of a steady oscillator's, in radians, at a time in seconds. */
export type Wander = (seconds: number) => number;

/** Each harmonic's amplitude and phase against the steady oscillator, a dozen times a second. */
export interface Phasors {
  readonly steadyHz: number;
  readonly seconds: Float64Array;
  /** The fundamental's come first. */
  readonly harmonics: readonly (readonly Complex[])[];
}

/** Frames are triangles that rise over a whole number of cycles, which puts a double null on every other harmonic. */
const CYCLES_PER_HOP = 4;

export function rotated({ re, im }: Complex, angleRad: number): Complex {
  const [cos, sin] = [Math.cos(angleRad), Math.sin(angleRad)];
  return { re: re * cos - im * sin, im: re * sin + im * cos };
}

/** Following the wander within each frame keeps high harmonics from smearing. It is still part of the result. */
export function demodulate(
  { samples, sampleRateHz }: Signal,
  steadyHz: number,
  count: number,
  wander: Wander,
): Phasors {
  const hop = (CYCLES_PER_HOP * sampleRateHz) / steadyHz;
  const hops = Math.floor(samples.length / hop);
  const re = new Float64Array((hops + 1) * count);
  const im = new Float64Array((hops + 1) * count);
  for (let n = 0; n < hops * hop; n++) {
    const frame = Math.floor(n / hop);
    const late = n / hop - frame;
    const phase = (2 * Math.PI * steadyHz * n) / sampleRateHz + wander(n / sampleRateHz);
    const cos = Math.cos(phase);
    const sin = Math.sin(phase);
    let x = (2 * samples[n]!) / hop;
    let y = 0;
    for (let at = frame * count; at < (frame + 1) * count; at++) {
      const turned = x * cos + y * sin;
      y = y * cos - x * sin;
      x = turned;
      re[at]! += (1 - late) * x;
      im[at]! += (1 - late) * y;
      re[at + count]! += late * x;
      im[at + count]! += late * y;
    }
  }
  // The first and the last triangle are only halves.
  const seconds = new Float64Array(hops - 1).map((_, i) => ((i + 1) * hop) / sampleRateHz);
  const harmonics = Array.from({ length: count }, (_, k) =>
    Array.from(seconds, (time, i) =>
      rotated({ re: re[(i + 1) * count + k]!, im: im[(i + 1) * count + k]! }, (k + 1) * wander(time)),
    ),
  );
  return { steadyHz, seconds, harmonics };
}

/** One harmonic as a constant amplitude that turns with the mains. */
export interface Harmonic {
  readonly order: number;
  readonly amplitude: Complex;
  /** The phasors with the wander taken out. */
  readonly frames: readonly Complex[];
  /** Of the undisturbed frames about the amplitude. */
  readonly variance: number;
  /** From 1 for a frame that fits to 0 for one in which the hum is masked or missing. */
  readonly weights: Float64Array;
}

/** The share of the frames that is taken to be undisturbed in any case. */
const CLEAN_SHARE = 0.25;
const STARTS = 8;

const powerOf = ({ re, im }: Complex): number => re * re + im * im;

/** The power of complex Gaussian noise is distributed exponentially. The floor keeps weights finite without noise. */
function scatterAbout(centre: Complex, frames: readonly Complex[]): { misses: Float64Array; variance: number } {
  const misses = new Float64Array(frames.length);
  frames.forEach(({ re, im }, i) => (misses[i] = (re - centre.re) ** 2 + (im - centre.im) ** 2));
  const floor = 1e-10 * powerOf(centre) + 1e-30;
  return { misses, variance: floor - quantile(misses, CLEAN_SHARE) / Math.log(1 - CLEAN_SHARE) };
}

/** Around a short sweep most frames are disturbed, and their median with them. The tightest cluster off zero is not. */
function clearestCluster(frames: readonly Complex[]): Complex {
  const starts = [
    { re: median(frames.map(({ re }) => re)), im: median(frames.map(({ im }) => im)) },
    ...Array.from({ length: STARTS }, (_, i) => frames[Math.floor(((i + 0.5) * frames.length) / STARTS)]!),
  ];
  return starts[indexOfMax(starts.map((start) => powerOf(start) / scatterAbout(start, frames).variance))]!;
}

/** A reweighted mean of the frames. */
export function fitHarmonic({ seconds, harmonics }: Phasors, order: number, wander: Wander): Harmonic {
  const frames = harmonics[order - 1]!.map((phasor, i) => rotated(phasor, -order * wander(seconds[i]!)));
  let amplitude = clearestCluster(frames);
  let variance = 0;
  let weights: Float64Array = new Float64Array();
  for (let iteration = 0; iteration < 4; iteration++) {
    const scatter = scatterAbout(amplitude, frames);
    variance = scatter.variance;
    weights = scatter.misses.map((miss) => 1 / (1 + (miss / (4 * variance)) ** 2));
    const total = sumOf(weights);
    amplitude = {
      re: frames.reduce((sum, { re }, i) => sum + weights[i]! * re, 0) / total,
      im: frames.reduce((sum, { im }, i) => sum + weights[i]! * im, 0) / total,
    };
  }
  return { order, amplitude, frames, variance, weights };
}

/** The harmonic's power over that of the noise in one frame. */
export function clarityOf({ amplitude, variance }: Harmonic): number {
  return powerOf(amplitude) / variance;
}
