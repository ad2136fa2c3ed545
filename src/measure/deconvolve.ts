import { ramp, rampLog } from '../numeric/interpolate.ts';
import { combineSpectra, correlate, nextFastSize, sizeOf, type Spectrum } from '../signal/fft.ts';
import { circularExcerpt, faded } from '../signal/window.ts';
import { dwellSeconds, LAYOUT_SECONDS, type Sweep } from './sweep.ts';

/** Overwrites bins `from` to before `to` of Y with Y X* / (|X|² + ε). */
function divideBins(y: Spectrum, x: Spectrum, epsilon: number, from: number, to: number): void {
  const { re: yRe, im: yIm } = y;
  const { re: xRe, im: xIm } = x;
  for (let bin = from; bin < to; bin++) {
    const re = xRe[bin]!;
    const im = xIm[bin]!;
    const scale = 1 / (re * re + im * im + epsilon);
    const real = (yRe[bin]! * re + yIm[bin]! * im) * scale;
    yIm[bin] = (yIm[bin]! * re - yRe[bin]! * im) * scale;
    yRe[bin] = real;
  }
}

/** A steeper edge would ring for longer than an impulse response has before its peak. */
const NARROWEST_SKIRT_HZ = 30;

/** Exact within the range, and nothing beyond a narrow skirt at each end, where there is only noise to divide. */
function divideWithin(y: Spectrum, x: Spectrum, { rangeHz, riseSeconds, sampleRateHz }: Sweep): void {
  const [lowHz, highHz] = rangeHz;
  const [belowHz, aboveHz] = rangeHz.map((hz) => Math.max(NARROWEST_SKIRT_HZ, 0.7 / dwellSeconds(hz, riseSeconds)));
  const binHz = sampleRateHz / sizeOf(x);
  const middle = Math.round(Math.sqrt(lowHz * highHz) / binHz);
  const powerAt1Hz = (x.re[middle]! ** 2 + x.im[middle]! ** 2) * middle * binHz;
  for (let bin = 0; bin < x.re.length; bin++) {
    const hz = bin * binHz;
    const share = ramp(hz, lowHz - belowHz!, lowHz) * ramp(hz, highHz + aboveHz!, highHz);
    divideBins(y, x, (1e-5 * powerAt1Hz) / Math.max(hz, lowHz), bin, bin + 1);
    y.re[bin]! *= share;
    y.im[bin]! *= share;
  }
}

const sizeFor = (recorded: Float64Array, { samples }: Pick<Sweep, 'samples'>): number =>
  nextFastSize(Math.max(recorded.length, samples.length));

/**
 * The periodic response that turns the sweep into the recording. Harmonic distortion comes before the impulse, so
 * it may wrap round to the end.
 *
 * The division's ε is negligible down to 0 Hz, because cutting the bass off would make it ring before the impulse.
 * Above the sweep's end it grows, so that noise is not amplified there. With `limitBass` it also grows below the
 * start, for sweeps that leave out audible bass or fade in slowly.
 */
export function deconvolveSweep(
  recorded: Float64Array,
  sweep: Omit<Sweep, 'riseSeconds'> & Partial<Pick<Sweep, 'riseSeconds'>>,
  limitBass: boolean = false,
): Float64Array {
  return combineSpectra(recorded, sweep.samples, sizeFor(recorded, sweep), (y, x) => {
    if (sweep.isLimited) return divideWithin(y, x, sweep as Sweep);
    const endBin = (sweep.rangeHz[1] * sizeOf(x)) / sweep.sampleRateHz;
    const powerAt = (bin: number): number => x.re[Math.round(bin)]! ** 2 + x.im[Math.round(bin)]! ** 2;
    const weakestInBand = powerAt(0.9 * endBin);
    const startBin = limitBass ? Math.floor((endBin * sweep.rangeHz[0]) / sweep.rangeHz[1]) : 0;
    const startPower = powerAt(1.3 * startBin);
    for (let bin = 0; bin < startBin; bin++) {
      // A full cut rings for some cycles, which only a start above the deep bass leaves time for.
      const cut = sweep.rangeHz[0] > 40 ? rampLog(bin + 1, startBin / 2, startBin / 4) : 0;
      divideBins(y, x, startPower * (1e-3 + cut), bin, bin + 1);
    }
    const edge = Math.ceil(0.97 * endBin);
    const beyond = Math.min(x.re.length, Math.ceil(1.02 * endBin));
    divideBins(y, x, 1e-5 * weakestInBand, startBin, edge);
    for (let bin = edge; bin < beyond; bin++) {
      divideBins(y, x, weakestInBand * (1e-5 + ramp(bin / endBin, 0.97, 1.02)), bin, bin + 1);
    }
    divideBins(y, x, weakestInBand * (1e-5 + 1), beyond, x.re.length);
  });
}

type SweepPace = Pick<Sweep, 'sampleRateHz'> & Partial<Pick<Sweep, 'riseSeconds'>>;

/** The samples kept before the peak: room for a subwoofer's slow onset, but clear of the second harmonic. */
export function leadOf({ riseSeconds = Infinity, sampleRateHz }: SweepPace): number {
  return Math.round(Math.min(0.1, 0.3 * riseSeconds * Math.LN2) * sampleRateHz);
}

/** The impulse response at the start of a periodic one, whose peak lies `leadOf` samples in. */
export function impulseIn(periodic: Float64Array, sweep: SweepPace): Float64Array {
  const length = Math.round(LAYOUT_SECONDS.decay * sweep.sampleRateHz);
  return faded(circularExcerpt(periodic, 0, length), leadOf(sweep) >> 2, length >> 3);
}

/** The matched filter: the surest way to find the sweep in white noise, though not a flat one. */
export function correlateWithSweep(recorded: Float64Array, sweep: Pick<Sweep, 'samples'>): Float64Array {
  return correlate(recorded, sweep.samples, sizeFor(recorded, sweep));
}
