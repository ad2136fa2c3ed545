import * as z from 'zod';

export const id = z.string().regex(/^[\w-]{1,64}$/);
export const name = z.string().max(500);

/** A stored file: the hash of its content, a slash, and the name that the user knows it by. */
export const fileRefSchema = z
  .string()
  .max(400)
  .regex(/^[0-9a-f]{32}\/./s, 'expected a reference to a file in the project');

/** Short taps share a file. Their reference ends in their place there, counted in taps: "#0-1000", "#1000-2000". */
export function splitTapsRef(ref: string): { file: string; place: string; from: number; to?: number } {
  const found = /#(\d+)-(\d+)$/.exec(ref);
  if (!found) return { file: ref, place: '', from: 0 };
  return { file: ref.slice(0, found.index), place: found[0], from: Number(found[1]), to: Number(found[2]) };
}
