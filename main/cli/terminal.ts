import { clamp } from '../../src/numeric/statistics.ts';
import { oneLine } from '../../src/wording.ts';
import type { Failure } from '../failure.ts';
import type { Progress } from '../operations/operation.ts';

const CLEAR_LINE = '\r\x1b[K';
const REDRAW_MS = 80;
let drawn: { stage: string; at: number } | undefined;

function bar(fraction: number, width: number): string {
  return '#'.repeat(Math.round(clamp(fraction, 0, 1) * width)).padEnd(width, '.');
}

/** One line on standard error, and only for a person: a log would fill with it. */
export function showProgress({ stage, fraction, peakDbfs }: Progress): void {
  // A new stage is never skipped: it may be the last word for a long time.
  if (!process.stderr.isTTY || (stage === drawn?.stage && performance.now() - drawn.at < REDRAW_MS)) return;
  drawn = { stage, at: performance.now() };
  const meter =
    peakDbfs === undefined
      ? ''
      : `  level ${bar(1 + peakDbfs / 60, 20)} ${Math.max(-99, peakDbfs).toFixed(0)} dBFS  (Esc stops)`;
  const line = `${oneLine(stage)}${fraction > 0 ? ` ${Math.round(100 * fraction)}%` : '...'}${meter}`;
  // A line that wraps cannot be cleared.
  process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
}

function say(line: string): void {
  process.stderr.write(`${drawn ? CLEAR_LINE : ''}${line}`);
  drawn = undefined;
}

/** The keys under which results hold users' text. */
const NAMING = /^(label|title|loudspeaker|channel|seat|input|output|backup)s?$|(name|file)s?$/i;

/** A result in which no name can start a line of its own. Other text keeps its lines, for it may be a whole file. */
export function withOneLineNames(value: unknown, key: string = ''): unknown {
  if (typeof value === 'string') return NAMING.test(key) ? oneLine(value) : value;
  if (Array.isArray(value)) return value.map((item) => withOneLineNames(item, key));
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([inner, item]) => [inner, withOneLineNames(item, inner)]));
}

/** Control characters would steer the terminal. They are spelled as in JSON, which so keeps its meaning. */
function inert(text: string): string {
  return text.replace(/[^\P{Cc}\n\t]/gu, (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

export function printResult(result: unknown, text: () => string, asJson: boolean): void {
  say('');
  for (const warning of (result as { warnings?: string[] }).warnings ?? []) say(`Warning: ${oneLine(warning)}\n`);
  process.stdout.write(`${inert(asJson ? JSON.stringify(result) : text())}\n`);
}

export function printKept(name: string, copy: string): void {
  say(`The earlier "${oneLine(name)}" is kept as "${oneLine(copy)}".\n`);
}

export function printFailure(error: Failure, asJson: boolean): void {
  say(`${oneLine(error.message)}\n`);
  if (asJson) process.stdout.write(`${inert(JSON.stringify({ error }))}\n`);
}

/** Calls `stop` on Escape or Ctrl-C, until the function returned is called. */
export function watchForStop(stop: () => void): () => void {
  const onKey = (key: Buffer): void => {
    if (key[0] === 0x1b || key[0] === 0x03) stop();
  };
  const { stdin } = process;
  process.on('SIGINT', stop).on('SIGTERM', stop);
  if (stdin.isTTY) stdin.setRawMode(true).on('data', onKey);
  return () => {
    process.off('SIGINT', stop).off('SIGTERM', stop);
    if (stdin.isTTY) stdin.setRawMode(false).off('data', onKey).pause();
  };
}

/** For the rest of the process, so that the result or the failure is printed too. */
export function outlastStop(): void {
  const answer = (): void => say('This step is finished first, so that nothing is left half done.\n');
  process.on('SIGINT', answer).on('SIGTERM', answer);
}
