// A file is plainly Evenroom's own while it has the very bytes that Evenroom wrote. Its content alone cannot tell:
// many formats have no place for a mark, and a mark outlives the user's edits.
import { createHash } from 'node:crypto';
import { appendFile, mkdir, readFile, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import envPaths from 'env-paths';

/** One checksum on each line, the latest last. Without it nothing is lost: files are only kept more often. */
const LIST = join(envPaths('Evenroom', { suffix: '' }).cache, 'written.txt');
const MOST_LINES = 10_000;

const lineFor = (bytes: Uint8Array): string => `${createHash('sha256').update(bytes).digest('base64url')}\n`;
const listed = (): Promise<string> => readFile(LIST, 'latin1').catch(() => '');

export async function isOwn(bytes: Uint8Array): Promise<boolean> {
  return (await listed()).includes(lineFor(bytes));
}

export async function noteAsOwn(bytes: Uint8Array): Promise<void> {
  const [line, lines] = [lineFor(bytes), await listed()];
  if (lines.includes(line)) return;
  const isFull = lines.length >= MOST_LINES * line.length;
  await mkdir(dirname(LIST), { recursive: true })
    .then(() =>
      isFull ? writeFile(LIST, lines.slice((-MOST_LINES / 2) * line.length) + line) : appendFile(LIST, line),
    )
    .catch(() => {});
}
