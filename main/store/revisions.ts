// Spare copies of a project's document: the latest, and earlier ones at intervals that double.
import { mkdir, readdir, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';

export const REVISIONS_FOLDER = 'revisions';
const SLOT_COUNT = 12;

/**
 * The slot is the number of trailing zero bits, as in a Tower of Hanoi backup, so a save writes one file and prunes
 * nothing. It is not flushed and may fail: the document itself is safe by then.
 */
export async function keepRevision(folder: string, revision: number, bytes: Uint8Array): Promise<void> {
  const slot = Math.min(31 - Math.clz32(revision & -revision || 1), SLOT_COUNT - 1);
  await mkdir(join(folder, REVISIONS_FOLDER)).catch(() => {});
  const path = join(folder, REVISIONS_FOLDER, `${slot}.json`);
  // Some file systems flush a file that is overwritten, which would double the time of a save.
  await rm(path, { force: true })
    .then(() => writeFile(path, bytes))
    .catch(() => {});
}

export async function revisionPaths(folder: string): Promise<string[]> {
  const names = await readdir(join(folder, REVISIONS_FOLDER)).catch(() => []);
  return names.filter((name) => /^\d+\.json$/.test(name)).map((name) => join(folder, REVISIONS_FOLDER, name));
}
