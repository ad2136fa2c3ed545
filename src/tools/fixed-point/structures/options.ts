// Apart from the mathematics, so that the command line and the page can list the choices without loading it.
import * as z from 'zod';

export const FORMS = ['direct', 'coupled', 'low-sensitivity'] as const;
export type Form = (typeof FORMS)[number];

export const FORM_LABELS: Readonly<Record<Form, string>> = {
  direct: 'Direct form I',
  coupled: 'Coupled form',
  'low-sensitivity': 'Low-sensitivity form',
};

export const OPTIMISERS = ['lagrange', 'bfgs'] as const;
export type Optimiser = (typeof OPTIMISERS)[number];

export const WORD_BITS = [8, 32] as const;
export const wordBitsSchema = z.int().min(WORD_BITS[0]).max(WORD_BITS[1]);
export const comparedBitsSchema = z.array(wordBitsSchema).max(25);
export const optimiserSchema = z.enum(OPTIMISERS).default('lagrange');

/** The chosen word length among the compared ones, rising. */
export function wordLengthsOf(options: { wordBits: number; comparedBits: readonly number[] }): number[] {
  return [...new Set([...options.comparedBits, options.wordBits])].sort((a, b) => a - b);
}

export const MOST_HEADROOM_BITS = 6;

export const fixedPointOptionsSchema = z.object({
  wordBits: wordBitsSchema.default(24),
  comparedBits: comparedBitsSchema.default([16, 20, 24, 28, 32]),
  optimiser: optimiserSchema,
  form: z.enum(FORMS).default('low-sensitivity'),
  // A square wave drives a resonance 4/π times as hard as a sine does, which one bit covers.
  headroomBits: z.int().min(0).max(MOST_HEADROOM_BITS).default(1),
});
export type FixedPointOptions = z.input<typeof fixedPointOptionsSchema>;

export const prefixSchema = z
  .string()
  .regex(/^[A-Za-z]\w{0,39}$/, 'use up to 40 letters, digits and underscores, starting with a letter')
  .default('evenroom');
