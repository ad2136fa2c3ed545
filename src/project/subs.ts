import * as z from 'zod';
import { MOST_SUBS, subsSettingsSchema } from '../design/subs/options.ts';
import { MOST_CHANNELS } from '../filters/preset.ts';
import { id, name } from './fields.ts';

const values = z.array(z.number()).max(1000);

/** What a design for several subwoofers has beside its target and device. The filters follow from it, and are not kept. */
export const projectSubsSchema = subsSettingsSchema
  .pick({
    rangeHz: true,
    bandsPerSub: true,
    allpassPerSub: true,
    sharedBands: true,
    maxDelayMs: true,
    maxLossDb: true,
    evenness: true,
  })
  .extend({
    members: z
      .array(
        z.object({
          loudspeaker: name,
          output: z.int().min(1).max(MOST_CHANNELS),
          /** The output only holds a place. Nothing is exported until the user has named the real one. */
          isAssumed: z.boolean().optional(),
        }),
      )
      .max(MOST_SUBS),
    /** A measurement of all of them at once, and its seat from 1, against which the single ones are checked. */
    together: z.object({ measurement: id, seat: z.int().min(1) }).optional(),
    /** The latest verification. */
    verified: z
      .object({
        /** The preset's channels as they were then, to tell when the design has changed since. */
        sound: z.string(),
        createdAt: z.string().optional(),
        seat: name,
        matches: z.boolean(),
        simulated: z.boolean(),
        explanation: z.string(),
        curves: z.object({ frequencyHz: values, predictedDb: values, measuredDb: values }),
      })
      .optional(),
  });

export type ProjectSubs = z.output<typeof projectSubsSchema>;
