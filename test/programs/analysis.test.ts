import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { afterAll, expect, test } from 'vitest';
import { writeWav } from '../../src/formats/wav.ts';
import { diffuse, taps } from '../library/analyze/systems.ts';
import { evenroom, scratchFolder } from '../support/program.ts';

const folder = scratchFolder();
afterAll(folder.remove);
const run = (line: string) => evenroom(line.split(' '), { cwd: folder.path });

const timed = { simulated: true, timeBase: { reference: 'loopback', zeroSeconds: 0 } } as const;
writeFileSync(folder.at('room.pcm'), Float32Array.from(diffuse(0.5, -40, 1.5).samples));
writeFileSync(folder.at('left.wav'), writeWav([taps({ 48: 0.5 })], timed));
writeFileSync(folder.at('both.wav'), writeWav([taps({ 48: 0.5, 144: -0.25 })], timed));
writeFileSync(folder.at('levels.txt'), '20 70\n200 76\n2000 74\n20000 68\n');

test('decay gives figures, and for one that is withheld null and a reason', async () => {
  const { json } = await run('decay room.pcm --pcm-rate 48000 --bands third --json');
  expect(json.bands).toHaveLength(24);
  expect(json.unfiltered.t20Seconds).toBeCloseTo(0.5, 1);
  expect(json.unfiltered).toMatchObject({ t30Seconds: null, withheld: { t30Seconds: 'noise' } });
  expect(json.reasons.noise).toContain('Measure louder');
});

test('eq opens raw PCM, as its refusal without a rate says it will', async () => {
  expect((await run('eq room.pcm')).stderr).toContain('--pcm-rate');
  expect((await run('eq room.pcm --pcm-rate 48000 --bands 2 --effort quick --json')).json.filters).toHaveLength(2);
});

test('a difference is a measurement, which keeps its time base and says that it is simulated', async () => {
  expect((await run('combine difference both.wav left.wav -o right.wav')).stdout).toContain('(simulated)');
  const { stdout } = await run('graph impulse right.wav --time-zero reference --time 2.99:3.01 --name Right');
  expect(stdout).toBe('Time (ms),Right (simulated): Amplitude (%)\n3,-100\n');
});

test('graph saves a picture, and refuses without leaving a file', async () => {
  const { json } = await run('graph waterfall room.pcm --pcm-rate 48000 --size 400x300 -o room.png --json');
  expect(json).toMatchObject({ title: 'Waterfall of room', file: 'room.png' });
  expect(readFileSync(folder.at('room.png')).readUInt32BE(16)).toBe(800);

  const { status, stderr } = await run('graph step levels.txt -o step.svg');
  expect([status, existsSync(folder.at('step.svg'))]).toEqual([1, false]);
  expect(stderr).toContain('needs an impulse response');
});

test('distortion is drawn from what a measurement printed', async () => {
  const levels = { hd2Db: [-40, -50], hd3Db: [-45, -55], hd4Db: [-70, null], hd5Db: [null, null] };
  const distortion = { frequencyHz: [50, 100], ...levels, thdDb: [-38.8, -48.8], noiseFloorDb: [-80, -85] };
  writeFileSync(folder.at('take.json'), JSON.stringify({ distortion }));
  const { stdout } = await run('graph distortion take.json');
  expect(stdout.split('\n').slice(1, 3)).toEqual(['50,-38.8,-40,-45,-70,-80', '100,-48.8,-50,-55,,-85']);
});

test('curves gives the level of each file', async () => {
  const { curves } = (await run('curves left.wav levels.txt --smoothing none --points-per-octave 1 --json')).json;
  expect(curves.map(({ name, simulated }) => [name, simulated])).toEqual([
    ['left', true],
    ['levels', false],
  ]);
  expect(curves[0].levelDb[5]).toBeCloseTo(-6.02, 2);
  expect([curves[1].frequencyHz[0], curves[1].levelDb[0]]).toEqual([20, 70]);
});
