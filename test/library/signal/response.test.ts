import { expect, test } from 'vitest';
import { averageCurves, frequencyResponse, levelResponse } from '../../../src/signal/response.ts';
import { widthOctaves } from '../../../src/signal/smoothing.ts';
import { curveOf, octaveGrid } from '../../support/curves.ts';

function impulse(taps) {
  const samples = new Float64Array(4800);
  for (const [n, value] of taps) samples[n] = value;
  return { kind: 'impulse', sampleRateHz: 48_000, samples } as const;
}

const nearest = ({ frequencyHz }, hz) => frequencyHz.findIndex((value) => value >= hz);

test.each(['none', '1/3', 'variable', 'psychoacoustic', 'bark'])(
  'a wire reads its gain with smoothing %s',
  (smoothing) => {
    const { levelDb, phaseDeg } = frequencyResponse(impulse([[100, 0.5]]), { smoothing });
    expect(levelDb.every((db) => Math.abs(db + 6.0206) < 1e-3)).toBe(true);
    expect(phaseDeg.every((degrees) => Math.abs(degrees) < 1e-6)).toBe(true);
  },
);

test('an echo gives the comb of its closed form, and smoothing gives its mean power', () => {
  const echo = impulse([
    [0, 1],
    [480, 0.5],
  ]);
  const raw = frequencyResponse(echo, { smoothing: 'none' });
  for (const hz of [30, 50, 100, 5025]) {
    const i = nearest(raw, hz);
    expect(raw.levelDb[i]).toBeCloseTo(10 * Math.log10(1.25 + Math.cos(2 * Math.PI * raw.frequencyHz[i] * 0.01)), 6);
  }
  const smoothed = frequencyResponse(echo, { smoothing: '1/1' });
  expect(smoothed.levelDb[nearest(smoothed, 10_000)]).toBeCloseTo(10 * Math.log10(1.25), 1);
  const heard = frequencyResponse(echo, { smoothing: 'psychoacoustic' });
  expect(heard.levelDb[nearest(heard, 10_000)]).toBeGreaterThan(10 * Math.log10(1.25) + 0.2);
});

test('1/N smoothing of a slope is its mean power over 1/N octave', () => {
  const smoothed = frequencyResponse(
    curveOf((hz) => 20 * Math.log10(hz)),
    { smoothing: '1/1' },
  );
  const i = nearest(smoothed, 1000);
  const [low, high] = [Math.SQRT1_2, Math.SQRT2].map((ratio) => ratio * smoothed.frequencyHz[i]);
  expect(smoothed.levelDb[i]).toBeCloseTo(10 * Math.log10((high ** 3 - low ** 3) / (3 * (high - low))), 3);
});

test("Bark smoothing is as wide as Zwicker's critical bands", () => {
  for (const [hz, bandwidthHz] of [
    [150, 100],
    [1000, 160],
    [4000, 700],
  ]) {
    const half = widthOctaves('bark', hz) / 2;
    expect((hz * (2 ** half - 2 ** -half)) / bandwidthHz).toBeCloseTo(1, 1);
  }
});

test('positions are averaged by power and weight, where they all have data', () => {
  const average = averageCurves([curveOf(() => 0), curveOf(() => 10, octaveGrid(100, 1000))], [3, 1]);
  expect(average.levelDb[5]).toBeCloseTo(10 * Math.log10(13 / 4), 9);
  expect(average.frequencyHz[0]).toBeGreaterThanOrEqual(100);
  expect(() => averageCurves([curveOf(() => 0, octaveGrid(20, 80)), curveOf(() => 0, octaveGrid(100, 1000))])).toThrow(
    /in common/,
  );
});

test.each(['none', '1/3', 'variable', 'psychoacoustic'])(
  'the level alone is the same with smoothing %s',
  (smoothing) => {
    const echo = impulse([
      [100, 0.5],
      [340, -0.3],
    ]);
    const [whole, alone] = [frequencyResponse, levelResponse].map((read) =>
      read(echo, { smoothing, pointsPerOctave: 12 }),
    );
    expect(alone.frequencyHz).toEqual(whole.frequencyHz);
    expect(alone.phaseDeg).toBeUndefined();
    alone.levelDb.forEach((db, i) => expect(db).toBeCloseTo(whole.levelDb[i], 9));
  },
);

test('a curve that is narrower than a step of the grid keeps both its ends', () => {
  const frequencyHz = Float64Array.of(1000, 1002);
  const narrow = frequencyResponse({ kind: 'curve', frequencyHz, levelDb: Float64Array.of(70, 70) });
  expect(narrow.frequencyHz).toEqual(frequencyHz);
  for (const levelDb of narrow.levelDb) expect(levelDb).toBeCloseTo(70, 9);
});
