import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { readWav, writeWav } from '../../src/formats/wav.ts';
import { blindExample } from '../../src/tools/nonlinear/lattice/example.ts';
import { rms } from '../../src/numeric/statistics.ts';
import { evenroom, scratchFolder } from '../support/program.ts';

const folder = scratchFolder();
afterAll(folder.remove);
const [recording, saved] = [folder.at('recording.wav'), folder.at('input.wav')];
const example = blindExample();
writeFileSync(recording, writeWav([{ ...example, samples: example.samples.map(() => 0) }, example]));

test('blind refuses a silent channel, and models and inverts the other', async () => {
  const silent = await evenroom(['blind', recording, '-o', saved]);
  expect([silent.status, silent.stderr, existsSync(saved)]).toEqual([1, expect.stringContaining('silent'), false]);

  const { stdout } = await evenroom(['blind', recording, '--channel', '2', '--power', '1', '-o', saved]);
  expect(stdout).toMatch(/If the source was Gaussian noise[^]*y\(k−1\) y\(k−2\) +0\.(7[5-9]|8[0-4])/);
  const [input] = readWav({ name: saved, bytes: readFileSync(saved) }).channels;
  // The example's input is uniform over a width of 0.5.
  expect(rms(input.samples)).toBeCloseTo(0.5 / Math.sqrt(12), 2);
});
