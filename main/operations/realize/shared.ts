import * as z from 'zod';
import { EvenroomError } from '../../../src/errors.ts';
import { encodeText } from '../../../src/formats/text.ts';
import { OPTIMISERS, prefixSchema, WORD_BITS } from '../../../src/tools/fixed-point/structures/options.ts';
import { asNumber, asNumbers } from '../flags.ts';
import type { Flag, Workspace } from '../operation.ts';

export const outputShape = {
  file: z.string().optional(),
  prefix: prefixSchema,
  /** For the page, which draws them. */
  withGraphs: z.boolean().default(false),
};

export function wordLengthFlags(forms: readonly string[]): Flag[] {
  return [
    {
      usage: '--bits <N>',
      key: 'wordBits',
      parse: asNumber,
      help: `the word length to export, ${WORD_BITS.join(' to ')}`,
    },
    { usage: '--form <NAME>', key: 'form', help: `the form to export: ${forms.join(', ')}` },
    { usage: '--compare-bits <N,N,...>', key: 'comparedBits', parse: asNumbers(','), help: 'word lengths to compare' },
    { usage: '--optimiser <NAME>', key: 'optimiser', help: `${OPTIMISERS.join(' or ')}, which find the same minimum` },
    { usage: '--prefix <NAME>', key: 'prefix', help: 'what every name in the C starts with' },
  ];
}

export interface Output {
  /** Null if no file was asked for. */
  readonly file: string | null;
  /** The file's content, or null if there is a refusal. */
  readonly text: string | null;
  /** Why the chosen form cannot be exported at the chosen word length. */
  readonly refusal: string | null;
}

/** A refusal fails the operation only if a file was asked for. Otherwise the comparison shows what to choose instead. */
export async function outputOf(write: () => string, file: string | undefined, workspace: Workspace): Promise<Output> {
  try {
    const text = write();
    return { file: file === undefined ? null : await workspace.write(file, encodeText(text)), text, refusal: null };
  } catch (error) {
    if (file !== undefined || !(error instanceof EvenroomError)) throw error;
    return { file: null, text: null, refusal: error.message };
  }
}

export function describeOutput({ file, refusal }: Output, chosen: string): string {
  return refusal ?? (file === null ? `Add -o FILE to save ${chosen}.` : `Saved ${chosen} as ${file}.`);
}
