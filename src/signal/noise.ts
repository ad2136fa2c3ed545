import { clamp, rms } from '../numeric/statistics.ts';
import { fft, inverseFft } from './fft.ts';

/**
 * One period of noise with these magnitudes at its bins. Its peaks are lowered by clipping them at `crest` times the
 * RMS level and then restoring the magnitudes, over and over.
 */
export function lowCrestNoise(
  magnitude: Float64Array,
  startingPhaseRad: Float64Array,
  { crest, rounds }: { readonly crest: number; readonly rounds: number },
): Float64Array {
  const withPhases = (phaseRad: Float64Array): Float64Array =>
    inverseFft({
      re: magnitude.map((value, bin) => value && value * Math.cos(phaseRad[bin]!)),
      im: magnitude.map((value, bin) => value && value * Math.sin(phaseRad[bin]!)),
    });
  let samples = withPhases(startingPhaseRad);
  const limit = crest * rms(samples);
  for (let round = 0; round < rounds; round++) {
    const clipped = samples.map((value) => clamp(value, -limit, limit));
    const { re, im } = fft(clipped, clipped.length);
    samples = withPhases(magnitude.map((value, bin) => value && Math.atan2(im[bin]!, re[bin]!)));
  }
  return samples;
}
