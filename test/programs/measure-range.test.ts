import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { readWav } from '../../src/formats/wav.ts';
import { levelAt } from '../library/measure/truth.ts';
import { evenroom, scratchFolder } from '../support/program.ts';
import { standInCard } from '../support/stand-in.ts';

const folder = scratchFolder();
afterAll(() => folder.remove());
const card = standInCard(folder.at('script.json'));
const run = (words: string) =>
  evenroom([...words.split(' '), '--json'], {
    cwd: folder.path,
    env: { ...card.env, EVENROOM_HOME: folder.at('home'), TMPDIR: folder.path },
  });
const wav = (name: string) => readWav({ name, bytes: readFileSync(folder.at(name)) });

it('an output keeps its range for every later command, until it is widened', async () => {
  card.plan([]);
  await run('level --output receiver --channel 2 --range 2k:20k');
  const { json } = await run('measure --channel 2 --seconds 1 --capture raw.wav -o tweeter.wav');
  expect(json.sweep.rangeHz).toEqual([2000, 20_000]);
  const [heard] = wav('raw.wav').channels;
  for (const hz of [30, 300, 1500]) expect(levelAt(heard!, hz)).toBeLessThan(levelAt(heard!, 3000) - 45);
  await run('measure --seconds 1 --from-capture raw.wav -o again.wav');
  expect(levelAt(wav('again.wav').channels[0]!, 3000)).toBeCloseTo(-12.04, 1);

  card.plan([]);
  for (const command of ['headroom -o tweeter.json', 'nonlinear --play']) {
    expect((await run(`${command} --channel 2`)).json.error.message).toMatch(/Output 2 keeps to 2 kHz to 20 kHz/);
  }
  await run('range --channel 2 --set full');
  expect((await run('range')).json.ranges).toEqual([{ output: 'USB receiver', channel: 2, rangeHz: [10, 24_000] }]);
  writeFileSync(folder.at('home/output-ranges.json'), '[{"output');
  expect((await run('measure --channel 2 -o never.wav')).json.error.message).toMatch(/output-ranges.json" is damaged/);
  expect(card.started().count).toBeUndefined();
  writeFileSync(folder.at('home/output-ranges.json'), '[]');
});

it.runIf(existsSync('/dev/full'))('a take that meets a full disk is saved elsewhere', async () => {
  card.plan([]);
  symlinkSync('/dev/full', folder.at('full.wav'));
  const { json } = await run('measure --seconds 1 -o full.wav');
  const spare = readdirSync(folder.path).find((name) => name.startsWith('evenroom-take-'))!;
  expect(json.error.message).toMatch(new RegExp(`the disk is full.*${spare}`));
  expect(levelAt(wav(`${spare}/1-full.wav`).channels[0]!, 1000)).toBeCloseTo(-6.02, 1);
});
