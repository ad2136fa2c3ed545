import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { agrees, type Source } from './row.ts';
import { conformancePage, printed, steadied, type Findings } from './table.ts';

const loaders = import.meta.glob<Source>('./sources/*.ts', { import: 'default' });

/** Each is loaded and computed on first use, so that `-t` pays for one source only. */
const sources = Object.keys(loaders)
  .sort()
  .map((path) => {
    const id = basename(path, '.ts');
    let found: Promise<Findings> | undefined;
    return {
      id,
      findings: () =>
        (found ??= loaders[path]().then(async (source) => ({ ...source, id, rows: await source.rows() }))),
    };
  });

for (const { id, findings } of sources) {
  test(`${id} agrees with its source, except where it says why not`, async () => {
    const { rows } = await findings();
    expect(rows.length).toBeGreaterThan(0);
    for (const row of rows) {
      const figures = `${row.quantity}: published ${row.published}, ours ${row.ours}, tolerance ${row.tolerance}`;
      // NaN disagrees with everything, so it would pass as a known difference.
      expect.soft(Number.isFinite(row.ours) && Number.isFinite(row.published), figures).toBe(true);
      if (row.differs === undefined) expect.soft(agrees(row), figures).toBe(true);
      else expect.soft(agrees(row), `${figures}. It is marked as differing`).toBe(false);
    }
  });
}

test('the page in docs is up to date', async () => {
  const page = conformancePage(await Promise.all(sources.map(({ findings }) => findings())));
  const path = '../../docs/conformance.md';
  const stored = readFileSync(new URL(path, import.meta.url), 'utf8');
  await expect(steadied(page, stored), 'Update it with: npx vitest run test/conformance -u').toMatchFileSnapshot(path);
});

test('the page is stale unless only the last digit of our figure has moved, by one', () => {
  const row = (ours: string, published = '1.08') => `| Peak | ${published} | ${ours} | ± 0.01 | yes |`;
  expect(steadied(row('1.081'), row('1.082'))).toBe(row('1.082'));
  for (const stale of [row('1.083'), row('1.08'), row('1.082', '1.09'), ''])
    expect(steadied(row('1.081'), stale)).toBe(row('1.081'));
});

test('the last bits of a value do not change how it prints', () => {
  expect([-1e-17, 1e-17, -0].map((value) => printed(value, 3))).toEqual(['0.000', '0.000', '0.000']);
  expect([0.125 - 1e-16, 0.125 + 1e-16].map((value) => printed(value, 2))).toEqual(['0.13', '0.13']);
  expect(printed(-0.05, 2)).toBe('-0.05');
});
