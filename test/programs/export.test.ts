import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { filter, mono, ROOM } from '../library/write/presets.ts';
import { tableRows } from '../library/write/readers.ts';
import { chainLevelDb, readMiniDsp2x4Hd } from '../support/consumers.ts';
import { cookbookDb } from '../support/cookbook.ts';
import { curveText } from '../support/curves.ts';
import { evenroom, scratchFolder } from '../support/program.ts';

const folder = scratchFolder();
afterAll(folder.remove);
writeFileSync(folder.at('room.json'), JSON.stringify(mono(ROOM)));
writeFileSync(
  folder.at('speaker.txt'),
  curveText((hz) => 80 + cookbookDb(ROOM, hz)),
);

const run = (line: string) => evenroom(line.split(' '), { cwd: folder.path });

test('a printed profile, once edited, limits the design and names its file', async () => {
  const wiim = JSON.parse((await run('profiles wiim')).stdout);
  const mine = { ...wiim, label: 'Amplifier', bands: 2, gainDb: { min: -6, max: 6, step: 1.5 } };
  writeFileSync(folder.at('mine.json'), JSON.stringify(mine));
  const { json } = await run('eq speaker.txt --target flat --device mine.json -o mine.txt --json');
  expect(json).toMatchObject({ preampDb: 0, exported: { label: 'Amplifier', confirmation: 'unconfirmed' } });
  const rows = tableRows(readFileSync(folder.at('mine.txt'), 'utf8'));
  expect(rows.map(({ db }) => Math.abs(db % 1.5))).toEqual([0, 0]);
  expect(rows.map(({ hz }) => hz)).toEqual(json.filters.map(({ frequencyHz }) => frequencyHz));
});

test('a refusal leaves no file and says how to redesign, and that way works', async () => {
  const refused = await run('export room.json --device behringer-x32 -o x32.txt');
  expect(refused).toMatchObject({ status: 1, stderr: expect.stringMatching(/low shelf at 120 Hz.*export --refit/) });
  expect(existsSync(folder.at('x32.txt'))).toBe(false);
  const { status, stdout } = await run('export room.json --device behringer-x32 --refit');
  expect(status).toBe(0);
  expect(new Set(tableRows(stdout).map(({ type }) => type))).toEqual(new Set(['peak']));
});

test('a file that is not text is saved, and never printed', async () => {
  expect(await run('export room.json --format wav')).toMatchObject({ status: 1, stdout: '' });
  const { json } = await run('export room.json --format wav --taps 16384 -o taps.wav --json');
  expect(json.accuracy.roundingErrorDb).toBeLessThan(0.01);
  expect(Math.floor(readFileSync(folder.at('taps.wav')).length / 1024)).toBe(64);
});

test("a crossover with a delay becomes a miniDSP's files and what to type in", async () => {
  const channels = [
    { name: 'LFE', gainDb: -3, filters: [filter('lowpass', 80)] },
    { name: 'L', gainDb: 0, delayMs: 9.5, filters: [filter('highpass', 80)] },
  ];
  writeFileSync(folder.at('crossover.json'), JSON.stringify({ ...mono([], 0), channels }));
  const { stdout } = await run('export crossover.json --format minidsp-2x4hd -o xo.txt');
  expect(stdout).toMatch(/by hand:\n.*\nLFE +0\.000 ms +normal +0 dB\nL +9\.500 ms/);
  const levelDb = (name: string, hz: number) =>
    chainLevelDb(readMiniDsp2x4Hd(readFileSync(folder.at(`xo-${name}.txt`), 'utf8')), hz);
  expect([levelDb('LFE', 80), levelDb('L', 80)]).toEqual([expect.closeTo(-6, 1), expect.closeTo(-3, 1)]);
});

test('a FIR filter is exported like any design', async () => {
  const channels = [{ name: 'C', filters: [], taps: [0, 0, 0.5, 0] }];
  const fir = { format: 'evenroom-fir', version: 1, sampleRateHz: 1000, preampDb: -6, latencyMs: 2, channels };
  writeFileSync(folder.at('fir.json'), JSON.stringify(fir));
  expect((await run('export fir.json --format wav --outputs LFE -o fir.wav --json')).json).toMatchObject({
    files: [{ file: expect.stringMatching(/fir\.wav$/), taps: 4 }],
    byHand: [{ forOthers: true, delayMs: 2 }],
    notices: [{ code: 'by-hand' }],
  });
});
