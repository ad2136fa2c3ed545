import * as z from 'zod';
import { firShape } from '../design/fir/options.ts';
import { FIR_FORMATS } from '../devices/fir/index.ts';

/** What a design has beside its other settings if it is a FIR. The taps follow from these, and are not kept. */
export const projectFirSchema = z.object({
  ...firShape,
  /** What it is designed and exported for. */
  format: z.enum(FIR_FORMATS.map(({ id }) => id)).optional(),
});

export type ProjectFir = z.output<typeof projectFirSchema>;
