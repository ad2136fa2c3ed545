import * as z from 'zod';

export const id = z.string().regex(/^[\w-]{1,64}$/);
export const name = z.string().max(500);

/** A stored file: the hash of its content, a slash, and the name that the user knows it by. */
export const fileRefSchema = z
  .string()
  .max(400)
  .regex(/^[0-9a-f]{32}\/./s, 'expected a reference to a file in the project');
