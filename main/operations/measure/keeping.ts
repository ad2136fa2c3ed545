// A sound that has been played is not played again for want of room on the disk.
import { mkdtemp, rm } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { EvenroomError, messageOf } from '../../../src/errors.ts';
import type { NamedFile } from '../../../src/formats/file.ts';
import { writeBytes } from '../../files.ts';
import type { Context } from '../operation.ts';

const RETRY_AFTER_MS = 1000;

/** A new folder that holds the files, on whichever disk has room. */
async function spareFolderWith(files: readonly NamedFile[]): Promise<string | undefined> {
  for (const parent of [tmpdir(), homedir()]) {
    const folder = await mkdtemp(join(parent, 'evenroom-take-')).catch(() => undefined);
    if (folder === undefined) continue;
    try {
      for (const [k, { name, bytes }] of files.entries()) {
        await writeBytes(join(folder, `${k + 1}-${basename(name)}`), name, bytes);
      }
      return folder;
    } catch {
      await rm(folder, { recursive: true, force: true });
    }
  }
  return undefined;
}

/** Writes them in turn. What fails goes to a spare folder, or else waits for room if someone is there to make it. */
export async function saveRecorded(
  files: readonly NamedFile[],
  { workspace, signal, report }: Context,
): Promise<string[]> {
  const refs: string[] = [];
  while (refs.length < files.length) {
    const { name, bytes } = files[refs.length]!;
    try {
      refs.push(await workspace.write(name, bytes));
    } catch (error) {
      const folder = await spareFolderWith(files.slice(refs.length));
      if (folder !== undefined) {
        throw new EvenroomError('cannot-save', `${messageOf(error)} Nothing is lost: move it from "${folder}".`);
      }
      if (!process.stderr.isTTY || signal.aborted) throw error;
      report({ stage: 'Not saved yet. Free some space on the disk', fraction: 1 });
      await sleep(RETRY_AFTER_MS);
    }
  }
  return refs;
}

/** A file that the page is to keep until it can be stored. */
export interface HandedBack {
  readonly name: string;
  readonly base64: string;
}

/** For the page, which outlasts a job and can offer a download. */
export async function saveOrHandBack(
  files: readonly NamedFile[],
  { workspace }: Context,
): Promise<{ refs: string[]; unsaved?: HandedBack[] }> {
  try {
    const refs: string[] = [];
    for (const { name, bytes } of files) refs.push(await workspace.write(name, bytes));
    return { refs };
  } catch {
    const unsaved = files.map(({ name, bytes }) => ({ name, base64: Buffer.from(bytes).toString('base64') }));
    return { refs: files.map(({ name }) => name), unsaved };
  }
}
