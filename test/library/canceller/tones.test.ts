import { expect, test } from 'vitest';
import { findTones } from '../../../src/tools/canceller/tones.ts';
import { recording } from './support.ts';

const changed = (signal: ReturnType<typeof recording>, change: (value: number, seconds: number) => number) => ({
  ...signal,
  samples: signal.samples.map((value, n) => change(value, n / signal.sampleRateHz)),
});

test('steady tones are found with their frequencies and levels, and a passing one is not', () => {
  const steady = recording([
    [99.97, 0.01],
    [147.31, 0.1],
    [613.5, 0.003],
  ]);
  const { tones } = findTones(changed(steady, (value, t) => value + 0.2 + (t < 1 ? 0.3 * Math.sin(2000 * t) : 0)));
  expect(tones).toMatchObject(
    [
      [147.31, -20],
      [99.97, -40],
      [613.5, -50.5],
    ].map(([hz, db]) => ({ frequencyHz: expect.closeTo(hz, 1), levelDbfs: expect.closeTo(db, 0) })),
  );
  expect(tones[0].wanderHz).toBeLessThan(0.01);
});

test('a tone that glides tells how far', () => {
  // From 200 Hz up by 0.25 Hz each second. The frames' middles span 2.67 s of the four.
  const { tones } = findTones(
    changed(recording([]), (value, t) => value + 0.1 * Math.sin(2 * Math.PI * (200 * t + (t * t) / 8))),
  );
  expect(tones).toMatchObject([{ frequencyHz: expect.closeTo(200.5, 1), wanderHz: expect.closeTo(0.33, 1) }]);
});

test('noise has no tones, and a pure tone only one', () => {
  expect(findTones(recording([]), { rangeHz: [20, 4000] }).tones).toEqual([]);
  expect(findTones(recording([[120, 0.5]], 0)).tones).toHaveLength(1);
});

test.each([
  ['silence', () => 0, /is silent/],
  ['a constant', () => 0.25, /a constant/],
  ['clipping', (value: number) => Math.max(-1, Math.min(1, 20 * value)), /clipped/],
  ['NaN', () => NaN, /not numbers/],
])('%s is refused by name', (_, change, message) => {
  expect(() => findTones(changed(recording([[120, 0.1]]), change))).toThrow(message);
});
