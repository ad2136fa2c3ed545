// Loudspeakers whose nature is known.
import { simulate } from '../../../src/tools/pole-zero/model.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';
import { rms } from '../../../src/numeric/statistics.ts';
import { readAtStep } from '../../../src/signal/resample.ts';
import type { Signal } from '../../../src/signal/types.ts';

/** A Butterworth high-pass at 50 Hz, by the bilinear transform. */
export function sealedBox({ sampleRateHz, samples }: Signal): Signal {
  const k = Math.tan((Math.PI * 50) / sampleRateHz);
  const a0 = 1 + Math.SQRT2 * k + k * k;
  const numerator = Float64Array.of(1, -2, 1).map((value) => value / a0);
  const denominator = Float64Array.of(1, (2 * (k * k - 1)) / a0, (1 - Math.SQRT2 * k + k * k) / a0);
  return { sampleRateHz, samples: simulate({ numerator, denominator }, samples) };
}

export function bent(signal: Signal, curve: (value: number) => number): Signal {
  return { ...signal, samples: signal.samples.map(curve) };
}

/** Late, on another clock and with white noise. */
export function recorded({ sampleRateHz, samples }: Signal, { delayMs = 0, driftPpm = 0, noiseDb = -70 } = {}): Signal {
  const step = 1 / (1 + 1e-6 * driftPpm);
  const delay = (delayMs * sampleRateHz) / 1000;
  const late = readAtStep(samples, -delay * step, step, samples.length + Math.round(0.3 * sampleRateHz));
  const [random, noise] = [seededRandom(7), rms(samples) * 10 ** (noiseDb / 20)];
  return { sampleRateHz, samples: late.map((value) => 0.5 * (value + noise * gaussian(random))) };
}
