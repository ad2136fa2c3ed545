import * as z from 'zod';

type Fields = Record<string, unknown>;

const isObject = (value: unknown): value is Fields => typeof value === 'object' && value !== null;

function mended(schema: z.core.$ZodType, value: unknown, fallback: unknown): unknown {
  const { success, data } = z.safeParse(schema, value);
  if (success) return data;
  if (!(schema instanceof z.ZodObject && isObject(value) && isObject(fallback))) return fallback;
  const fields = Object.entries(schema.shape as z.ZodRawShape);
  return Object.fromEntries(fields.map(([key, field]) => [key, mended(field, value[key], fallback[key])]));
}

/** What is valid of a text of JSON. A field that is not takes its default, and the fields beside it are kept. */
export function salvage(schema: z.ZodObject, text: string, defaults: Fields): Fields {
  try {
    return mended(schema, JSON.parse(text), defaults) as Fields;
  } catch {
    return defaults;
  }
}
