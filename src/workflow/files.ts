// A project's files, and those that a design's results stand in.
import { badFile, type NamedFile } from '../formats/file.ts';
import { sumOf } from '../numeric/statistics.ts';
import { splitTapsRef } from '../project/fields.ts';
import type { Project } from '../project/schema.ts';
import { mapTaps, type WithTaps } from '../system/taps.ts';
import type { Step } from '../design/steps/schema.ts';

/** Where a project's files are: its folder, or an archive that has been opened. */
export interface ProjectFiles {
  read(ref: string): Promise<NamedFile>;
  /** Returns the reference. */
  write(name: string, bytes: Uint8Array): Promise<string>;
}

export interface OpenProject {
  /** Its document. */
  readonly project: Project;
  readonly files: ProjectFiles;
}

/** The first part of a file's reference. */
export async function contentHash(bytes: Uint8Array): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest('SHA-256', bytes as Uint8Array<ArrayBuffer>), 0, 16);
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, '0')).join('');
}

const TAPS_NAME = 'taps.f64';
export const REPORT_NAME = 'report.json';

/** Bare doubles, little-endian as on every platform that Evenroom runs on. So stored taps export exactly as fresh ones. */
function tapsToBytes(all: readonly Float64Array[]): Uint8Array {
  const joined = new Float64Array(sumOf(all.map(({ length }) => length)));
  all.reduce((from, taps) => (joined.set(taps, from), from + taps.length), 0);
  return new Uint8Array(joined.buffer);
}

/** The taps that a reference stands for, from the bytes of its file. */
export function tapsFromBytes(bytes: Uint8Array, ref: string = TAPS_NAME): Float64Array {
  const width = Float64Array.BYTES_PER_ELEMENT;
  const { from, to = bytes.length / width } = splitTapsRef(ref);
  const isWhole = bytes.length % width === 0 && from < to && to * width <= bytes.length;
  const taps = isWhole ? new Float64Array(new Uint8Array(bytes.subarray(from * width, to * width)).buffer) : undefined;
  if (taps?.every(Number.isFinite)) return taps;
  throw badFile({ name: TAPS_NAME }, "does not hold a filter's taps. Design that step again.");
}

/** The step with references for its taps. Those for the bass are short and come in hundreds, so they share a file. */
export async function storeTaps(files: ProjectFiles, step: Step): Promise<WithTaps<Step, string>> {
  const [alone, shared] = [new Set<Float64Array>(), new Set<Float64Array>()];
  mapTaps(step, (taps, isBass) => (isBass ? shared : alone).add(taps));
  const refs = new Map<Float64Array, string>();
  for (const taps of alone) refs.set(taps, await files.write(TAPS_NAME, tapsToBytes([taps])));
  const file = shared.size > 0 ? await files.write(TAPS_NAME, tapsToBytes([...shared])) : '';
  let end = 0;
  for (const taps of shared) refs.set(taps, `${file}#${end}-${(end += taps.length)}`);
  return mapTaps(step, (taps) => refs.get(taps)!);
}
