import { resultOrRefusal } from '../../analyze/requirements.ts';
import { EvenroomError } from '../../errors.ts';
import type { Origin } from '../../signal/origin.ts';
import type { NamedFile } from '../file.ts';
import { originNote, parseOriginNote } from '../measurement/origin-note.ts';
import { readMeasurements } from '../read/index.ts';
import { sensitivityIn } from '../read/sensitivity.ts';
import { decodeText, encodeText, splitLines } from '../text.ts';

/** What to write in place of the names that a file has to keep. */
export interface Renaming {
  name(name: string): string;
  origin(origin: Origin): Origin;
}

/** Lines that programs write to say how the numbers were made. */
const TECHNICAL =
  /^\W*(?:(?:Measurement|Impulse Response) data (?:measured|saved) by|(?:Format|Excitation|Smoothing|Frequency Step|Start Frequency):|IR (?:is|window) |Data start|Freq\w* ?[([]|Evenroom \{)/i;
/** Numbers, with their units or with the label that REW's impulse text gives them. */
const NUMBERS = /^(?:[^\p{L}]|e[+-]?\d|k?hz|db)*$|^[^\p{L}*]+(?:e[+-]?\d+\s*)?\/\/[\w ()]+$/iu;
const SERIAL_NUMBER = /,?\s*\b(?:SERNO|S\/?N|serial)\b[^"]*/i;
/** Bounds the work for a table with words in every row. The lines that are left untried then stay. */
const MOST_TRIALS = 60;

/** All that a reader makes of these lines, but for the line numbers in its warnings. */
function readingOf(name: string, lines: readonly string[]): string {
  const measurements = readMeasurements({ name, bytes: encodeText(lines.join('\n')) });
  return JSON.stringify(measurements, (key, value: unknown) => {
    if (value instanceof Float64Array) return fingerprint(value);
    return key === 'warnings' ? String(value).replace(/\d+/g, '') : value;
  });
}

function fingerprint(values: Float64Array): string {
  const words = new Uint32Array(values.buffer, values.byteOffset, 2 * values.length);
  return `${values.length} ${words.reduce((hash, word) => Math.imul(hash, 31) + word, 0)}`;
}

/** The lines of `doubtful` that can go without changing the reading. Halving finds the few that cannot. */
function needless(name: string, lines: readonly string[], doubtful: readonly number[]): Set<number> {
  const reading = doubtful.length > 0 && readingOf(name, lines);
  let gone = new Set<number>();
  let trialsLeft = MOST_TRIALS;
  const tryWithout = (indices: readonly number[]): void => {
    if (indices.length === 0 || trialsLeft-- <= 0) return;
    const tried = new Set([...gone, ...indices]);
    const outcome = resultOrRefusal(() =>
      readingOf(
        name,
        lines.filter((_, i) => !tried.has(i)),
      ),
    );
    if (!(outcome instanceof EvenroomError) && outcome === reading) return void (gone = tried);
    if (indices.length === 1) return;
    tryWithout(indices.slice(0, indices.length >> 1));
    tryWithout(indices.slice(indices.length >> 1));
  };
  tryWithout(doubtful);
  return gone;
}

/** Of the lines that are not numbers, only those stay that are technical, or that the reader needs. */
export function textWithoutNotes(file: NamedFile, renaming: Renaming): Uint8Array {
  const lines = splitLines(decodeText(file));
  const statesSensitivity = (line: string): boolean => /AGain/.test(line) || 'sensitivityDb' in sensitivityIn([line]);
  const isKept = (line: string): boolean => {
    if (NUMBERS.test(line) || TECHNICAL.test(line) || statesSensitivity(line)) return true;
    const title = /^\* Measurement: (.*)/.exec(line)?.[1];
    return title !== undefined && renaming.name(title) === title;
  };
  const gone = needless(
    file.name,
    lines,
    lines.flatMap((line, i) => (isKept(line) ? [] : [i])),
  );
  const rewritten = (line: string): string => {
    const origin = parseOriginNote(line.replace(/^\*\s*/, ''));
    if (origin) return `* ${originNote(renaming.origin(origin))}`;
    return SERIAL_NUMBER.test(line) && statesSensitivity(line) ? line.replace(SERIAL_NUMBER, '') : line;
  };
  const text = lines.flatMap((line, i) => (gone.has(i) ? [] : [rewritten(line)])).join('\n');
  return text === lines.join('\n') ? file.bytes : encodeText(text);
}
