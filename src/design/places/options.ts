import * as z from 'zod';
import { subsSettingsSchema } from '../subs/options.ts';

export const MOST_PLACES = 16;
export const MOST_PLACED = 3;

/** Every field may be left out. Those that `designSubs` has too mean the same. */
export const placesSettingsSchema = subsSettingsSchema
  .pick({ target: true, rangeHz: true, maxLossDb: true, weights: true })
  .extend({
    /** The most subwoofers that are placed at once. */
    mostSubs: z.int().min(1).max(MOST_PLACED).default(MOST_PLACED),
    /** How many dB of error a dB of output is worth. */
    outputWorth: z.number().min(0).max(1).default(0.1),
  });

export type PlacesSettings = z.output<typeof placesSettingsSchema>;
export type PlacesSettingsInput = z.input<typeof placesSettingsSchema>;
