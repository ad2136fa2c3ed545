import { expect, test } from 'vitest';
import { ringingBands } from '../../../src/design/eq/ringing.ts';
import { bandBiquad } from '../../../src/filters/biquad.ts';
import { runBiquads } from '../../../src/filters/run.ts';
import { rms } from '../../../src/numeric/statistics.ts';
import { ringingImpulse } from './rooms.ts';

const room = ringingImpulse([
  [41, 0.8, 0.008],
  [75, 0.6, 0.0003],
  [110, 0.4, 0.016],
]);

test("a band's zeros lie on its mode's poles, and the tail goes", () => {
  const { bands, modesLeft } = ringingBands([room]);
  expect(bands.map(({ modeHz }) => Math.round(modeHz))).toEqual([41, 110]);
  expect(modesLeft.map(({ reason }) => reason)).toEqual([expect.stringMatching(/75 Hz makes no peak/)]);

  const [b0, b1, b2] = bandBiquad(bands[0], 8000);
  const radius = Math.sqrt(b2 / b0);
  expect((Math.acos(-b1 / b0 / (2 * radius)) * 8000) / (2 * Math.PI)).toBeCloseTo(41, 1);
  expect(-3 / (8000 * Math.log10(radius))).toBeCloseTo(0.8, 1);
  expect(bands[0].decayBeforeSeconds).toBeCloseTo(0.8, 1);
  expect(bands[0].decayAfterSeconds).toBeLessThan(0.3);

  // The cuts are 14 dB or so. Only cancellation takes more than that off the tail.
  const alone = ringingImpulse([[41, 0.8, 0.008]], { noise: 0 }).samples;
  const after = runBiquads(alone, [bandBiquad(bands[0], 8000)]);
  expect(rms(after.subarray(3200)) / rms(alone.subarray(3200))).toBeLessThan(0.01);
});

test('the guards, the limits and the range hold', () => {
  const long = ringingImpulse([[90, 1.2, 0.004]], { seconds: 2 });
  expect(ringingBands([long]).bands[0].q).toBeLessThanOrEqual(10);
  expect(ringingBands([long], { guards: false }).bands[0].q).toBeGreaterThan(10);
  expect(ringingBands([room], { bandGainDb: [-9, 6] }).bands[0].gainDb).toBe(-9);
  expect(ringingBands([room], { bands: 2 }).bands).toHaveLength(1);
  expect(ringingBands([room], { rangeHz: [60, 500] }).modesLeft[0].reason).toMatch(/outside/);
  expect(ringingBands([room], { bandGainDb: [0, 6] }).bands).toEqual([]);
});

test('several positions share one band, and a peak at one of them gets none', () => {
  const other = ringingImpulse([[41, 0.8, 0.006]], { seed: 2 });
  const dip = ringingImpulse(
    [
      [41, 0.8, 0.006],
      [110, 0.4, -0.0018],
    ],
    { seed: 3 },
  );
  expect(ringingBands([room, other, dip]).bands.map(({ modeHz }) => Math.round(modeHz))).toEqual([41]);
});

test("a device's steps hold, and a band that is there already counts", () => {
  const device = {
    id: 'whole',
    label: 'Whole',
    format: 'apo',
    instructions: ['Type it in.'],
    confirmation: 'unconfirmed' as const,
    evidence: '',
    gainDb: { min: -12, max: 12, step: 1 },
  };
  expect(ringingBands([room], { device }).bands[0].gainDb).toBe(-12);
  const { modesLeft } = ringingBands([room], { locked: [{ type: 'peak', frequencyHz: 41, q: 5, gainDb: -14 }] });
  expect(modesLeft[0].reason).toMatch(/41 Hz is brought down already/);
});
