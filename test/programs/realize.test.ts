import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { evenroom, scratchFolder } from '../support/program.ts';

const folder = scratchFolder();
afterAll(folder.remove);
const run = (line: string) => evenroom([...line.split(' '), '--json'], { cwd: folder.path });

test('realize reports an unstable form, and refuses only to save it', async () => {
  const filters = [{ type: 'peak', frequencyHz: 30, q: 8, gainDb: -12 }];
  writeFileSync(folder.at('bass.json'), JSON.stringify({ sampleRateHz: 48_000, preampDb: 0, filters }));

  const saved = await run('realize bass.json --rate 96k --compare-bits 16 --prefix bass -o bass.h');
  expect(saved.json).toMatchObject({ sampleRateHz: 96_000, form: 'low-sensitivity', wordBits: 24, file: 'bass.h' });
  expect(saved.json.comparison).toHaveLength(6);
  expect(saved.json.comparison[0]).toMatchObject({ form: 'direct', wordBits: 16, figures: null, isUnstable: true });
  expect(readFileSync(folder.at('bass.h'), 'utf8')).toContain('#define BASS_SAMPLE_RATE_HZ 96000');

  const refused = await run('realize bass.json --form direct --bits 16 -o never.h');
  expect([refused.status, refused.json.error.code]).toEqual([1, 'unsafe-preset']);
  expect(existsSync(folder.at('never.h'))).toBe(false);
});

test('realize-array saves an example that it can read, and takes the format from the name', async () => {
  const example = await run('realize-array --example line --save-input line.json --compare-bits 16');
  const loaded = await run('realize-array line.json --compare-bits 16 -o tables.json');
  expect(loaded.json.comparison).toEqual(example.json.comparison);
  expect(JSON.parse(readFileSync(folder.at('tables.json'), 'utf8'))).toMatchObject({ wordBits: 16, orders: [2, 2] });
  expect((await run('realize-array')).status).toBe(2);
});
