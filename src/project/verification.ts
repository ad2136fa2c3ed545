import * as z from 'zod';
import { presetSchema } from '../filters/preset.ts';
import { MISMATCH_CAUSES } from '../verify/advice.ts';
import { id, name } from './fields.ts';

/** The oldest make way for new ones. */
export const MOST_VERIFICATIONS = 200;

const values = z.array(z.number()).min(2).max(1000);

/** One loudspeaker measured through the EQ. It stands apart from the measurements, so that no design counts it. */
export const verificationSchema = z.object({
  id,
  createdAt: z.string(),
  /** Shared by the loudspeakers that were judged together. Without it the verdict stands alone. */
  runId: id.optional(),
  designId: id,
  loudspeaker: name,
  /** As it was then, to tell when the design has changed since. */
  preset: presetSchema.optional(),
  /** For a FIR, in its place: the settings and the measurements that it followed from. */
  firKey: z.string().optional(),
  /** The name of the position that it was compared with. */
  position: name,
  simulated: z.boolean(),
  cause: z.enum(MISMATCH_CAUSES).nullable(),
  conclusive: z.boolean(),
  explanation: z.string(),
  remedy: z.string().nullable(),
  unchecked: z.array(z.string()).optional(),
  warnings: z.array(z.string()),
  curves: z.object({ frequencyHz: values, beforeDb: values, predictedDb: values, measuredDb: values }),
});
