import * as z from 'zod';
import { excursionCurveSchema, millimetresSchema } from './curves.ts';
import { boxSchema, driverSheetSchema, litresSchema, mechanicalSchema } from './parameters.ts';

const volts = z.number().min(0.001).max(300);
const curve = excursionCurveSchema.optional();

/** Voltages are RMS, at the driver's terminals wherever the EQ has no gain. */
export const predictionOptionsSchema = z.object({
  driver: driverSheetSchema.default({}),
  box: boxSchema.optional(),
  curves: z.object({ bl: curve, kms: curve, le: curve }).default({}),
  /** One way, from rest. It is the limit of excursion, and the scale of any curve that has to be assumed. */
  xmaxMm: millimetresSchema.optional(),
  voltsRms: volts.default(2.83),
  /** The amplifier's most. */
  maxVoltsRms: volts.default(28.3),
  maxDistortionPercent: z.number().min(0.1).max(50).default(10),
  rangeHz: z
    .tuple([z.number().min(5), z.number().max(2000)])
    .refine(([lowHz, highHz]) => highHz >= 2 * lowHz, 'expected at least an octave, from low to high')
    .readonly()
    .default([20, 320]),
  /** For intermodulation. Whole numbers, so that the pair repeats within a second. */
  tonesHz: z
    .tuple([z.int().min(5), z.int().max(2000)])
    .refine(([lowHz, highHz]) => highHz >= 4 * lowHz, 'expected the second at least four times the first')
    .readonly()
    .default([50, 425]),
  /** The upper tone's voltage, as a share of the lower one's. */
  upperToneShare: z.number().min(0.01).max(1).default(0.25),
});
export type DriverPredictionOptions = z.input<typeof predictionOptionsSchema>;

export const MOUNTINGS = ['free', 'sealed', 'vented'] as const;
export type Mounting = (typeof MOUNTINGS)[number];

export const thieleSmallOptionsSchema = z.object({
  /** During the first measurement. By default a curve with two peaks is taken as vented, and any other as free. */
  mounting: z.enum(MOUNTINGS).optional(),
  /** Of that box. */
  boxLitres: litresSchema.optional(),
  /** What was changed for a second measurement: one of these two. */
  addedGrams: z.number().min(0.01).max(5000).optional(),
  testBoxLitres: litresSchema.optional(),
  /** From an ohmmeter, in place of the fitted value. */
  reOhm: driverSheetSchema.shape.reOhm,
  ...mechanicalSchema.partial().shape,
  rangeHz: z.tuple([z.number().positive(), z.number().positive()]).readonly().optional(),
});
export type ThieleSmallOptions = z.input<typeof thieleSmallOptionsSchema>;
