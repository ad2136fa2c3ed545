import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { readWav, writeWav } from '../../src/formats/wav.ts';
import { clicks } from '../library/crossover/support.ts';
import { evenroom, scratchFolder } from '../support/program.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);
const run = (line: string) => evenroom(line.split(' '), { cwd: scratch.path });
writeFileSync(scratch.at('near.wav'), writeWav([clicks([100, 1]).response]));
writeFileSync(scratch.at('far.wav'), writeWav([clicks([340, 0.5]).response]));

test('a crossover is saved as a preset that exports', async () => {
  const { json } = await run(
    'crossover --sub far.wav --main near.wav --slope lr24 --polarity auto -o bass.json --json',
  );
  expect(json.crossovers).toMatchObject([{ frequencyHz: 80, delayMs: -5, inverted: false, gainDb: 6 }]);
  expect(json.warnings[0]).toMatch(/taken as timed/);
  expect((await run('export bass.json --format apo')).stdout).toMatch(/Delay: 5(\.0+)? ms/);
});

test('channels are aligned', async () => {
  const { json } = await run('align near.wav far.wav --outputs C,L --json');
  expect(json.channels).toMatchObject([
    { name: 'C', delayMs: 5, gainDb: -6 },
    { name: 'L', gainDb: 0 },
  ]);
});

test('files that were shifted to their peaks need their offsets', async () => {
  writeFileSync(scratch.at('right.wav'), writeWav([clicks([100, 0.5]).response]));
  writeFileSync(scratch.at('left.wav'), writeWav([clicks([100, 1]).response]));
  expect((await run('align right.wav left.wav --json')).json.error.code).toBe('no-time-base');
  const { json } = await run('align right.wav left.wav --offsets 0,2 --json');
  expect(json.channels).toMatchObject([{ name: 'R', delayMs: 2 }, { name: 'L' }]);
});

test('zones are saved as taps and a map', async () => {
  await run(
    'zones --line 3:0.15 --bright-at -0.7,2 --quiet-at 0.7,2 --rate 12000 --taps 128 -o taps.wav --map map.svg',
  );
  expect(readWav({ name: 'taps.wav', bytes: readFileSync(scratch.at('taps.wav')) }).channels).toHaveLength(3);
  expect(readFileSync(scratch.at('map.svg'), 'utf8')).toContain('Quiet zone');
});
