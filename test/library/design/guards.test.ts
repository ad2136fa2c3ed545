import { expect, test } from 'vitest';
import { designEq, designStereoEq, frequencyResponse, simulatedImpulse } from '../../../src/index.ts';
import { cookbookDb } from '../../support/cookbook.ts';
import { curveOf, octaveGrid, spreadOf } from '../../support/curves.ts';

const FLAT = { target: { shape: 'flat' } } as const;
const input = (...levelsAt) => ({ positions: levelsAt.map((levelAt) => ({ response: curveOf(levelAt) })) });
const bump = (frequencyHz, q, gainDb) => (hz) => cookbookDb([{ type: 'peak', frequencyHz, q, gainDb }], hz);
const sum =
  (...parts) =>
  (hz) =>
    parts.reduce((total, part) => total + part(hz), 0);
const mostBoostDb = ({ filters }, lowHz, highHz) =>
  Math.max(...octaveGrid(lowHz, highHz).map((hz) => cookbookDb(filters, hz)));

test('one peak takes one band, which says why it is there', () => {
  const { filters, preampDb } = designEq(input(bump(47, 6, 9)), FLAT);
  expect(filters).toHaveLength(1);
  expect(filters[0]).toMatchObject({ frequencyHz: expect.closeTo(47, 0), gainDb: expect.closeTo(-9, 0) });
  expect(filters[0].reason).toMatch(/Cuts a narrow peak at 47 Hz .* room mode/);
  expect(preampDb).toBe(0);
});

test('a flat response gets no band, and a warning that says so', () => {
  expect(designEq(input(() => 75))).toMatchObject({
    filters: [],
    warnings: [expect.stringMatching(/No band would help/)],
  });
});

test.each([
  [{ levelDb: 30 }, /lies 45 dB below .* near 75 dB/],
  [{ levelDb: 100 }, /lies 25 dB above .* near 75 dB/],
  [
    {
      points: [
        [5000, 0],
        [9000, 4],
      ],
    },
    /curve \(5 kHz to 9 kHz\) lies outside the range \(20 Hz to 500 Hz\)/,
  ],
])('the target %j cannot be meant, and is refused', (target, refusal) => {
  const options = { target: { shape: 'flat', ...target }, rangeHz: [20, 500], bands: 1, effort: 'quick' } as const;
  expect(() =>
    designEq(
      input(() => 75),
      options as never,
    ),
  ).toThrow(refusal);
});

test('a cancellation is left alone, with the reason', () => {
  const design = designEq(input(bump(72, 3, -25)), FLAT);
  expect(mostBoostDb(design, 65, 80)).toBeLessThan(4);
  expect(design.dipsLeft).toMatchObject([{ cause: 'cancellation', frequencyHz: expect.closeTo(72, -0.5) }]);
  expect(mostBoostDb(designEq(input(bump(72, 3, -25)), { ...FLAT, guards: false }), 65, 80)).toBeGreaterThan(20);
});

test('nothing is boosted below the roll-off, even where the range asks for it', () => {
  const rollOff = (hz) => -10 * Math.log10(1 + (80 / hz) ** 8);
  expect(mostBoostDb(designEq(input(rollOff), { ...FLAT, rangeHz: [20, 10_000] }), 5, 65)).toBeLessThan(1);
});

test('in the treble only broad bands are used', () => {
  const { filters } = designEq(input(sum(bump(3000, 12, 10), bump(7000, 12, 10))), { ...FLAT, smoothing: 'none' });
  expect(filters.length).toBeGreaterThan(0);
  for (const { q } of filters) expect(q).toBeLessThanOrEqual(2.5);
});

test("the room's bass rise is kept, unless the target is flat", () => {
  const rise = (hz) => 5 / (1 + (hz / 150) ** 3);
  expect(Math.abs(cookbookDb(designEq(input(rise)).filters, 40))).toBeLessThan(1.2);
  expect(cookbookDb(designEq(input(rise), FLAT).filters, 40)).toBeLessThan(-4);
});

test('targets add up from their parts', () => {
  const target = {
    shape: 'flat',
    levelDb: 0,
    bassDb: 4,
    tiltDbPerOctave: -1,
    points: [
      [500, 0],
      [1000, -3],
      [2000, 0],
    ],
  };
  const { filters } = designEq(
    input(() => 0),
    { target, guards: false },
  );
  expect(cookbookDb(filters, 25)).toBeCloseTo(4, 0);
  expect(cookbookDb(filters, 1000)).toBeCloseTo(-3 - Math.log2(5) / 2, 0);
  expect(cookbookDb(filters, 8000)).toBeCloseTo(-4, 0);
});

test('what all seats share is cut, and what one seat has alone hardly is', () => {
  const shared = bump(45, 6, 8);
  const seats = [sum(shared, bump(140, 8, 8)), sum(shared, bump(140, 8, -4)), sum(shared, bump(140, 8, -4))];
  const { filters } = designEq(input(...seats), FLAT);
  expect(cookbookDb(filters, 45)).toBeCloseTo(-8, 0);
  expect(cookbookDb(filters, 140)).toBeGreaterThan(-1.5);

  const [first, ...others] = input(...seats).positions;
  const weighted = designEq({ positions: [{ ...first, weight: 100 }, ...others] }, FLAT);
  expect(cookbookDb(weighted.filters, 140)).toBeLessThan(-4);
});

test('the forecast comes true at seats of the simulated room that were not measured', () => {
  const seats = [1, 2, 3, 4, 5].map((seat) => simulatedImpulse({ channel: 1, seat }, 48_000));
  const options = { ...FLAT, rangeHz: [40, 8000], smoothing: '1/6' } as const;
  const { filters, forecast } = designEq({ positions: seats.slice(0, 3).map((response) => ({ response })) }, options);
  for (const seat of seats.slice(3)) {
    const { frequencyHz, levelDb } = frequencyResponse(seat, options);
    const errorDb = (bands) =>
      spreadOf(
        levelDb
          .map((db, i) => db + cookbookDb(bands, frequencyHz[i]))
          .filter((_, i) => frequencyHz[i] >= 40 && frequencyHz[i] <= 8000),
      );
    expect(errorDb(filters)).toBeLessThan(0.85 * errorDb([]));
    expect(Math.abs(errorDb(filters) / forecast.errorAfterDb - 1)).toBeLessThan(0.35);
  }
  expect(designEq({ positions: [{ response: seats[0] }] }).forecast).toBeNull();
});

test('left and right come out at one level and with one shape', () => {
  const [left, right] = [sum(() => 2, bump(800, 1.5, 5)), bump(3000, 1, 4)];
  const { channels, preampDb, mismatchAfterDb } = designStereoEq(input(left), input(right), FLAT);
  const [afterLeft, afterRight] = [left, right].map(
    (levelAt, k) => (hz) => levelAt(hz) + channels[k].gainDb + cookbookDb(channels[k].filters, hz),
  );
  for (const hz of [100, 800, 3000, 9000]) expect(Math.abs(afterLeft(hz) - afterRight(hz))).toBeLessThan(0.5);
  expect(mismatchAfterDb).toBeLessThan(0.3);
  expect(preampDb).toBeLessThanOrEqual(0);
});
