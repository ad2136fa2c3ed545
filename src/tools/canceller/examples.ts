// Two problems to try the canceller on. They are plain settings, so the page can show them and the user change them.
import type { CancellerOptions, ExampleId, PathModel, PathOptions } from './options.ts';

export interface Example extends CancellerOptions, PathOptions {
  /** Without one, the path is that of the simulated room. */
  readonly model?: PathModel;
}

export const EXAMPLE_LABELS: Record<ExampleId, string> = {
  room: 'Hum in the simulated room',
  scanner: 'A mirror with a slow sensor',
};

export const EXAMPLES: Record<ExampleId, Example> = {
  // A transformer and a fan.
  room: { tonesHz: [100, 147], sampleRateHz: 2000, latencyMs: 1, lowPassHz: 500, widthsHz: [2] },
  // The laser scanner of the paper's section III, without its PID. Its notch has the pole radius 0.9.
  scanner: {
    model: { domain: 's', numerator: [3.74488e9], denominator: [1, 565.5, 3.197752e5] },
    tonesHz: [1716],
    sampleRateHz: 5280,
    sensorDivider: 2,
    widthsHz: [177.077],
  },
};
