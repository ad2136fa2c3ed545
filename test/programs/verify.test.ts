import { mkdirSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { evenroom, scratchFolder } from '../support/program.ts';

const scratch = scratchFolder();
afterAll(scratch.remove);
const run = (line: string) => evenroom(line.split(' '), { cwd: scratch.path });

mkdirSync(scratch.at('apo'));
writeFileSync(scratch.at('outside.txt'), 'Preamp: -20 dB');
writeFileSync(
  scratch.at('apo/room.txt'),
  'Filter: ON PK Fc 33 Hz Gain -10 dB Q 4\nFilter: ON PK Fc 950 Hz Gain -5 dB Q 1.5',
);
writeFileSync(scratch.at('apo/config.txt'), 'Preamp: -1 dB\nInclude: room.txt\nInclude: ../outside.txt');

test("an include is read only from the preset's own folder", async () => {
  const { json, stderr } = await run('export apo/config.txt --format json --skip-unread --json');
  expect(JSON.parse(json.text)).toMatchObject({ preampDb: -1, filters: [{ frequencyHz: 33 }, { frequencyHz: 950 }] });
  expect(stderr).toMatch(/outside\.txt/);
});

test('a fault of the simulated device is measured and named', async () => {
  const measure = 'measure --input simulated --seconds 1';
  await run(`${measure} -o before.wav`);
  await run(`${measure} --simulate-preset apo/room.txt --simulate-fault applied-twice -o after.wav`);
  const { status, json } = await run('verify apo/room.txt --before before.wav --after after.wav --json');
  expect(status).toBe(0);
  expect(json).toMatchObject({ matches: false, cause: 'applied-twice', conclusive: true, simulated: true });

  const refused = await run(`${measure} --simulate-fault not-loaded -o other.wav`);
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringContaining('needs a preset')]);
});
