import * as z from 'zod';
import { fileRefSchema, name } from './fields.ts';

/** What a project keeps of how it is measured. */
export const setupShape = {
  /** It was started in the simulated room. Once it has measurements, they tell. */
  simulated: z.boolean().optional(),
  /** The microphone's calibration, for new measurements. */
  calibration: fileRefSchema.optional(),
  /** The sound card's calibration, for new measurements at the rate that it was made at. */
  cardCalibration: z.object({ file: fileRefSchema, input: name, output: name, sampleRateHz: z.int() }).optional(),
  /** What the user's meter says that a full-scale sine on this input is. */
  meter: z.object({ input: name, inputChannel: z.int().min(1), fullScaleDbSpl: z.number() }).optional(),
};
