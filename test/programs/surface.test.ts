// What other programs are written against. A name may be added to the list, and never removed.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { OPERATIONS } from '../../main/operations/index.ts';
import * as library from '../../src/index.ts';

const read = (path: string) => readFileSync(new URL(path, import.meta.url), 'utf8');
const LIST = '../fixtures/surface.txt';

async function surface() {
  const lines = Object.entries(library).flatMap(([name, value]) =>
    value[Symbol.toStringTag] === 'Module'
      ? [`export ${name}: ${Object.keys(value).sort().join(' ')}`]
      : [`export ${name}`],
  );
  const source = read('../../src/index.ts');
  for (const [, several, one] of source.matchAll(/export type \{([^}]*)\}|\btype (\w+)/g))
    lines.push(...(several ?? one).match(/\w+/g)!.map((name) => `type ${name}`));
  for (const [name, { load }] of OPERATIONS) {
    const { flags, options } = (await load()).default;
    const names = flags.flatMap(({ usage }) => usage.match(/(?<=^| )--?[a-z][\w-]*/g) ?? []);
    lines.push(`command ${name}: ${names.sort().join(' ')}`.trim());
    lines.push(`route ${name}: ${Object.keys(options.shape).sort().join(' ')}`.trim());
  }
  return lines.sort();
}

const promises = (lines: string[]) =>
  lines.flatMap((line) => {
    const [head, names = ''] = line.split(':');
    return [head, ...(names.match(/\S+/g) ?? []).map((name) => `${head} ${name}`)];
  });

test('no export, command, flag or option has gone, and each new one is listed', async () => {
  const lines = await surface();
  const kept = new Set(promises(lines));
  expect(promises(read(LIST).trim().split(/\r?\n/)).filter((one) => one && !kept.has(one))).toEqual([]);
  await expect(`${lines.join('\n')}\n`, 'List it with: npx vitest run surface -u').toMatchFileSnapshot(LIST);
});

test('the manual names every export', () => {
  const page = read('../../docs/library.md');
  expect(Object.keys(library).filter((name) => !page.includes(`\`${name}\``))).toEqual([]);
});
