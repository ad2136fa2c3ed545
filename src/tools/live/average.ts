import * as z from 'zod';

export const averagingSchema = z.object({
  /** `exponential` forgets, and so follows changes. `cumulative` weighs all alike, as a moving microphone needs. */
  average: z.enum(['exponential', 'cumulative']).default('cumulative'),
  /** The age at which a frame counts 1/e as much in an exponential average. */
  timeConstantSeconds: z.number().min(0.5).max(60).default(1),
});
export type Averaging = z.output<typeof averagingSchema>;

/** What is left of a sum after one more step of the given length. */
export function retention({ average, timeConstantSeconds }: Averaging, stepSeconds: number): number {
  return average === 'cumulative' ? 1 : Math.exp(-stepSeconds / timeConstantSeconds);
}

export function accumulate(sum: Float64Array, values: Float64Array, kept: number): void {
  for (let i = 0; i < sum.length; i++) sum[i] = kept * sum[i]! + values[i]!;
}
