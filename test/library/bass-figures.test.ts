import { expect, test } from 'vitest';
import { bassFigures } from '../../src/analyze/bass-figures.ts';

/** One mode, which starts at 50 ms. */
function mode(hz, decaySeconds, sampleRateHz) {
  const samples = Float64Array.from({ length: 2 * sampleRateHz }, (_, n) => {
    const t = n / sampleRateHz - 0.05;
    return t < 0 ? 0 : (10 ** ((-3 * t) / decaySeconds) * Math.sin(2 * Math.PI * hz * t)) / sampleRateHz;
  });
  return { samples, sampleRateHz };
}

test.each([1000, 44_100])('a mode has the figures of its exponential decay, at %d Hz', (rateHz) => {
  const { bands, lateDb, onsetSeconds } = bassFigures(mode(63, 0.9, rateHz));
  const band = bands.find(({ frequencyHz }) => frequencyHz === 63);
  expect(Math.abs(band.earlyDecaySeconds - 0.9)).toBeLessThan(0.03);
  expect(band.ringSeconds).toBeCloseTo(0.3, 1);
  expect(Math.abs(lateDb + (60 * 0.1) / 0.9)).toBeLessThan(0.4);
  expect(onsetSeconds).toBeCloseTo(0.052, 2);
});

test('a wire has its level in every band, and nothing late', () => {
  const samples = new Float64Array(24_000).fill(0.5, 480, 481);
  const { bands, lateDb } = bassFigures({ samples, sampleRateHz: 48_000 });
  for (const { levelDb } of bands) expect(levelDb).toBeCloseTo(-6.02, 1);
  expect(lateDb).toBeLessThan(-60);
});
