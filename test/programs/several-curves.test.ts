// Files that hold more than one measurement.
import { expect, test } from 'vitest';
import { OPERATIONS } from '../../main/operations/index.ts';
import { runBiquads } from '../../src/filters/run.ts';
import { bandBiquad } from '../../src/filters/biquad.ts';
import { encodeText } from '../../src/formats/text.ts';
import { writeWav } from '../../src/formats/wav.ts';
import { cookbookDb } from '../support/cookbook.ts';
import { octaveGrid } from '../support/curves.ts';

const peak = (frequencyHz: number, gainDb = 8, q = 2) => ({ type: 'peak', frequencyHz, q, gainDb }) as const;
const WIRE = new Float64Array(8192).map((_, n) => (n === 100 ? 0.5 : 0));
const through = (...bands) =>
  runBiquads(
    WIRE,
    bands.map((band) => bandBiquad(band, 48_000)),
  );
const wav = (...channels) => writeWav(channels.map((samples) => ({ sampleRateHz: 48_000, samples })));
const table = (heading: string, ...columns) =>
  encodeText(
    [
      heading,
      ...Array.from(octaveGrid(20, 20_000, 12), (hz) =>
        [hz, ...columns.map((bands) => 80 + cookbookDb(bands, hz))].join(),
      ),
    ].join('\n'),
  );
const [LEFT, RIGHT, EAR] = [through(peak(100)), through(peak(400)), peak(3000, 10, 0.9)];
const FILES = {
  'stereo.wav': wav(LEFT, RIGHT),
  'mono.wav': wav(through(peak(200))),
  'seat before EQ.wav': wav(LEFT),
  'seat after EQ.wav': wav(RIGHT),
  'doubled.wav': wav(LEFT, LEFT),
  'loopback.wav': wav(LEFT, WIRE),
  'three.wav': wav(LEFT, RIGHT, through(peak(200))),
  'swapped.csv': table('Hz,Right,Left', [peak(400)], [peak(100)]),
  'seats.csv': table('Hz,Seat 1,Seat 2', [peak(100)], [peak(400)]),
  'cups.csv': table('Hz,Left,Right', [EAR, peak(200, 4, 1)], [EAR, peak(200, 2, 1)]),
  'spin.csv': table('Hz,On Axis,Sound Power DI', [peak(100)], [peak(400)]),
  'ear.csv': table('Hz,dB', [EAR]),
};

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- read as a script would, untyped
async function run(name: string, options: object): Promise<any> {
  const { default: operation } = await OPERATIONS.get(name)!.load();
  const workspace = { read: async (ref: string) => ({ name: ref, bytes: FILES[ref] }) };
  const context = { workspace, signal: new AbortController().signal, report() {} };
  return operation.run(
    operation.options.parse({ target: { shape: 'flat' }, effort: 'quick', ...options }),
    context as never,
  );
}

test.each(['stereo.wav', 'swapped.csv'])('each side of %s gets its own EQ', async (file) => {
  const [left, right] = (await run('eq', { files: [file] })).channels.map(({ filters }) =>
    [100, 400].map((hz) => Math.round(cookbookDb(filters, hz) / 8) + 0),
  );
  expect([left, right]).toEqual([
    [-1, 0],
    [0, -1],
  ]);
});

test('and its own FIR', async () => {
  const { channels } = await run('fir', { files: ['stereo.wav'], phase: 'minimum', taps: 4096 });
  expect(channels.map(({ changes }) => Math.round(changes[0].frequencyHz / 100))).toEqual([1, 4]);
});

test('one EQ comes from a picked channel, from two that are the same, and from the mean of two ear cups', async () => {
  expect(cookbookDb((await run('eq', { files: ['stereo.wav'], curve: 2 })).filters, 400)).toBeLessThan(-6);
  expect(cookbookDb((await run('eq', { files: ['doubled.wav'] })).filters, 100)).toBeLessThan(-6);
  expect(cookbookDb((await run('eq', { files: ['cups.csv'], targetFile: 'ear.csv' })).filters, 200)).toBeCloseTo(-3, 0);
});

test.each([
  [{ files: ['three.wav'] }, /holds 3 measurements.*--curve: 1 \(channel 1\)/],
  [{ files: ['seats.csv'] }, /--curve: 1 \(Seat 1\), 2 \(Seat 2\)/],
  [{ files: ['loopback.wav'] }, /too unlike.*--curve/],
  [{ files: ['stereo.wav', 'mono.wav'] }, /two channels and some one.*--curve/],
  [{ files: ['stereo.wav'], rightFiles: ['mono.wav'] }, /holds 2 measurements/],
  [{ files: ['seat before EQ.wav', 'seat after EQ.wav'] }, /"seat after EQ" was measured with an EQ/],
  [{ files: ['spin.csv'], curve: 2 }, /directivity index, and no sound level/],
  [{ files: ['mono.wav', 'mono.wav'] }, /"mono" is given twice/],
  [{ files: [{ file: 'stereo.wav', curve: 1 }], rightFiles: ['doubled.wav'] }, /is the same measurement as/],
])('%j is refused', async (options, refusal) => {
  for (const name of ['eq', 'fir']) await expect(run(name, options)).rejects.toThrow(refusal);
});

test('a response is still the first of several', async () => {
  expect((await run('response', { files: ['three.wav'] })).warnings.join()).toMatch(/channel 1: Only this one/);
});
