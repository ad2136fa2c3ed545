import { rampLog } from '../numeric/interpolate.ts';
import { indexOfMax, maxOf, rms } from '../numeric/statistics.ts';
import { binFrequenciesHz, conjugate, fft, inverseFft, multiply, nextPowerOfTwo } from '../signal/fft.ts';
import { readAtStep } from '../signal/resample.ts';
import type { Range, Signal } from '../signal/types.ts';
import { excerpt, faded } from '../signal/window.ts';
import { outOfRangeError, overlapOf } from './range.ts';
import { TIMING_RANGE_HZ } from './sweep.ts';

/** A chirp stands at least this far above what comes just before it. Noise and reverberation reach about 4. */
const LEAST_ONSET = 10;
const STEPS_PER_SAMPLE = 128;

/** The timing chirp, muted while it is outside the range. It is found like the whole one, and at the same moment. */
export function chirpWithin(chirp: Float64Array, channel: number, rangeHz: Range): Float64Array {
  const [lowHz, highHz] = overlapOf(TIMING_RANGE_HZ, rangeHz);
  if (highHz < 2 * lowHz) {
    throw outOfRangeError('the timing chirp', channel, rangeHz, 'Choose a reference with an octave of 1 to 16 kHz');
  }
  const [startHz, endHz] = TIMING_RANGE_HZ;
  const reaches = (hz: number): number =>
    Math.round((chirp.length * Math.log(hz / startHz)) / Math.log(endHz / startHz));
  const part = chirp.subarray(reaches(lowHz), reaches(highHz));
  return excerpt(faded(part, part.length >> 3, part.length >> 3), -reaches(lowHz), chirp.length);
}

/**
 * Where the timing chirp starts in a recording, in samples, or undefined if it is not there. It is read off the
 * envelope, which neither polarity nor phase moves, at the first strong peak, since a reflection may be the largest.
 */
export function chirpArrival({ samples, sampleRateHz }: Signal, chirp: Float64Array): number | undefined {
  const size = nextPowerOfTwo(samples.length + chirp.length);
  const cross = multiply(fft(samples, size), conjugate(fft(chirp, size)));
  const [lowHz, highHz] = TIMING_RANGE_HZ;
  // The chirp's power falls as 1/f. Soft band edges keep the peak free of side lobes.
  const weight = binFrequenciesHz(size, sampleRateHz).map((hz) =>
    hz < lowHz ? 0 : hz * rampLog(hz, lowHz, 3 * lowHz) * rampLog(hz, highHz, highHz / 3),
  );
  const re = cross.re.map((value, bin) => value * weight[bin]!);
  const im = cross.im.map((value, bin) => value * weight[bin]!);
  const inPhase = inverseFft({ re, im });
  const quadrature = inverseFft({ re: im, im: re.map((value) => -value) });

  const envelope = inPhase
    .subarray(0, samples.length - chirp.length)
    .map((value, n) => Math.hypot(value, quadrature[n]!));
  const strong = maxOf(envelope) / 2;
  const peak = envelope.findIndex((value, n) => value > strong && value >= envelope[n + 1]!);
  const before = envelope.subarray(Math.max(0, peak - 0.05 * sampleRateHz), Math.max(0, peak - 0.003 * sampleRateHz));
  if (!(envelope[peak]! > LEAST_ONSET * rms(before))) return undefined;

  const [fineInPhase, fineQuadrature] = [inPhase, quadrature].map((part) =>
    readAtStep(part, peak - 1, 1 / STEPS_PER_SAMPLE, 2 * STEPS_PER_SAMPLE),
  );
  const fine = fineInPhase!.map((value, i) => Math.hypot(value, fineQuadrature![i]!));
  return peak - 1 + indexOfMax(fine) / STEPS_PER_SAMPLE;
}
