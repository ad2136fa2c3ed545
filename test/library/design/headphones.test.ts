import { expect, test } from 'vitest';
import { designEq, designFir, findProblems, simulatedImpulse } from '../../../src/index.ts';
import { logGrid } from '../../../src/signal/grid.ts';
import { cookbookDb } from '../../support/cookbook.ts';

const frequencyHz = logGrid([20, 20_000], 24);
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
