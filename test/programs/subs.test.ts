import { readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { readWav } from '../../src/formats/wav.ts';
import { add, HZ, late, measured, modalPath, mul } from '../library/subs/rooms.ts';
import { evenroom, scratchFolder } from '../support/program.ts';

const folder = scratchFolder();
afterAll(folder.remove);

function save(name, pressure) {
  const { levelDb, phaseDeg } = measured(name, pressure).response;
  writeFileSync(folder.at(name), Array.from(HZ, (hz, i) => `${hz} ${levelDb[i]} ${phaseDeg[i]}`).join('\n'));
}
const [a, b] = [
  [0.05, 0.1],
  [0.9, 0.75],
].map((place, k) => (hz) => mul(modalPath(place, [0.62, 0.3])(hz), late(hz, 8 + 3 * k)));
save('a.txt', a);
save('b.txt', b);
save('both.txt', (hz) => add(a(hz), b(hz)));
save('crossed.txt', (hz) => add(a(hz), mul(b(hz), [-1, 0])));

const run = (line) => evenroom(line.split(' '), { cwd: folder.path });
const SUBS = 'subs --sub a.txt --sub b.txt --effort quick --json';

test('plain text files and their sum give a preset that export takes', async () => {
  const { json } = await run(`${SUBS} --together both.txt --outputs 3,4 -o subs.json`);
  expect(json.sumCheck.matches).toBe(true);
  expect(Math.abs(json.foundOffsetsMs[0])).toBeLessThan(0.1);
  const { stdout } = await run('export subs.json --format apo');
  const [forAll, ...channels] = stdout.split(/^Channel: [34]$/m);
  expect(forAll).not.toMatch(/^Filter/m);
  expect(channels.map((text) => text.match(/^Filter/gm).length)).toEqual(
    json.subs.map(({ filters }) => filters.length + json.shared.length),
  );
});

test('a sum that does not match stops the design', async () => {
  const { status, json } = await run(`${SUBS} --together crossed.txt`);
  expect([status, json.error.message]).toEqual([1, expect.stringMatching(/opposite polarity/)]);
});

test('a delay that the file cannot hold is left to the user, in words', async () => {
  const { json } = await run(`${SUBS} --format minidsp-2x4hd --max-delay 20 --channel 2 -o second.txt`);
  const { delayMs, output } = json.subs.find((sub) => sub.delayMs > 0);
  expect(json.warnings.join()).toContain(`Set a delay of ${delayMs} ms on output ${output}`);
  expect(readFileSync(folder.at('second.txt'), 'utf8')).toContain('biquad10');
});

test('filters go to the outputs that were named, and a whole device gets none without them', async () => {
  await run(`${SUBS} --outputs 3,4 --taps 4096 --fir taps.wav`);
  const { channels } = readWav({ name: 'taps.wav', bytes: readFileSync(folder.at('taps.wav')) });
  // The mains are only delayed, by the 20 ms that the filters take.
  expect(channels.map(({ samples }) => samples[960] === 1)).toEqual([true, true, false, false]);
  expect((await run(`${SUBS} --format apo`)).json.error.message).toMatch(/--outputs 3,4/);
});
