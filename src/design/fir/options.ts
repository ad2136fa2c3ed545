import * as z from 'zod';
import { MOST_TAPS } from '../../filters/fir.ts';
import { eqSettingsSchema, MOST_BANDS } from '../options.ts';

const FIR_PHASES = ['minimum', 'linear', 'mixed'] as const;
export type FirPhase = (typeof FIR_PHASES)[number];

const LEAST_TAPS = 32;
/** For mixed phase. A picture may lead its sound by this much unnoticed. */
export const DEFAULT_LATENCY_MS = 20;
export const DEFAULT_PRE_RINGING_DB = -45;

/** What only a FIR has. */
export const firShape = {
  /** Default: about a third of a second. */
  taps: z.int().min(LEAST_TAPS).max(MOST_TAPS).optional(),
  /** Default: mixed from impulse responses, and minimum from curves. */
  phase: z.enum(FIR_PHASES).optional(),
  /** The most delay that the filter may add. Default: 20 ms for mixed phase, and half the length for linear. */
  latencyBudgetMs: z.number().min(0).max(10_000).optional(),
  /** The most energy that it may put 5 ms or more ahead of the sound. Default: −45 dB for mixed phase, any for linear. */
  preRingingBudgetDb: z.number().min(-120).max(0).optional(),
};

export const firSettingsSchema = eqSettingsSchema.omit({ method: true, device: true }).extend({
  ...firShape,
  /** Parametric bands for the bass, which few taps cannot resolve. */
  bands: z.int().min(0).max(MOST_BANDS).default(0),
});

export type FirSettings = z.output<typeof firSettingsSchema>;
export type FirOptions = z.input<typeof firSettingsSchema>;

export function defaultTaps(sampleRateHz: number): number {
  return 2 ** Math.round(Math.log2(sampleRateHz / 3));
}
