// Support works by its phase, which a level hardly shows. In the bass the whole waveform can be compared, since a
// microphone that stands a few centimetres off is still within a small part of a wavelength.
import { peakIndex, sumOf } from '../numeric/statistics.ts';
import { binFrequenciesHz, emptySpectrum, inverseFft, powerOf, type Spectrum } from '../signal/fft.ts';
import { overlapOf } from '../signal/grid.ts';
import type { Range } from '../signal/types.ts';
import { pressureAt } from '../system/sound.ts';
import { isPhased, type Take } from './curves.ts';

const BASS_HZ: Range = [20, 180];
const [RATE_HZ, SIZE] = [2048, 4096];

export interface Waveform {
  readonly frequencyHz: Float64Array;
  /** The share of the measured energy that a pressure leaves unexplained, at its best gain, polarity and delay. */
  misfitOf(pressure: Spectrum): number;
}

/** Undefined without phase, or where the range holds less than an octave of bass. */
export function waveformOf(after: Take, rangeHz: Range): Waveform | undefined {
  const [lowHz, highHz] = overlapOf([BASS_HZ, rangeHz]);
  if (!(isPhased(after) && highHz > 2 * lowHz)) return undefined;
  const frequencyHz = binFrequenciesHz(SIZE, RATE_HZ).filter((hz) => hz >= lowHz && hz <= highHz);
  const first = (frequencyHz[0]! * SIZE) / RATE_HZ;
  const measured = pressureAt(after.sound(), frequencyHz);
  // Every octave counts the same.
  const energyOf = (pressure: Spectrum): number => sumOf(powerOf(pressure).map((power, i) => power / frequencyHz[i]!));
  const measuredEnergy = energyOf(measured);
  const cross = emptySpectrum(SIZE);
  function misfitOf(pressure: Spectrum): number {
    const { re, im } = pressure;
    frequencyHz.forEach((hz, i) => {
      cross.re[first + i] = (measured.re[i]! * re[i]! + measured.im[i]! * im[i]!) / hz;
      cross.im[first + i] = (measured.im[i]! * re[i]! - measured.re[i]! * im[i]!) / hz;
    });
    const correlation = inverseFft(cross);
    const peak = peakIndex(correlation);
    const at = (offset: number): number => correlation.at((peak + offset) % SIZE)!;
    // The top of the parabola through three samples.
    const top = at(0) + (at(1) - at(-1)) ** 2 / (8 * (2 * at(0) - at(1) - at(-1)));
    return 1 - (((top * SIZE) / 2) ** 2 / (measuredEnergy * energyOf(pressure)) || 0);
  }
  return { frequencyHz, misfitOf };
}
