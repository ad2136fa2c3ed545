import { expect, test } from 'vitest';
import { combineMeasurements } from '../../../src/analyze/combine.ts';
import type { Curve, ImpulseResponse, Measurement } from '../../../src/signal/types.ts';
import { measurement, near, taps } from './systems.ts';

const LOOPBACK = { reference: 'loopback', zeroSeconds: 0 } as const;
const frequencyHz = Float64Array.from({ length: 2000 }, (_, i) => 10 + 5 * i);

function curve(levelDb: (hz: number) => number, delayMs?: number): Curve {
  const phaseDeg =
    delayMs === undefined ? undefined : frequencyHz.map((hz) => ((-0.36 * hz * delayMs - 180) % 360) + 180);
  return { kind: 'curve', frequencyHz, levelDb: frequencyHz.map(levelDb), phaseDeg };
}

function at({ response }: Measurement, hz: number) {
  const { frequencyHz: x, levelDb, phaseDeg } = response as Curve;
  return {
    hz: near({ x, y: x }, hz).x,
    db: near({ x, y: levelDb }, hz).y,
    deg: phaseDeg && near({ x, y: phaseDeg }, hz).y,
  };
}

const samplesOf = ({ response }: Measurement) => (response as ImpulseResponse).samples;

test('impulse responses add, subtract and average on their shared time base', () => {
  const a = measurement(taps({ 100: 1 }), 'A', LOOPBACK);
  // Its file starts 48 samples earlier.
  const b = {
    ...measurement(taps({ 168: 0.5 }), 'B', { ...LOOPBACK, zeroSeconds: 0.001 }),
    simulated: true,
    weight: 3,
  };
  const expected = { sum: [1, 0.5], difference: [1, -0.5], 'vector-average': [0.25, 0.375] } as const;
  for (const [method, values] of Object.entries(expected)) {
    const result = combineMeasurements(method as keyof typeof expected, [a, b]);
    expect([samplesOf(result)[148], samplesOf(result)[168]]).toEqual(values);
    expect(result).toMatchObject({ simulated: true, timeBase: { reference: 'loopback', zeroSeconds: 0.001 } });
  }
});

test('a curve and an impulse response 2 ms later add up to a comb', () => {
  const parts = [
    measurement(
      curve(() => 0, 1),
      'Curve',
      LOOPBACK,
    ),
    measurement(taps({ 144: 1 }), 'Impulse', LOOPBACK),
  ];
  const sum = combineMeasurements('sum', parts);
  for (const hz of [50, 125, 200, 500, 1100])
    expect(at(sum, hz).db).toBeCloseTo(20 * Math.log10(Math.abs(2 * Math.cos(Math.PI * hz * 0.002))), 3);
  expect(at(sum, 50).deg).toBeCloseTo(-36, 3);
  expect(at(sum, 250).db).toBeLessThan(-80);
});

test.each(['sum', 'difference', 'vector-average'] as const)('the %s refuses what has no shared time', (method) => {
  const refused = (other: Measurement) => () =>
    combineMeasurements(method, [measurement(taps({ 0: 1 }), 'A', LOOPBACK), other]);
  const acoustic = { ...LOOPBACK, reference: 'acoustic' } as const;
  expect(refused(measurement(taps({ 9: 1 })))).toThrow(/no timing reference/);
  expect(refused(measurement(taps({ 9: 1 }), 'B', acoustic))).toThrow(/Unlike time bases/);
  expect(
    refused(
      measurement(
        curve(() => 0, 1),
        'B',
        acoustic,
      ),
    ),
  ).toThrow(/Unlike time bases/);
  expect(
    refused(
      measurement(
        curve(() => 0),
        'B',
        LOOPBACK,
      ),
    ),
  ).toThrow(/no phase/);
});

test('the ratio has a phase only on a shared time base', () => {
  const parts = [measurement(taps({ 96: 1 }), 'A', LOOPBACK), measurement(taps({ 48: 0.25 }), 'B', LOOPBACK)];
  const { hz, db, deg } = at(combineMeasurements('ratio', parts), 200);
  expect(db).toBeCloseTo(12.04, 2);
  expect(deg).toBeCloseTo(-0.36 * hz, 3);
  const untimed = combineMeasurements('ratio', [parts[0], measurement(taps({ 48: 0.25 }))]);
  expect(at(untimed, 200)).toEqual({ hz, db, deg: undefined });
  expect(untimed.warnings).toEqual([expect.stringContaining('no phase')]);
});

test('the power average ignores phase, and the aligned one ignores delay', () => {
  const opposed = [measurement(taps({ 10: 1 })), measurement(taps({ 10: -0.5 }))];
  expect(at(combineMeasurements('power-average', opposed), 1000).db).toBeCloseTo(10 * Math.log10(0.625), 6);
  const aligned = combineMeasurements('aligned-average', [
    measurement(taps({ 10: 1 })),
    measurement(taps({ 70: 0.5 })),
  ]);
  expect(samplesOf(aligned)[70]).toBeCloseTo(0.75, 9);
  expect(aligned.timeBase?.reference).toBe('peak');
});

test("a splice recovers a loudspeaker's response from a loud near field and a far field with an echo", () => {
  const truthDb = (hz: number) => -10 * Math.log10(1 + (40 / hz) ** 4);
  const nearField = measurement(
    curve((hz) => truthDb(hz) + 26 - (hz > 1500 ? 10 : 0), 0.2),
    'Near',
  );
  const parts = [nearField, measurement(taps({ 200: 1, 584: 0.6 }), 'Far')];
  const spliced = combineMeasurements('splice', parts, { spliceHz: 400, window: { afterMs: 6 } });
  for (const { hz, db, deg } of [20, 40, 300, 400, 5000].map((place) => at(spliced, place))) {
    expect(db).toBeCloseTo(truthDb(hz), 1);
    expect(deg).toBeCloseTo(0, 1);
  }
  expect(spliced.warnings[0]).toContain('-26 dB');
  expect(() => combineMeasurements('splice', parts, { spliceHz: 9000 })).toThrow(/must cover/);
  expect(() => combineMeasurements('splice', parts, { spliceHz: 300, window: { afterMs: 2 } })).toThrow(/below 500 Hz/);
});

test('the wrong number of measurements is refused, and so is an empty result', () => {
  const one = measurement(taps({ 0: 1 }), 'A', LOOPBACK);
  expect(() => combineMeasurements('sum', [one])).toThrow(/at least two/);
  expect(() => combineMeasurements('ratio', [one, one, one])).toThrow(/exactly two/);
  expect(() => combineMeasurements('difference', [one, one])).toThrow(/cancel exactly/);
});

test('an average keeps the calibrations that all include, and warns of parts that are unlike', () => {
  const part = (name: string, db: number, origin = {}) => ({
    ...measurement(
      curve(() => db),
      name,
    ),
    ...origin,
  });
  const both = { calibration: 'mic.txt', cardCalibration: 'card.txt' };
  const average = (...parts: Measurement[]) => combineMeasurements('power-average', parts);
  expect(average(part('A', 75, both), part('B', 65, both))).toMatchObject({ ...both, warnings: [] });
  expect(average(part('A', 75), part('B', -10)).warnings).toEqual([expect.stringMatching(/"B" is 85 dB quieter/)]);
  expect(average(part('A', 75), part('B', 75, both)).warnings).toEqual([expect.stringMatching(/"B" includes/)]);
});
