import { EvenroomError } from '../errors.ts';
import { peakOf, rms } from '../numeric/statistics.ts';
import type { Signal } from '../signal/types.ts';
import { formatDb, formatHz } from '../wording.ts';

/** 16-bit converters stop a step short of 1, and some drivers a little more. */
const CLIPPING_LEVEL = 0.998;

export function clippingError(): EvenroomError {
  return new EvenroomError(
    'clipping',
    'The microphone input clipped. Turn down the input gain or the sweep level by 10 dB and measure again.',
  );
}

export function silenceError(): EvenroomError {
  return new EvenroomError(
    'silence',
    'The microphone did not hear the sweep: the recording is silent or only noise. ' +
      'Check the input and output devices, the volume, phantom power and the permission to use the microphone.',
  );
}

export function lostSamplesError(): EvenroomError {
  return new EvenroomError(
    'lost-samples',
    'Samples were lost during the sweep, or the microphone moved. ' +
      'Close programs that keep the computer busy, avoid USB hubs and wireless links, and measure again.',
  );
}

export function disturbedError(frequencyHz: number): EvenroomError {
  return new EvenroomError(
    'disturbed',
    `A noise spoiled the sweep around ${formatHz(frequencyHz)}: a door, a step or a voice. Keep quiet and measure again.`,
  );
}

export function levelChangedError(changeDb: number): EvenroomError {
  return new EvenroomError(
    'disturbed',
    `The level changed by ${formatDb(Math.abs(changeDb))} during the sweep. ` +
      'Leave the volume alone, turn off automatic gain, noise suppression and limiters, and measure again.',
  );
}

export function compressedError(compressionDb: number): EvenroomError {
  return new EvenroomError(
    'disturbed',
    `The sweep was compressed by ${formatDb(compressionDb)}, which flattens the response's peaks. ` +
      'Lower the level, turn off automatic gain and limiters, and measure again.',
  );
}

export function noReferenceError(reference: 'loopback' | 'acoustic'): EvenroomError {
  return new EvenroomError(
    'silence',
    reference === 'loopback'
      ? 'The timing chirp did not come back on the loopback input. Check the cable and the channels at both its ends.'
      : 'The microphone did not hear the timing chirp. As the reference, choose a loudspeaker that plays treble.',
  );
}

/** Whether the same settings may well succeed at the next try. */
export function isWorthRepeating(error: unknown): error is EvenroomError {
  return error instanceof EvenroomError && (error.code === 'lost-samples' || error.code === 'disturbed');
}

export function isClipped(samples: Float64Array): boolean {
  let count = 0;
  for (let i = 0; i < samples.length; i++) if (Math.abs(samples[i]!) >= CLIPPING_LEVEL) count++;
  return count >= 3;
}

/**
 * A file may have been scaled since it clipped, or be floats above full scale. So what counts is a flat top with a
 * corner, which is more than a slow crest rounded to 16 bits, or an uneven signal that reaches full scale often.
 */
export function hasClipped(samples: Float64Array): boolean {
  const peak = peakOf(samples);
  let [run, corners] = [0, 0];
  for (let n = 1; n < samples.length; n++) {
    if (samples[n] === samples[n - 1]) run++;
    else {
      const isTop = run >= 2 && Math.abs(samples[n - 1]!) > 0.99 * peak;
      if (isTop && Math.abs(samples[n]! - samples[n - 1]!) > Math.max(2e-4, 2e-3 * peak)) corners++;
      run = 0;
    }
  }
  return corners >= 3 || (peak <= 1 && isClipped(samples) && peak > 1.7 * rms(samples));
}

/** Digital silence in the midst of sound: a driver filled a gap with zeros, which leaves the timing intact. */
export function hasDropout({ samples, sampleRateHz }: Signal): boolean {
  const shortestRun = Math.round(sampleRateHz / 3000);
  const nearby = Math.round(sampleRateHz / 500);
  const isLoud = (start: number): boolean => rms(samples.subarray(Math.max(0, start), start + nearby)) > 1e-3;
  let run = 0;
  for (let i = 0; i < samples.length; i++) {
    if (samples[i] === 0) run++;
    else {
      if (run >= shortestRun && isLoud(i) && isLoud(i - run - nearby)) return true;
      run = 0;
    }
  }
  return false;
}
