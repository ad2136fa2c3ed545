import * as z from 'zod';
import { channelNameSchema, MOST_CHANNELS } from '../../filters/preset.ts';
import { eqSettingsSchema } from '../options.ts';

export const MOST_SUBS = MOST_CHANNELS;
export const MOST_SEATS = 16;
/** Above this, what is found for one seat no longer holds a head's width away. */
export const HIGHEST_HZ = 300;

export const USUAL = { bandsPerSub: 3, allpassPerSub: 1, sharedBands: 6, maxDelayMs: 20 } as const;

/** Every field may be left out. A count or delay that is left out is the usual one, or what the device has room for. */
export const subsSettingsSchema = eqSettingsSchema
  .omit({ bands: true, method: true, shelfQ: true, windowCycles: true })
  .extend({
    bandsPerSub: z.int().min(0).max(10).optional(),
    allpassPerSub: z.int().min(0).max(4).optional(),
    sharedBands: z.int().min(0).max(20).optional(),
    /** Between the earliest subwoofer and the latest. */
    maxDelayMs: z.number().min(0).max(100).optional(),
    /** How far the mean level may fall below that of the plain sum, with no subwoofer driven harder than before. */
    maxLossDb: z.number().min(0).max(30).default(6),
    /** How much differences between the seats count against the distance of their mean from the target. */
    evenness: z.number().min(0.1).max(10).default(1),
    /** For each seat. Default: all alike. */
    weights: z.array(z.number().positive()).max(MOST_SEATS).optional(),
    /** The channel of the preset for each subwoofer. Default: "1", "2" and so on. */
    outputs: z.array(channelNameSchema).max(MOST_SUBS).optional(),
  });

export type SubsSettings = z.output<typeof subsSettingsSchema>;
export type SubsSettingsInput = z.input<typeof subsSettingsSchema>;

export const subsFirSchema = z.object({
  /** Default: a third of a second or more. */
  taps: z.int().min(16).max(131_072).optional(),
  /** By which the filters delay the subwoofers, and so how long they may sound before a note. */
  latencyMs: z.number().min(6).max(500).default(20),
});
