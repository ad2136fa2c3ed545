import { describe, expect, test } from 'vitest';
import { averageLevels } from '../../../src/design/average.ts';
import { sharedTarget } from '../../../src/design/system/treble.ts';
import { resolveShape, targetLevelDb } from '../../../src/design/target.ts';
import { designEq, designFir, findProblems, simulatedImpulse } from '../../../src/index.ts';
import { interpolateLog } from '../../../src/numeric/interpolate.ts';
import { logGrid, within } from '../../../src/signal/grid.ts';
import { cookbookDb } from '../../support/cookbook.ts';
import { spreadOf } from '../../support/curves.ts';

const frequencyHz = logGrid([20, 20_000], 48);
const ear = { type: 'peak', frequencyHz: 3000, gainDb: 9, q: 0.8 };
const curve = (levelDb) => ({ kind: 'curve', frequencyHz, levelDb: frequencyHz.map(levelDb) });
const headphone = curve((hz) => cookbookDb([ear, { type: 'peak', frequencyHz: 90, gainDb: 2.5, q: 5 }], hz));
const isWarned = (response, target = {}) =>
  /belongs to the ear/.test(designEq({ positions: [{ response }] }, { target, effort: 'quick' }).warnings.join());

test('a headphone gets no EQ until it has a target', () => {
  const positions = [{ response: headphone }];
  expect(() => designEq({ positions })).toThrow(/belongs to the ear.*--target FILE/);
  expect(() => designEq({ positions }, { guards: false, target: { bassDb: 3 } })).toThrow(/belongs to the ear/);
  expect(() => designFir([positions], { taps: 256 })).toThrow(/belongs to the ear/);
  expect(isWarned(headphone, { shape: 'flat', points: [[3000, 9]] })).toBe(false);
});

test("a loudspeaker's target that is asked for by name is used, with a warning", () => {
  expect(isWarned(headphone, { shape: 'room' })).toBe(true);
  expect(isWarned(headphone, { shape: 'flat' })).toBe(true);
});

test('a bright loudspeaker is not taken for one, in free field or in a room', () => {
  expect(isWarned(curve((hz) => cookbookDb([ear], hz) - 10 * Math.log10(1 + (80 / hz) ** 4)))).toBe(false);
  expect(isWarned(curve((hz) => cookbookDb([ear], hz) + 3 * Math.sin(20 * Math.log(hz))))).toBe(false);
  expect(isWarned(simulatedImpulse({ channel: 1, seat: 1 }, 48_000))).toBe(false);
});

test('its design ends at 10 kHz, and nothing speaks of a room', () => {
  const { rangeHz, filters } = designEq({ positions: [{ response: headphone }] }, { target: { shape: 'flat' } });
  expect(rangeHz).toEqual([20, 10_000]);
  expect(filters.map(({ reason }) => reason).join()).not.toContain('room');
  const measurement = { name: 'In-ear', loudspeaker: 'In-ear', response: headphone, simulated: false, warnings: [] };
  expect(findProblems([measurement])).toEqual({ findings: [], notChecked: [expect.stringContaining('headphone')] });
});

describe('built-in targets', () => {
  const flat = averageLevels(frequencyHz, [frequencyHz.map(() => 0)], [1]);
  const targetDb = (settings) => targetLevelDb(resolveShape(settings, flat), flat);
  const shelves = (bassDb, trebleDb) => [
    { type: 'lowshelf', frequencyHz: 105, gainDb: bassDb, q: Math.SQRT1_2 },
    { type: 'highshelf', frequencyHz: 2500, gainDb: trebleDb, q: 0.42 },
  ];
  const diffuseDb = targetDb({ shape: 'diffuse-field' });
  const audible = (values) => within(frequencyHz, values, [20, 10_000]);

  test('the diffuse field keeps to the tolerances that another standard, ITU-T P.58, sets a head simulator', () => {
    // prettier-ignore
    const limits = [[200, -1.5, 1], [500, 0, 3], [1000, 2.5, 7], [2000, 8, 12.5], [2500, 11, 16], [3150, 11, 18],
      [4000, 9.5, 17.5], [6300, 4, 14.5], [10_000, 0.5, 12.5]];
    for (const [hz, lowDb, highDb] of limits) {
      const db = interpolateLog(frequencyHz, diffuseDb, hz) - diffuseDb[0];
      expect([hz, db > lowDb && db < highDb]).toEqual([hz, true]);
    }
  });

  test.each([
    [{ shape: 'over-ear' }, (hz) => cookbookDb(shelves(6.6, -3), hz)],
    [{ shape: 'in-ear' }, (hz) => cookbookDb(shelves(10.6, -1.4), hz)],
    [{ shape: 'in-ear', bassDb: 3, trebleDb: 0 }, (hz) => cookbookDb(shelves(3, 0), hz)],
    [{ shape: 'diffuse-tilted' }, (hz) => -Math.log2(hz / 500)],
  ])('%o is the diffuse field with its shelves or its slope', (settings, addedDb) => {
    const offDb = targetDb(settings).map((db, i) => Math.abs(db - diffuseDb[i] - addedDb(frequencyHz[i])));
    expect(Math.max(...audible(offDb))).toBeLessThan(0.1);
  });

  test.each(['flat', 'compensated'])('the treble control is a shelf on %s too', (shape) => {
    const offDb = targetDb({ shape, trebleDb: 2 }).map((db, i) => db - cookbookDb(shelves(0, 2), frequencyHz[i]));
    expect(Math.max(...audible(offDb).map(Math.abs))).toBeLessThan(0.1);
  });

  const faults = [
    { type: 'peak', frequencyHz: 180, gainDb: 4, q: 0.7 },
    { type: 'peak', frequencyHz: 8000, gainDb: 7, q: 2 },
  ];
  const overEarDb = targetDb({ shape: 'over-ear' });
  const raw = curve((hz, i) => overEarDb[i] + cookbookDb(faults, hz));
  const compensated = curve((hz) => cookbookDb(faults, hz));
  const imported = { shape: 'flat', points: Array.from(frequencyHz, (hz, i) => [hz, overEarDb[i]]) };
  const design = (response, target) => designEq({ positions: [{ response }] }, { target, effort: 'quick' });
  const codes = (response, target) => design(response, target).notices.map(({ code }) => code);

  test('a raw curve and its compensated one both get the EQ that undoes their faults', () => {
    for (const { filters, rangeHz, warnings } of [
      design(raw, { shape: 'over-ear' }),
      design(compensated, { shape: 'compensated' }),
    ]) {
      expect(spreadOf(audible(frequencyHz.map((hz) => cookbookDb([...faults, ...filters], hz))))).toBeLessThan(0.4);
      expect([rangeHz, warnings.join()]).toEqual([[20, 10_000], expect.not.stringMatching(/ear|compensated/)]);
    }
    expect(codes(raw, { shape: 'compensated' })).toContain('looks-like-headphone');
  });

  test('a headphone with level bass gets the whole shelf, down to 20 Hz', () => {
    const { filters } = design(
      curve((hz, i) => overEarDb[i] - cookbookDb(shelves(5, 0), hz)),
      { shape: 'over-ear' },
    );
    expect(Math.abs(cookbookDb(filters, 20) - cookbookDb(filters, 1000) - 5)).toBeLessThan(0.7);
  });

  test("a compensated curve is named, and gets the ear's rise only once that is confirmed", () => {
    const { notices, filters } = design(compensated, {});
    expect(notices.map(({ code }) => code)).toContain('seems-compensated');
    expect(cookbookDb(filters, 3000) - cookbookDb(filters, 700)).toBeLessThan(1);
    for (const target of [{ shape: 'in-ear' }, imported]) {
      expect(() => design(compensated, target)).toThrow(/compensated already.*--target compensated/);
      expect(codes(compensated, { ...target, confirmed: true })).toContain('target-confirmed');
    }
  });

  const highpassDb = (hz, cornerHz) => -10 * Math.log10(1 + (cornerHz / hz) ** 4);

  test("a loudspeaker is neither given a headphone's target nor called compensated", () => {
    const inFreeField = curve((hz, i) => compensated.levelDb[i] + highpassDb(hz, 80));
    const onABaffle = curve((hz, i) => compensated.levelDb[i] - 10 * Math.log10(1 + (200 / hz) ** 2));
    const inARoom = curve((hz, i) => compensated.levelDb[i] + 3 * Math.sin(20 * Math.log(hz)));
    for (const response of [inFreeField, onABaffle, inARoom]) {
      for (const target of [{ shape: 'over-ear' }, imported])
        expect(() => design(response, target)).toThrow(/looks like a loudspeaker's.*--target room/);
      expect(codes(response, {})).not.toContain('seems-compensated');
    }
    expect(() => design(inARoom, { shape: 'compensated' })).toThrow(/looks like a loudspeaker's/);
    expect(() => sharedTarget([flat], { target: imported }, false)).toThrow(/is for headphones/);
  });

  test("an earbud without bass, and a tweeter's imported high-pass, are not doubted", () => {
    const earbud = curve((hz, i) => diffuseDb[i] + highpassDb(hz, 90));
    expect(design(earbud, { shape: 'in-ear' }).rangeHz[1]).toBe(10_000);
    const points = Array.from(frequencyHz, (hz) => [hz, highpassDb(hz, 2000)]);
    const tweeter = curve((hz, i) => points[i][1] + compensated.levelDb[i]);
    expect(design(tweeter, { shape: 'flat', points }).rangeHz[1]).toBeGreaterThan(10_000);
  });
});
