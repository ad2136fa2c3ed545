import { buffer } from 'node:stream/consumers';
import { fromBufferPromise, type Entry } from 'yauzl';
import { EvenroomError } from '../../src/errors.ts';
import { refuseIfTooLarge, type NamedFile } from '../../src/formats/file.ts';
import { sumOf } from '../../src/numeric/statistics.ts';
import { LARGEST_DOCUMENT_BYTES, refuseLargeArchive } from '../../src/project/limits.ts';

/** The largest project names about half as many files. */
const MOST_ENTRIES = 20_000;
/** Samples shrink to a half and text to a tenth. Only a small archive may hold more than this many times its size. */
const MOST_EXPANSION = 100;

export interface ZipEntry {
  readonly byteCount: number;
  /** Undefined if it is damaged, as it is as soon as there is more than `byteCount`. */
  unpack(): Promise<Uint8Array | undefined>;
}

function implausible({ name }: NamedFile, excess: string): EvenroomError {
  return new EvenroomError('too-large', `"${name}" ${excess}, as no project does. Save the copy again from Evenroom.`);
}

const LOCAL_HEADER = { signature: 'PK\x03\x04', byteCount: 30, method: 8, size: 22, nameLength: 26, extraLength: 28 };

/** A zip's directory is at its end, which a broken download lacks. Evenroom's uncompressed entries are found without it. */
function entriesByHeader(bytes: Buffer): Map<string, ZipEntry> {
  const { signature, byteCount, method, size, nameLength, extraLength } = LOCAL_HEADER;
  const entries = new Map<string, ZipEntry>();
  for (let at = -1, count = 0; count < MOST_ENTRIES; count++) {
    at = bytes.indexOf(signature, at + 1);
    if (at < 0 || at + byteCount > bytes.length) break;
    const nameEnd = at + byteCount + bytes.readUInt16LE(at + nameLength);
    const start = nameEnd + bytes.readUInt16LE(at + extraLength);
    const content = bytes.subarray(start, start + bytes.readUInt32LE(at + size));
    const name = bytes.toString('utf8', at + byteCount, Math.min(nameEnd, at + 500));
    if (bytes.readUInt16LE(at + method) === 0)
      entries.set(name, { byteCount: content.length, unpack: async () => content });
  }
  return entries;
}

async function entriesByDirectory(file: NamedFile, bytes: Buffer): Promise<Map<string, ZipEntry>> {
  // Names are only compared and never used as paths, so the library need not judge them.
  const zip = await fromBufferPromise(bytes, { lazyEntries: true, decodeStrings: false });
  if (zip.entryCount > MOST_ENTRIES) throw implausible(file, `has more than ${MOST_ENTRIES} entries`);
  const unpack = (entry: Entry): Promise<Uint8Array | undefined> =>
    zip
      .openReadStreamPromise(entry)
      .then(buffer)
      .catch(() => undefined);
  const entries = new Map<string, ZipEntry>();
  let total = 0;
  for await (const entry of zip.eachEntry()) {
    const [name, byteCount] = [String(entry.fileName), entry.uncompressedSize];
    refuseIfTooLarge(`${file.name}/${name.slice(0, 100)}`, byteCount);
    // Entries can overlap, so what is read counts as well as what comes out.
    refuseLargeArchive(file.name, (total += Math.max(byteCount, entry.compressedSize)));
    entries.set(name, { byteCount, unpack: () => unpack(entry) });
  }
  if (total > Math.max(LARGEST_DOCUMENT_BYTES, MOST_EXPANSION * bytes.length))
    throw implausible(file, `unpacks to more than ${MOST_EXPANSION} times its size`);
  return entries;
}

/** A project archive's entries by name, once their number and their sizes are known to be within the limits. */
export async function zipEntries(file: NamedFile): Promise<Map<string, ZipEntry>> {
  const bytes = Buffer.from(file.bytes.buffer, file.bytes.byteOffset, file.bytes.length);
  return entriesByDirectory(file, bytes).catch((error: unknown) => {
    if (error instanceof EvenroomError) throw error;
    const entries = entriesByHeader(bytes);
    refuseLargeArchive(file.name, sumOf([...entries.values()].map(({ byteCount }) => byteCount)));
    return entries;
  });
}
