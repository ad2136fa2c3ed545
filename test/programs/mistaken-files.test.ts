// Files that open well, but are not what the command was meant to get.
import { expect, test } from 'vitest';
import { OPERATIONS } from '../../main/operations/index.ts';
import { encodeText } from '../../src/formats/text.ts';

const table = (row: (hz: number, i: number) => string) =>
  Array.from({ length: 200 }, (_, i) => 20 * 1.035 ** i)
    .map((hz, i) => `${hz} ${row(hz, i)}`)
    .join('\n');
const SEAT = table((_, i) => `${80 + 3 * Math.sin(i / 8)}`);
const FILES = {
  'seat.txt': SEAT,
  'copy.txt': SEAT,
  'other.txt': table((_, i) => `${80 + 3 * Math.cos(i / 8)}`),
  'both.txt': `Frequency Left Right\n${table((_, i) => `${80 + Math.sin(i / 8)} ${70 + Math.cos(i / 8)}`)}`,
  'house.txt': '20 6\n320 2\n20480 -4\n',
  'bands.json': '{"format": "evenroom-preset", "version": 1, "sampleRateHz": 48000, "preampDb": 0, "filters": []}',
  'taps.json': '{"format": "evenroom-fir", "version": 1}',
};
const QUICK = { files: ['seat.txt'], bands: 1, effort: 'quick' };

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- read as a script would, untyped
async function run(name: string, options: object): Promise<any> {
  const { default: operation } = await OPERATIONS.get(name)!.load();
  const workspace = {
    read: async (ref: string) =>
      FILES[ref] ? { name: ref, bytes: encodeText(FILES[ref]) } : Promise.reject(new Error(ref)),
    checkWritable: async () => {},
    write: async (ref: string) => ref,
  };
  return operation.run(operation.options.parse(options), {
    workspace,
    signal: new AbortController().signal,
    report() {},
  });
}

test.each([['verify', { preset: 'bands.json', before: 'seat.txt', after: 'copy.txt' }, /same measurement/]])(
  '%s warns of %j',
  async (name, options, warning) => {
    expect((await run(name, { ...QUICK, ...options })).warnings).toContainEqual(expect.stringMatching(warning));
  },
);

test.each([
  { files: ['seat.txt', 'other.txt'], file: 'room.JSON' },
  { files: ['both.txt'], curve: 1, file: 'eq.txt', format: 'json' },
])('eq has nothing to say of %j', async (options) => {
  expect((await run('eq', { ...QUICK, ...options })).warnings).toEqual([]);
});

test.each([
  ['preset', { preset: 'taps.json' }, /no parametric bands.*"export"/],
  ['eq', { ...QUICK, file: 'eq.yml' }, /no \.yml file.*ends in \.json.*--format/],
  ['fir', { ...QUICK, file: 'taps.pcm', taps: 256 }, /no \.pcm file.*ends in \.wav/],
  ['export-fir', { filter: 'bands.json' }, /holds parametric bands.*"export"/],
  ['eq', { ...QUICK, targetFile: 'harman' }, /no target "harman". Choose from room, flat/],
])('%s refuses %j, and says what to use', async (name, options, message) => {
  await expect(run(name, options)).rejects.toThrow(message);
});

test("drawn points add to a target file's curve", async () => {
  const { target } = await run('eq', {
    ...QUICK,
    targetFile: 'house.txt',
    target: {
      points: [
        [80, 3],
        [1280, 0],
      ],
    },
  });
  // 80 Hz is halfway from 20 to 320 Hz in octaves, 320 halfway from 80 to 1280, and 1280 a third from 320 to 20480.
  const expected = [
    [20, 6 + 3],
    [80, 4 + 3],
    [320, 2 + 1.5],
    [1280, 0],
    [20_480, -4],
  ];
  expect(target.points).toEqual(expected.map(([hz, db]) => [hz, expect.closeTo(db, 9)]));
});
