import { widthOfRadius } from '../../../src/tools/canceller/canceller.ts';
import { designCanceller } from '../../../src/tools/canceller/index.ts';
import type { CancellerOptions } from '../../../src/tools/canceller/options.ts';
import { cancellerPath } from '../../../src/tools/canceller/path.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';

export const RATE_HZ = 5280;
export const PID = [0.125 / 200, 0.05 / 200, 0.6 / 200] as const;
export const SCANNER = cancellerPath(
  { domain: 's', numerator: [3.74488e9], denominator: [1, 565.5, 3.197752e5] },
  { sampleRateHz: RATE_HZ },
);

/** The paper's example, by least squares unless the options say otherwise. */
export const designScanner = (options: Partial<CancellerOptions> = {}, radius = 0.9) =>
  designCanceller(SCANNER, {
    tonesHz: [1716],
    sensorDivider: 2,
    method: 'least-squares',
    widthsHz: [widthOfRadius(radius, RATE_HZ)],
    ...options,
  });

export const sine = (hz: number, length = 7920, amplitude = 1, rateHz = RATE_HZ) =>
  new Float64Array(length).map((_, n) => amplitude * Math.sin((2 * Math.PI * hz * n) / rateHz + 0.7));

/** Over the last half second, which holds whole cycles of any even frequency. */
export function amplitudeAt(samples: Float64Array, hz: number, rateHz = RATE_HZ) {
  const last = samples.subarray(-rateHz / 2);
  const part = (wave: (angle: number) => number) =>
    last.reduce((sum, value, n) => sum + value * wave((2 * Math.PI * hz * n) / rateHz), 0);
  return (2 * Math.hypot(part(Math.cos), part(Math.sin))) / last.length;
}

/** Four seconds of tones in white noise. */
export function recording(tones: [hz: number, amplitude: number][], noise = 0.003, sampleRateHz = 8000) {
  const random = seededRandom(5);
  const samples = new Float64Array(4 * sampleRateHz).map((_, n) =>
    tones.reduce(
      (sum, [hz, amplitude]) => sum + amplitude * Math.sin((2 * Math.PI * hz * n) / sampleRateHz + hz),
      noise * gaussian(random),
    ),
  );
  return { sampleRateHz, samples };
}

/** A direct sound after 5 ms and an echo after 12 ms, measured with a loopback. */
export function echoPath() {
  const samples = new Float64Array(2048);
  [samples[100 + 240], samples[100 + 576]] = [0.5, -0.2];
  return {
    name: 'echo',
    response: { kind: 'impulse', sampleRateHz: 48_000, samples },
    timeBase: { reference: 'loopback', zeroSeconds: 100 / 48_000 },
    simulated: false,
    warnings: [],
  } as const;
}
