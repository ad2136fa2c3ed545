// Apart from the methods themselves, so that the command line and the page can list them without loading them.
import * as z from 'zod';

export type MethodSetting = 'solver' | 'forgetting' | 'blend' | 'stepSize' | 'noiseDb';

interface Method {
  readonly label: string;
  readonly about: string;
  /** The settings that it heeds, besides those that all do. */
  readonly settings: readonly MethodSetting[];
}

export const IDENTIFY_METHODS = {
  'adaptive-blend': {
    label: 'Adaptive blend (IIR-γ)',
    about: 'Feeds back the measured output while the error is large, and its own once only noise is left.',
    settings: ['solver', 'forgetting', 'noiseDb'],
  },
  'fixed-blend': {
    label: 'Fixed blend',
    about: 'Feeds back a fixed mix of the measured output and its own.',
    settings: ['solver', 'forgetting', 'blend'],
  },
  'equation-error': {
    label: 'Equation error',
    about: 'Feeds back the measured output. It always converges, but noise biases it.',
    settings: ['solver', 'forgetting'],
  },
  'output-error': {
    label: 'Output error',
    about: 'Feeds back its own output. Noise does not bias it, but it may not converge.',
    settings: ['solver', 'forgetting'],
  },
  kalman: {
    label: 'Kalman regressor (IIR-Kalman)',
    about: "Feeds back a Kalman filter's estimate of the output without its noise.",
    settings: ['solver', 'forgetting', 'noiseDb'],
  },
  'extended-kalman': {
    label: 'Extended Kalman filter',
    about: 'Estimates the output and the coefficients together. It is the slowest.',
    settings: ['noiseDb'],
  },
  'composite-gradient': {
    label: 'Composite regressor (CRA)',
    about: 'Gradient steps on a fixed blend. Cheap, and slow to converge.',
    settings: ['blend', 'stepSize'],
  },
  'bias-remedy': {
    label: 'Bias remedy (BRLE)',
    about: 'Gradient steps on the equation error, less its bias. Cheap, and slow to converge.',
    settings: ['stepSize'],
  },
} as const satisfies Record<string, Method>;

export type MethodId = keyof typeof IDENTIFY_METHODS;
export const METHOD_IDS = Object.keys(IDENTIFY_METHODS) as MethodId[];
export const MOST_ORDER = 96;

export const identifySettingsSchema = z.object({
  method: z.enum(METHOD_IDS).default('adaptive-blend'),
  /** The number of poles: two for each resonance. */
  order: z.int().min(1).max(MOST_ORDER).default(40),
  /** Default: as many as poles. */
  zeros: z.int().min(0).max(MOST_ORDER).optional(),
  /** The data are decimated until this frequency nearly fills the band. */
  highestHz: z.number().min(20).max(384_000).default(100),
  /** Steiglitz-McBride passes over all the data, after the adaptation. */
  refinePasses: z.int().min(0).max(50).default(0),
  solver: z.enum(['direct', 'lattice']).default('direct'),
  forgetting: z.number().min(0.9).max(1).default(0.999),
  /** The share of the measured output in what is fed back. */
  blend: z.number().min(0).max(1).default(0.9),
  /** For signals of unit rms. Default: a quarter, over the number of coefficients. */
  stepSize: z.number().positive().max(10).optional(),
  /** The noise on the output, relative to the output. Default: estimated. */
  noiseDb: z.number().min(-120).max(20).optional(),
});

export type IdentifySettings = z.output<typeof identifySettingsSchema>;
export type IdentifyOptions = z.input<typeof identifySettingsSchema>;

export function usualStepSize({ order, zeros = order }: IdentifySettings): number {
  return 0.25 / (order + zeros + 1);
}
