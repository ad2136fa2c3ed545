import { expect, test, vi } from 'vitest';
import eq from '../../main/operations/design/eq.ts';
import { checkDeliverable } from '../../main/operations/export/deliver.ts';
import { checkFirDeliverable } from '../../main/operations/fir/export.ts';
import fir from '../../main/operations/fir/fir.ts';
import subs from '../../main/operations/subs/subs.ts';
import { BANDS_FORMATS, TAPS_FORMATS } from '../library/write/formats.ts';
import { named } from '../library/read/reading.ts';

function curve(name: string) {
  const delayMs = name === 'a' ? 5 : 7;
  const row = (hz: number, i: number) => `${hz} ${80 + 3 * Math.sin(i)} ${-0.36 * hz * delayMs}`;
  const rows = Array.from({ length: 100 }, (_, i) => row(10 * 1.08 ** i, i));
  return ['* Format: 1 sweep using a loopback as a timing reference', ...rows].join('\n');
}
const workspace = { read: async (name) => named(name, curve(name)), checkWritable: async () => {}, write: vi.fn() };
const [SUBS, STEREO] = [{ subs: [['a'], ['b']] }, { files: ['a'], rightFiles: ['b'] }];

test.each([
  [/too short for the bass/, subs, { ...SUBS, firFile: 'subs.wav', taps: 512 }],
  [/holds one channel/, subs, { ...SUBS, format: 'minidsp-2x4hd' }],
  [/no channel 3/, subs, { ...SUBS, file: 'subs.json', channel: '3' }],
  [/holds one channel/, eq, { ...STEREO, format: 'sox' }],
  [/is not text/, eq, { files: ['a'], format: 'roon' }],
  [/not a FIR filter/, eq, { files: ['a'], format: 'apo', taps: 1024 }],
  [/ends in \.zip/, fir, { files: ['a'], format: 'camilladsp', file: 'room.yml' }],
  [/takes \d+ taps/, fir, { files: ['a'], format: 'minidsp-fir', taps: 65_536, file: 'room.zip' }],
  [/no channel C/, fir, { ...STEREO, channel: 'C', file: 'room.wav' }],
])('%s is said before the design starts', async (message, operation, options) => {
  const report = vi.fn();
  const context = { workspace, signal: new AbortController().signal, report };
  await expect(operation.run(operation.options.parse(options), context)).rejects.toThrow(message);
  expect(report).not.toHaveBeenCalled();
});

test('no format refuses the flat filter that stands in for the design', () => {
  for (const { id } of BANDS_FORMATS) expect(() => checkDeliverable(undefined, id, { file: 'a' }), id).not.toThrow();
  for (const { id, sampleRateHz = 48_000 } of TAPS_FORMATS) {
    expect(() => checkFirDeliverable(['L', 'R'], { format: id, file: 'a', sampleRateHz, taps: 32 }), id).not.toThrow();
  }
});
