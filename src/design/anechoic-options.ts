import * as z from 'zod';
import { spinSchema } from '../analyze/spin/curves.ts';

/** What an EQ or a FIR may know of the loudspeaker in free field. */
export const anechoicShape = {
  anechoic: z
    .object({
      /** One CTA-2034 set for all channels, or one for each. */
      spins: z.array(spinSchema).min(1).max(2),
      /** There is no room: each channel's one position is a curve of its set. */
      isAlone: z.boolean().optional(),
    })
    .optional(),
  /** With a CTA-2034 set, the room is corrected below it and the loudspeaker above. Default: estimated. */
  transitionHz: z.number().min(100).max(2000).optional(),
};
