import type * as z from 'zod';
import { EvenroomError, type ErrorCode } from './errors.ts';
import { countOf } from './wording.ts';

const KINDS: Readonly<Record<string, string>> = {
  int: 'a whole number',
  number: 'a number',
  string: 'text',
  boolean: 'true or false',
  array: 'a list',
  tuple: 'a list',
  object: 'a set of named fields',
};

function bound(origin: string, words: string, limit: number | bigint): string {
  if (origin !== 'string' && origin !== 'array') return `it must be ${words} ${limit}`;
  return `it must have ${words} ${countOf(Number(limit), origin === 'string' ? 'character' : 'item')}`;
}

/** In place of the schema library's most common complaints, which speak to programmers. A schema's own wording wins. */
export function inPlainWords(issue: z.core.$ZodRawIssue): string | undefined {
  switch (issue.code) {
    case 'too_small':
      return bound(issue.origin, issue.inclusive === false ? 'more than' : 'at least', issue.minimum);
    case 'too_big':
      return bound(issue.origin, issue.inclusive === false ? 'less than' : 'at most', issue.maximum);
    case 'invalid_type':
      return issue.input === undefined
        ? 'it is missing'
        : KINDS[issue.expected] && `it must be ${KINDS[issue.expected]}`;
    case 'invalid_value':
      return `it must be ${issue.values.length > 1 ? 'one of ' : ''}${issue.values.map((one) => JSON.stringify(one)).join(', ')}`;
    default:
      return undefined;
  }
}

/** Only the first complaint is shown, and collecting one for each of millions of wrong values would fill the memory. */
const FIRST_COMPLAINT = { abortEarly: true, error: inPlainWords } as z.core.ParseContext<z.core.$ZodIssue>;

/** Parses with a schema, and turns its first complaint into a sentence that names the field. */
export function validate<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  subject: string,
  code: ErrorCode = 'bad-option',
): z.output<Schema> {
  const result = schema.safeParse(value, FIRST_COMPLAINT);
  if (result.success) return result.data;
  const issue = result.error.issues[0]!;
  const field = issue.path.length > 0 ? ` at "${issue.path.join('.')}"` : '';
  throw new EvenroomError(code, `${subject} is not valid${field}: ${issue.message}. Correct it and try again.`);
}
