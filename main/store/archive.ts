import { zipSync, type Zippable } from 'fflate';
import type { EvenroomError } from '../../src/errors.ts';
import { badFile, type NamedFile } from '../../src/formats/file.ts';
import { encodeText } from '../../src/formats/text.ts';
import { refuseLargeArchive, refuseLargeDocument } from '../../src/project/limits.ts';
import { fileNameOf, filesOf, storedNameOf, type Project } from '../../src/project/schema.ts';
import { DOCUMENT_NAME, documentBytes, parseDocument } from './document.ts';
import { hashOf, isIntact, onePerFile, projectWorkspace } from './files.ts';
import type { ProjectStore, StoredProject } from './projects.ts';
import { zipEntries, type ZipEntry } from './zip.ts';

/** More than the headers of a zip entry take. */
const ENTRY_OVERHEAD_BYTES = 1024;

/** The zip library checks no checksums, and a changed digit would still be a valid document. */
const HASH_NAME = 'project.hash';

const entryOf = (ref: string): string => `files/${storedNameOf(ref)}`;

/** A project as one `.evenroom` file: a zip of its folder. Samples hardly compress, so nothing is. */
export async function packProject(folder: string, project: Project): Promise<Uint8Array> {
  const document = documentBytes(project);
  const entries: Zippable = { [DOCUMENT_NAME]: document, [HASH_NAME]: encodeText(hashOf(document)) };
  let total = document.length + ENTRY_OVERHEAD_BYTES;
  for (const ref of onePerFile(filesOf(project))) {
    const { bytes } = await projectWorkspace(folder).read(ref);
    // A copy that could not be opened again would be a false comfort.
    refuseLargeArchive(project.name, (total += bytes.length + ENTRY_OVERHEAD_BYTES));
    entries[entryOf(ref)] = bytes;
  }
  return zipSync(entries, { level: 0 });
}

function damaged(file: NamedFile, part: string): EvenroomError {
  return badFile(file, `is damaged: "${part}" in it is missing or changed. Save the copy again.`);
}

/** A file manager zips a folder together with its name, and some Windows tools write backslashes. */
function withinFolder(entries: ReadonlyMap<string, ZipEntry>): Map<string, ZipEntry> {
  const named = [...entries].map(([name, entry]) => [name.replaceAll('\\', '/'), entry] as const);
  const documents = named.map(([name]) => name).filter((name) => name.endsWith(`/${DOCUMENT_NAME}`));
  const folder =
    documents.length === 1 && !entries.has(DOCUMENT_NAME) ? documents[0]!.slice(0, -DOCUMENT_NAME.length) : '';
  return new Map(
    named.flatMap(([name, entry]) => (name.startsWith(folder) ? [[name.slice(folder.length), entry]] : [])),
  );
}

/** The document, and by reference the files that it names. Only those are unpacked, and each is checked. */
export async function readArchive(file: NamedFile): Promise<{ project: Project; files: Map<string, NamedFile> }> {
  const entries = withinFolder(await zipEntries(file));
  const entry = entries.get(DOCUMENT_NAME);
  if (!entry) throw badFile(file, 'is not an Evenroom project. Open a file that was saved with "Save a copy".');
  refuseLargeDocument(entry.byteCount);
  const document = await entry.unpack();
  // A project's folder that was zipped by hand has no hash.
  const hash = await entries.get(HASH_NAME)?.unpack();
  if (hash && !isIntact(new TextDecoder().decode(hash), document)) throw damaged(file, DOCUMENT_NAME);
  const project = parseDocument({ name: file.name, bytes: document }, `"${file.name}"`);

  const refs = filesOf(project);
  const contents = new Map<string, Uint8Array>();
  for (const ref of onePerFile(refs)) {
    const bytes = await entries.get(entryOf(ref))?.unpack();
    if (!bytes || !isIntact(ref, bytes)) throw damaged(file, fileNameOf(ref));
    contents.set(entryOf(ref), bytes);
  }
  const files = new Map(refs.map((ref) => [ref, { name: fileNameOf(ref), bytes: contents.get(entryOf(ref))! }]));
  return { project, files };
}

/** Adds an archive to the store as a new project. */
export async function unpackProject(store: ProjectStore, file: NamedFile): Promise<StoredProject> {
  const { project, files } = await readArchive(file);
  return store.create(project, async (ref) => files.get(ref)!);
}
