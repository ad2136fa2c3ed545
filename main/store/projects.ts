import { randomUUID } from 'node:crypto';
import { existsSync } from 'node:fs';
import { readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import envPaths from 'env-paths';
import { EvenroomError, messageOf } from '../../src/errors.ts';
import { badFile, type NamedFile } from '../../src/formats/file.ts';
import { id as idSchema } from '../../src/project/fields.ts';
import { fileNameOf, filesOf, newProject, type Project } from '../../src/project/schema.ts';
import { cannotSave, cannotWriteIn, syncFolder, writeBytes } from '../files.ts';
import { DOCUMENT_NAME, documentBytes, documentIn, parseDocument } from './document.ts';
import { makeFolder, markUsed, onePerFile, projectWorkspace, storedPath } from './files.ts';
import { replaceChecked } from './replace.ts';

/** Ends the name of a new project's folder until all of it is there. */
export const UNFINISHED = '.unfinished';

export interface ProjectSummary {
  readonly id: string;
  readonly name: string;
  readonly savedAt: string;
  readonly measurementCount: number;
  readonly simulated: boolean;
  /** Why it cannot be opened. */
  readonly problem?: string;
}

export interface StoredProject {
  readonly id: string;
  readonly project: Project;
}

/** A folder for each project, with its document and its files. */
export interface ProjectStore {
  folderOf(id: string): string;
  list(): Promise<ProjectSummary[]>;
  /** `source` gives each file that the document names. The project appears whole or not at all. */
  create(project: Project | string, source?: (ref: string) => Promise<NamedFile>): Promise<StoredProject>;
  /** A new project of this document, with the files of another, even one that was removed meanwhile. */
  copy(id: string, project: Project): Promise<StoredProject>;
  read(id: string): Promise<Project>;
  /**
   * Refuses a document that was not based on the latest saved one, in whichever process. Returns it with its new
   * revision. A save whose answer was lost can be repeated.
   */
  save(id: string, project: Project): Promise<Project>;
  /** Moves the project to the folder "removed", where it can still be found. */
  remove(id: string): Promise<void>;
}

export function defaultHome(): string {
  return process.env.EVENROOM_HOME || envPaths('Evenroom', { suffix: '' }).data;
}

const isId = (text: string): boolean => idSchema.safeParse(text).success;
/** A file manager names a copied folder "… (copy)". */
const RENAME_FOLDER = 'cannot be opened under that name. Rename it with up to 64 plain letters, digits and hyphens.';

function nextRevision(project: Project): Project {
  return { ...project, revision: project.revision + 1, savedAt: new Date().toISOString() };
}

function isSameContent(a: Project, b: Project): boolean {
  return JSON.stringify({ ...a, revision: b.revision, savedAt: b.savedAt }) === JSON.stringify(b);
}

function conflict(): EvenroomError {
  return new EvenroomError(
    'conflict',
    'This project was changed in another window. Reload it here, or keep this version as a copy.',
  );
}

/** A file that went missing earlier does not stop the rest from being saved. One that is dropped may return by undo. */
async function checkFiles(folder: string, before: Project, after: Project): Promise<void> {
  const [had, has] = [new Set(filesOf(before)), new Set(filesOf(after))];
  const added = [...has].filter((ref) => !had.has(ref));
  for (const ref of [...added, ...[...had].filter((ref) => !has.has(ref))]) await markUsed(storedPath(folder, ref));
  const missing = added.find((ref) => !existsSync(storedPath(folder, ref)));
  if (missing === undefined) return;
  throw new EvenroomError(
    'not-found',
    `The project's file "${fileNameOf(missing)}" is missing. Remove that measurement and open the file again.`,
  );
}

export function projectStore(home: string): ProjectStore {
  const root = join(home, 'projects');
  const removed = join(home, 'removed');
  let lastSave: Promise<unknown> = Promise.resolve();

  function folderOf(id: string, parents: readonly string[] = [root]): string {
    const parent = isId(id) && parents.find((path) => existsSync(join(path, id, DOCUMENT_NAME)));
    if (parent) return join(parent, id);
    throw new EvenroomError('not-found', 'That project no longer exists. Choose another from the first screen.');
  }

  async function read(id: string): Promise<Project> {
    return parseDocument(await documentIn(folderOf(id)));
  }

  async function save(id: string, project: Project): Promise<Project> {
    const stored = await read(id);
    if (stored.revision !== project.revision) {
      if (isSameContent(stored, project)) return stored;
      throw conflict();
    }
    const folder = folderOf(id);
    await checkFiles(folder, stored, project);
    const saved = nextRevision(project);
    await replaceChecked(join(folder, DOCUMENT_NAME), documentBytes(saved), async () => {
      if ((await read(id)).revision !== project.revision) throw conflict();
    }).catch((error: unknown) => Promise.reject(error instanceof EvenroomError ? error : cannotWriteIn(root, error)));
    return saved;
  }

  async function create(given: Project | string, source?: (ref: string) => Promise<NamedFile>): Promise<StoredProject> {
    const id = randomUUID();
    const folder = join(root, id + UNFINISHED);
    const project = nextRevision(typeof given === 'string' ? newProject(given, new Date()) : given);
    await makeFolder(folder);
    try {
      for (const ref of onePerFile(filesOf(project))) {
        const { name, bytes } = await source!(ref);
        await projectWorkspace(folder).write(name, bytes);
      }
      await writeBytes(join(folder, DOCUMENT_NAME), project.name, documentBytes(project));
      await rename(folder, join(root, id)).catch((error: unknown) => Promise.reject(cannotSave(project.name, error)));
      await syncFolder(root);
      return { id, project };
    } catch (error) {
      await rm(folder, { recursive: true, force: true }).catch(() => {});
      throw error;
    }
  }

  async function summarise(id: string): Promise<ProjectSummary> {
    try {
      if (!isId(id)) throw badFile({ name: join(root, id) }, RENAME_FOLDER);
      const { name, savedAt, measurements } = await read(id);
      return {
        id,
        name,
        savedAt: Number.isNaN(Date.parse(savedAt)) ? new Date(0).toISOString() : savedAt,
        measurementCount: measurements.length,
        simulated: measurements.some(({ simulated }) => simulated),
      };
    } catch (error) {
      return { id, name: id, savedAt: '', measurementCount: 0, simulated: false, problem: messageOf(error) };
    }
  }

  return {
    folderOf,
    read,
    create,
    copy: async (id, project) => create(project, projectWorkspace(folderOf(id, [root, removed])).read),
    async list() {
      const ids = (await readdir(root).catch(() => [])).filter(
        (id) => !id.endsWith(UNFINISHED) && existsSync(join(root, id, DOCUMENT_NAME)),
      );
      return (await Promise.all(ids.map(summarise))).sort((a, b) => b.savedAt.localeCompare(a.savedAt));
    },
    save(id, project) {
      // One at a time, so that this process's own saves do not delete each other's drafts.
      const saving = lastSave.then(() => save(id, project));
      lastSave = saving.catch(() => undefined);
      return saving;
    },
    async remove(id) {
      await makeFolder(removed);
      await rename(folderOf(id), join(removed, id)).catch((error: unknown) => Promise.reject(cannotSave(id, error)));
    },
  };
}
