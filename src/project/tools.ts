// What the library has to know of the tools' settings, which are otherwise their own affair.
import * as z from 'zod';
import { sampleRateSchema } from '../filters/preset.ts';
import { fileRefSchema } from './fields.ts';

/** The file that is open in the preset converter, and how it is read. */
export const convertedSchema = z.object({
  preset: fileRefSchema,
  presetRateHz: sampleRateSchema.optional(),
  skipUnread: z.boolean().optional(),
});

/** Empty where there are none, or where they are damaged. */
export function toolSettings(text: string = ''): Record<string, unknown> {
  try {
    return { ...(JSON.parse(text) as object) };
  } catch {
    return {};
  }
}

/** Every reference to a file, however deep it lies. */
export function filesIn(value: unknown): string[] {
  if (value instanceof Object) return Object.values(value).flatMap(filesIn);
  return typeof value === 'string' && fileRefSchema.safeParse(value).success ? [value] : [];
}
