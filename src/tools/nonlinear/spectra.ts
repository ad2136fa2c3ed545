import { fft, nextFastSize, powerOf } from '../../signal/fft.ts';
import { excerpt, tapered } from '../../signal/window.ts';

/** Welch's estimate from half-overlapping frames, at the bins of a transform of `size`. It adds up to the mean square. */
export function meanPower(
  samples: Float64Array,
  frameLength: number,
  size: number = nextFastSize(frameLength),
): Float64Array {
  const length = Math.min(frameLength, samples.length);
  const count = Math.ceil((2 * (samples.length - length)) / length) + 1;
  const window = tapered(new Float64Array(length).fill(1));
  const scale = 2 / (count * size * (3 / 8) * length);
  const sum = new Float64Array(size / 2 + 1);
  for (let k = 0; k < count; k++) {
    const frame = excerpt(samples, Math.round((k * (samples.length - length)) / Math.max(1, count - 1)), length);
    for (let n = 0; n < length; n++) frame[n]! *= window[n]!;
    const power = powerOf(fft(frame, size));
    for (let bin = 0; bin < sum.length; bin++) sum[bin]! += scale * power[bin]!;
  }
  return sum;
}
