import { writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { logGrid } from '../../src/signal/grid.ts';
import { cookbookDb } from '../support/cookbook.ts';
import { evenroom, scratchFolder } from '../support/program.ts';

const folder = scratchFolder();
afterAll(() => folder.remove());

const faults = [{ type: 'peak', frequencyHz: 160, gainDb: 4, q: 0.6 }];
const rows = Array.from(logGrid([20, 20_000], 12), (hz) => `${hz},${cookbookDb(faults, hz)}`);
writeFileSync(folder.at('cup R.csv'), rows.join('\n'));
const eq = (options: string) => evenroom(['eq', 'cup R.csv', '--json', ...options.split(' ')], { cwd: folder.path });
const riseDb = ({ filters }, hz: number) => cookbookDb(filters, hz) - cookbookDb(filters, 600);

test("a compensated curve takes the treble control, goes to both sides, and gets the ear's rise only if confirmed", async () => {
  const [refused, confirmed, compensated] = await Promise.all([
    eq('--target over-ear'),
    eq('--target over-ear --confirm-target'),
    eq('--target compensated --treble -4 --guards off --format apo -o preset.txt'),
  ]);
  expect(refused.status).not.toBe(0);
  expect(refused.stdout + refused.stderr).toMatch(/compensated already.*--confirm-target/);
  expect(riseDb(confirmed.json, 3000)).toBeGreaterThan(6);
  expect(compensated.json.channel).toBeUndefined();
  const shelf = { type: 'highshelf', frequencyHz: 2500, gainDb: -4, q: 0.42 };
  expect(riseDb({ filters: [...faults, ...compensated.json.filters] }, 8000)).toBeCloseTo(
    riseDb({ filters: [shelf] }, 8000),
    0,
  );
});
