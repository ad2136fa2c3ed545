import { extentOf, linearAxis, type Graph } from '../../analyze/graph.ts';
import { badOption } from '../../errors.ts';
import { clamp, peakOf } from '../../numeric/statistics.ts';
import { dot } from '../../numeric/vectors.ts';
import { formatHz } from '../../wording.ts';
import type { NonlinearModel } from '../nonlinear/model.ts';
import { ACOUSTIC_PARAMETER_COUNT, fitAcousticDriver } from './acoustic-fit.ts';
import { acousticSimulator, type AcousticMotion } from './acoustic.ts';
import { shareAt } from './curves.ts';

const CURVES = [
  ['bl', 'Force factor', 'trace-0'],
  ['kms', 'Stiffness', 'trace-1'],
] as const;

export const driverModel: NonlinearModel = {
  id: 'driver',
  label: 'Driver model',
  meaning:
    "The distortion follows the cone's excursion, as the motor weakens and the suspension stiffens away from rest. " +
    'Less boost in the deep bass, or a high-pass, lowers it.',
  fit({ input, output, ...pair }, onProgress) {
    const driver = fitAcousticDriver({ input, output, ...pair }, onProgress);
    const run = (samples: Float64Array): AcousticMotion => {
      const motion = acousticSimulator(samples, pair.sampleRateHz)(driver);
      if (motion.sound.every(Number.isFinite)) return motion;
      throw badOption("The driver's equations diverge on this sound. Try a lower level.");
    };
    const { excursion, sound } = run(input);
    const scale = dot(sound, output) / dot(sound, sound) || 1;
    const [low, high] = extentOf([excursion]);
    const peak = peakOf(excursion);
    const visited = Array.from({ length: 81 }, (_, i) => low + ((high - low) * i) / 80);
    const percentAt = (id: 'bl' | 'kms', x: number): number =>
      100 * shareAt(driver[id], clamp(x, -driver.reach, driver.reach));
    const traces = CURVES.map(([id, label, colour]) => ({
      label,
      colour,
      style: 'predicted' as const,
      x: visited.map((x) => (100 * x) / peak),
      y: visited.map((x) => percentAt(id, x)),
    }));
    const [least, most] = extentOf(traces.map(({ y }) => y));
    const graph: Omit<Graph, 'simulated'> = {
      title: "The driver's curves",
      note: 'Estimated from sound alone, which does not tell millimetres',
      x: linearAxis('Excursion', '% of its peak', [-100, 100]),
      y: linearAxis('Share of the value at rest', '%', [least - 5, most + 5]),
      traces,
    };
    const { resonanceHz, qes, qms } = driver;
    const atPeak = (coefficients: readonly number[]): number[] =>
      coefficients.map((value, n) => value * peak ** (n + 1));
    return {
      predict: (samples) => run(samples).sound.map((value) => scale * value),
      parameterCount: ACOUSTIC_PARAMETER_COUNT,
      facts: [
        { label: 'Resonance in its box', value: `${formatHz(resonanceHz)}, Q ${(1 / (1 / qes + 1 / qms)).toFixed(2)}` },
        ...CURVES.map(([id, label]) => ({
          label: `${label} at the peaks`,
          value: `${percentAt(id, low).toFixed(0)} % and ${percentAt(id, high).toFixed(0)} % of that at rest`,
        })),
      ],
      graphs: [graph],
      parameters: { resonanceHz, qes, qms, blPerPeak: atPeak(driver.bl), kmsPerPeak: atPeak(driver.kms) },
    };
  },
};
