import * as z from 'zod';
import { firShape } from '../design/fir/options.ts';
import { DEVICES, takesTaps } from '../devices/profiles/index.ts';

/** What a design has beside its other settings if it is a FIR. The taps follow from these, and are not kept. */
export const projectFirSchema = z.object({
  ...firShape,
  /** Names its device in place of the design's `format`, until another is chosen. */
  format: z.enum(DEVICES.filter(takesTaps).map(({ id }) => id)).optional(),
});

export type ProjectFir = z.output<typeof projectFirSchema>;
