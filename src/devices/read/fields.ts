// Looking into parsed JSON or YAML, in which anything may be missing or of another type.
import { Unreadable } from './reading.ts';

export type Fields = Readonly<Record<string, unknown>>;

export function fieldsOf(value: unknown): Fields {
  return typeof value === 'object' && value !== null ? (value as Fields) : {};
}

export function listOf(value: unknown, what: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw new Unreadable(`it has no list of ${what}`);
}
