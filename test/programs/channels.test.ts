import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { readWav } from '../../src/index.ts';
import { chainLevelDb, impulseLevelDb, readApo } from '../support/consumers.ts';
import { cookbookDb } from '../support/cookbook.ts';
import { curveText } from '../support/curves.ts';
import { evenroom, scratchFolder } from '../support/program.ts';

const folder = scratchFolder();
afterAll(folder.remove);
const MODE = [{ type: 'peak', frequencyHz: 60, q: 4, gainDb: 9 }];
writeFileSync(
  folder.at('centre.txt'),
  curveText((hz) => 80 + cookbookDb(MODE, hz)),
);
const run = async (line: string) => (await evenroom(line.split(' '), { cwd: folder.path })).stdout;

test('eq keeps to the channel that is named, and says so where none is', async () => {
  expect(await run('eq centre.txt --bands 1')).toContain('for every channel');
  writeFileSync(folder.at('printed.json'), await run('eq centre.txt --bands 1 --channel C --json'));
  for (const line of ['eq centre.txt --bands 1 --channel C --format apo', 'export printed.json --format apo']) {
    const text = await run(line);
    const [left, centre] = ['L', 'C'].map((name) => chainLevelDb(readApo(text, 48_000, name), 60));
    expect([left, centre < -5]).toEqual([0, true]);
  }
});

test("a whole device's file follows the measurement's name", async () => {
  const cutsAt60Hz = async (name: string, more = '') => {
    writeFileSync(folder.at(name), readFileSync(folder.at('centre.txt')));
    const text = await run(`eq ${name} --bands 1 --format apo${more}`);
    return text && ['L', 'R', 'C', 'LFE'].filter((one) => chainLevelDb(readApo(text, 48_000, one), 60) < -5).join();
  };
  const cut = await Promise.all([
    cutsAt60Hz('sub.txt'),
    cutsAt60Hz('FR-pos1.txt'),
    cutsAt60Hz('right.txt', ' --channel all'),
    cutsAt60Hz('sub2.txt'),
  ]);
  expect(cut).toEqual(['LFE', 'R', 'L,R,C,LFE', '']);
});

test('fir keeps to the channel that is named', async () => {
  await run('fir centre.txt --taps 4096 --channel R -o right.wav');
  const { channels } = readWav({ name: 'right.wav', bytes: readFileSync(folder.at('right.wav')) });
  const [left, right] = channels.map(({ samples }) => impulseLevelDb(samples, 60, 48_000));
  expect([left, right < -5]).toEqual([expect.closeTo(0), true]);
});
