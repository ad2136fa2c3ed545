import { expect, test } from 'vitest';
import {
  cornerToMidpointHz,
  fromDeviceQ,
  Q_CONVENTIONS,
  qToOctaves,
  qToSlope,
  slopeToQ,
  toDeviceQ,
} from '../../../src/filters/q-convention.ts';
import { cookbookDb } from '../../support/cookbook.ts';

test.each(Q_CONVENTIONS)('%s converts there and back', (convention) => {
  expect(fromDeviceQ(convention, toDeviceQ(convention, 4.1, -7), -7)).toBeCloseTo(4.1, 12);
});

test("pole/zero Q is that of a cut's zeros, and a third of an octave is Q 4.32", () => {
  // The analogue numerator is s² + s·A/Q + 1, with A = 10^(dB/40).
  expect(toDeviceQ('pole-zero', 4, -12)).toBeCloseTo(1 / (10 ** (-12 / 40) / 4), 12);
  expect(fromDeviceQ('octaves', 1 / 3, 0)).toBeCloseTo(4.32, 2);
});

test('warped octaves are the width of the digital peak at half its gain', () => {
  const band = { type: 'peak', frequencyHz: 12_000, q: 3, gainDb: 6 };
  const halfGainHz = Array.from({ length: 20_000 }, (_, hz) => hz + 1).filter((hz) => cookbookDb([band], hz) >= 3);
  const octaves = Math.log2(halfGainHz.at(-1)! / halfGainHz[0]);
  expect(qToOctaves(3, { frequencyHz: 12_000, sampleRateHz: 48_000 })).toBeCloseTo(octaves, 2);
});

test('a slope of 1 is Q 0.707 at any gain, and puts the corner 12 dB per octave away', () => {
  expect(slopeToQ(1, -9)).toBeCloseTo(Math.SQRT1_2, 12);
  expect(qToSlope(slopeToQ(0.6, 5), 5)).toBeCloseTo(0.6, 12);
  const shelf = { type: 'lowshelf', q: Math.SQRT1_2, gainDb: 80 * Math.log10(2) } as const;
  expect(cornerToMidpointHz(100, shelf)).toBeCloseTo(200, 9);
  expect(cornerToMidpointHz(200, { ...shelf, type: 'highshelf' })).toBeCloseTo(100, 9);
});
