// The undo history outlasts a reload as patches. They are worked out only as the page goes, so editing pays nothing.
import { applyPatches, enablePatches, type Patch } from 'immer';
import type { Project } from '../../src/project/schema.ts';

enablePatches();

export interface History {
  readonly past: readonly Project[];
  readonly future: readonly Project[];
}

type Fields = Record<string, unknown>;

/** Versions of a document share all that is unchanged, so only the rest is looked at. */
function patchesBetween(from: unknown, to: unknown, path: Patch['path'] = []): Patch[] {
  if (from === to) return [];
  if (to === undefined) return [{ op: 'remove', path }];
  if (!(from instanceof Object && to instanceof Object) || Array.isArray(from) !== Array.isArray(to))
    return [{ op: 'replace', path, value: to }];
  if (Array.isArray(from) && Array.isArray(to) && from.length !== to.length) {
    const shorter = Math.min(from.length, to.length);
    let [start, end] = [0, 0];
    while (start < shorter && from[start] === to[start]) start++;
    while (start + end < shorter && from.at(-1 - end) === to.at(-1 - end)) end++;
    return [
      ...from.slice(start, from.length - end).map((): Patch => ({ op: 'remove', path: [...path, start] })),
      ...to.slice(start, to.length - end).map((value, k): Patch => ({ op: 'add', path: [...path, start + k], value })),
    ];
  }
  return Object.keys({ ...from, ...to }).flatMap((key) =>
    patchesBetween((from as Fields)[key], (to as Fields)[key], [...path, key]),
  );
}

/** The steps nearest to `document` that fit, as text. */
export function packHistory(document: Project, { past, future }: History, mostCharacters: number): string {
  let room = mostCharacters;
  function steps(versions: readonly Project[]): string {
    const texts: string[] = [];
    let nearer = document;
    for (const version of versions.toReversed()) {
      // Undo leaves these alone.
      const text = JSON.stringify(patchesBetween(nearer, { ...version, bin: nearer.bin, damage: nearer.damage }));
      if (text.length >= room) break;
      room -= text.length + 1;
      texts.push(text);
      nearer = version;
    }
    return texts.join();
  }
  return `[[${steps(past)}],[${steps(future)}]]`;
}

/** Empty unless the text is a history that fits the document. */
export function unpackHistory(document: Project, text: string = ''): History {
  function versions(steps: Patch[][]): Project[] {
    let version = document;
    return steps.map((patches) => (version = applyPatches(version, patches))).reverse();
  }
  try {
    const [past, future] = JSON.parse(text) as [Patch[][], Patch[][]];
    return { past: versions(past), future: versions(future) };
  } catch {
    return { past: [], future: [] };
  }
}
