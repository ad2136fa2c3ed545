import * as z from 'zod';

export const MOST_LOUDSPEAKERS = 16;
export const MOST_METRES = 20;

const metres = z.number().min(-MOST_METRES).max(MOST_METRES);
export const placeSchema = z.tuple([metres, metres]).readonly();
/** Seen from above, in metres. */
export type Place = z.output<typeof placeSchema>;

/** Point sources in free field, and two round zones in their plane. */
export const layoutSchema = z.object({
  loudspeakers: z.array(placeSchema).min(2).max(MOST_LOUDSPEAKERS).readonly(),
  bright: placeSchema,
  quiet: placeSchema,
  radiusMetres: z.number().min(0.02).max(1).default(0.2),
  sampleRateHz: z.int().min(8000).max(96_000).default(48_000),
});
export type Layout = z.output<typeof layoutSchema>;

export const zoneOptionsSchema = z.object({
  taps: z.int().min(64).max(8192).default(1024),
  /** The filters pass nothing outside it. */
  rangeHz: z
    .tuple([z.number().min(20), z.number().max(20_000)])
    .refine(([lowHz, highHz]) => highHz >= 2 * lowHz, 'expected at least an octave, from low to high')
    .readonly()
    .default([200, 3500]),
  /** The most that any loudspeaker plays above what the reference loudspeaker would play alone. */
  maxBoostDb: z.number().min(-12).max(20).default(0),
  /** How much more silence in the quiet zone counts than accuracy in the bright one. */
  quietWeightDb: z.number().min(-20).max(30).default(10),
});
export type ZoneOptions = z.input<typeof zoneOptionsSchema>;

/** Evenly spaced along the x axis, about the origin. */
export function lineOf(count: number, spacingMetres: number): Place[] {
  return Array.from({ length: count }, (_, k) => [(k - (count - 1) / 2) * spacingMetres, 0]);
}
