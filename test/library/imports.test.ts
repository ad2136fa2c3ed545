import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

const SRC = fileURLToPath(new URL('../../src', import.meta.url));

/** Each as the chain of its files. */
function cyclesIn(imports: Map<string, string[]>) {
  const [cycles, seen] = [[] as string[], new Set<string>()];
  const visit = (file: string, path: string[]) => {
    if (path.includes(file)) cycles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    if (seen.has(file)) return;
    seen.add(file);
    for (const next of imports.get(file) ?? []) visit(next, [...path, file]);
  };
  for (const file of imports.keys()) visit(file, []);
  return cycles;
}

test('no file of the library imports itself by way of others, not even for a type', () => {
  const files = readdirSync(SRC, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.ts'));
  const importsOf = (file: string) =>
    Array.from(readFileSync(join(SRC, file), 'utf8').matchAll(/(?:from |import[ (])'(\.[^']+)'/g), ([, path]) =>
      join(dirname(file), path),
    );
  const imports = new Map(files.map((file) => [file, importsOf(file)]));
  expect(cyclesIn(imports)).toEqual([]);
  expect(cyclesIn(imports.set('errors.ts', ['index.ts']))).not.toEqual([]);
});
