import { EvenroomError } from '../../../errors.ts';
import { centred, standardDeviation, sumOf } from '../../../numeric/statistics.ts';
import type { Signal } from '../../../signal/types.ts';
import { powerDensity } from './spectrum.ts';

/** −140 dBFS. */
const SILENT = 1e-7;
/** Far beyond any sound file, and far below where a sixteenth power overflows. */
const LOUDEST = 1e9;
const POWER_IN_BAND = 0.999;

/** A crest may touch its extreme twice. Three samples in a row there, again and again, are a limit. */
function isLimited(samples: Float64Array): boolean {
  const low = samples.reduce((least, value) => Math.min(least, value));
  const high = samples.reduce((most, value) => Math.max(most, value));
  let [run, runs, atLimit, near] = [0, 0, 0, 0];
  for (const value of samples) {
    const gap = Math.min(high - value, value - low);
    run = gap === 0 ? run + 1 : 0;
    if (run === 3) runs++;
    if (gap === 0) atLimit++;
    else if (gap < (high - low) / 100) near++;
  }
  // The rounded crest of a slow tone is flat too, but more samples lie just below it than on it.
  if (atLimit <= near) return false;
  // In white noise clipped samples stand alone. So do the crests of a fast digital tone, but with none just below.
  return runs >= 3 || (atLimit > Math.max(20, samples.length / 1000) && near > atLimit / 100);
}

export function checkRecording({ samples, sampleRateHz }: Signal, leastSamples: number): void {
  if (!(sampleRateHz > 0 && samples.every((value) => Math.abs(value) < LOUDEST))) {
    throw new EvenroomError('bad-file', 'The recording holds values that are not sound. Export it again.');
  }
  if (samples.length < leastSamples) {
    throw new EvenroomError(
      'bad-file',
      `The recording has ${samples.length} samples, and ${leastSamples} are needed. Record for longer.`,
    );
  }
  if (standardDeviation(samples) < SILENT) {
    throw new EvenroomError('silence', 'The recording is silent or constant. Check the input and record again.');
  }
  if (isLimited(samples)) {
    throw new EvenroomError(
      'clipping',
      'The recording is clipped, and the model would describe only that. Turn down the input gain and record again.',
    );
  }
}

/** The frequency below which nearly all of the power lies. */
export function topOfBandHz({ samples, sampleRateHz }: Signal): number {
  const { frequencyHz, power } = powerDensity({ sampleRateHz, samples: centred(samples) });
  let left = POWER_IN_BAND * sumOf(power);
  return frequencyHz[power.findIndex((value) => (left -= value) <= 0)]!;
}
