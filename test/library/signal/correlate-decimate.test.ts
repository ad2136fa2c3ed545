import { expect, test } from 'vitest';
import { correlate, lagAt } from '../../../src/signal/fft.ts';
import { antiAliasTaps, decimate } from '../../../src/signal/resample.ts';

test('a correlation holds the plain sum at every lag, negative ones too', () => {
  const [later, earlier] = [Float64Array.of(1, -2, 3, 0.5, 4), Float64Array.of(2, 7, -1, 3)];
  const correlation = correlate(later, earlier);
  expect([...correlation].map((_, i) => lagAt(i, correlation, later.length))).toEqual([0, 1, 2, 3, 4, -3, -2, -1]);
  correlation.forEach((value, i) => {
    const lag = lagAt(i, correlation, later.length);
    expect(value).toBeCloseTo(
      earlier.reduce((sum, sample, n) => sum + sample * (later[n + lag] ?? 0), 0),
      12,
    );
  });
});

test('decimating picks samples from a start, and no more than there are', () => {
  const ramp = Float64Array.from({ length: 10 }, (_, i) => i);
  expect([...decimate(ramp, 3)]).toEqual([0, 3, 6, 9]);
  expect([...decimate(ramp, 3, { start: 2, most: 2 })]).toEqual([2, 5]);
  expect([...decimate(ramp, 3, { start: 20 })]).toEqual([]);
});

test('through the anti-alias taps a low tone keeps its time and level, and a high one is gone', () => {
  const taps = antiAliasTaps(4);
  const samples = Float64Array.from({ length: 1000 }, (_, n) => Math.sin(0.1 * n) + Math.sin(1.3 * n));
  const low = decimate(samples, 4, { taps, start: -(taps.length >> 1) });
  expect(low).toHaveLength(250);
  for (let n = 40; n < 210; n++) expect(low[n]).toBeCloseTo(Math.sin(0.4 * n), 3);
});
