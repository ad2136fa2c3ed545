import { describe, expect, test } from 'vitest';
import { minimumPhaseRad } from '../../../src/design/eq/sequential/preprocess.ts';
import { coefficientAt, coefficientForQ, poleGrid } from '../../../src/design/eq/sequential/pole-grid.ts';
import { rosenbrockSearch } from '../../../src/design/eq/sequential/rosenbrock.ts';
import {
  axisOf,
  fromSymmetric,
  sectionAt,
  sectionBiquad,
  sectionLevelDb,
  shelfPole,
  toBand,
  toSection,
  toSymmetric,
  type Section,
} from '../../../src/design/eq/sequential/section.ts';
import {
  bestGain,
  bestGlobalGain,
  resonanceOf,
  scored,
  slopesOf,
  stageOf,
} from '../../../src/design/eq/sequential/stage.ts';
import { bandBiquad } from '../../../src/filters/biquad.ts';
import {
  biquadAt,
  derivativeMiss,
  distance,
  GRID_HZ,
  largestGap,
  levelOf,
  printedLevelDb,
  printedResponse,
  problemFor,
  RATE_HZ,
} from './sequential-support.ts';

const axis = axisOf(GRID_HZ, RATE_HZ);
const SECTIONS: Section[] = [0.4, 2.5].flatMap((gain) => [
  { type: 'peak', a: 0.9, angleRad: 0.13, gain },
  { type: 'peak', a: -0.2, angleRad: 2, gain },
  { type: 'lowshelf', a: 0.97, angleRad: 0, gain },
  { type: 'highshelf', a: -0.4, angleRad: Math.PI, gain },
]);

describe.each(SECTIONS)('a $type with a = $a and V = $gain', (section) => {
  test('has the printed response in every form', () => {
    const cookbook = bandBiquad(toBand(section, RATE_HZ), RATE_HZ);
    const misses = Array.from(GRID_HZ, (hz, i) =>
      [sectionAt(section, axis, i).response, biquadAt(sectionBiquad(section), hz), biquadAt(cookbook, hz)].map((form) =>
        distance(form, printedResponse(section, hz)),
      ),
    );
    expect(Math.max(...misses.flat())).toBeLessThan(1e-9); // The identities are exact; only rounding remains.
    expect(largestGap(sectionLevelDb(section, axis), printedLevelDb(section))).toBeLessThan(1e-9);
    expect(toSection(toBand(section, RATE_HZ), RATE_HZ).a).toBeCloseTo(section.a, 12);
  });

  test('has derivatives that match finite differences', () => {
    expect(derivativeMiss(section, 'a', (i) => sectionAt(section, axis, i).byA)).toBeLessThan(1e-7);
    if (section.type === 'peak')
      expect(derivativeMiss(section, 'angleRad', (i) => sectionAt(section, axis, i).byAngle)).toBeLessThan(1e-7);
  });

  test('is mirrored by the inverse gain in the symmetric form', () => {
    const mirror = fromSymmetric({ ...toSymmetric(section), gain: 1 / section.gain });
    expect(
      largestGap(
        printedLevelDb(section),
        printedLevelDb(mirror).map((db) => -db),
      ),
    ).toBeLessThan(1e-9);
  });

  // An ideal equalizer that no one section can reach, under an uneven weight.
  const power = GRID_HZ.map((_, i) => (1.5 + Math.sin(i / 30)) / GRID_HZ.length);
  const ideal = Array.from(GRID_HZ, (_, i) => ({ re: 1.2 + 0.4 * Math.cos(i / 45), im: 0.3 * Math.sin(i / 20) }));
  const stage = stageOf(axis, power, ideal);
  const resonance = resonanceOf(stage, section);
  const summedCost = (changes: Partial<Section>, scale: number) =>
    power.reduce((sum, p, i) => {
      const { re, im } = printedResponse({ ...section, ...changes }, GRID_HZ[i]);
      return sum + p * distance({ re: scale * re, im: scale * im }, ideal[i]) ** 2;
    }, 0);
  const slopeOf = (cost: (by: number) => number) => (cost(1e-6) - cost(-1e-6)) / 2e-6;

  test.each([false, true])('has the cost, gradient and best gain of the plain sum (free level: %s)', (isFree) => {
    const candidate = scored(stage, section, resonance, isFree);
    const { cost, scale } = candidate;
    expect(cost).toBeCloseTo(summedCost({}, scale), 10);
    const [byA, byAngle] = slopesOf(stage, candidate).gradient;
    expect(byA).toBeCloseTo(
      slopeOf((by) => summedCost({ a: section.a + by }, scale)),
      5,
    );
    expect(byAngle).toBeCloseTo(
      slopeOf((by) => summedCost({ angleRad: section.angleRad + by }, scale)),
      5,
    );

    const gain = bestGain(stage, resonance, isFree);
    const level = scored(stage, { ...section, gain }, resonance, isFree).scale;
    expect(slopeOf((by) => summedCost({ gain: gain + by }, level))).toBeCloseTo(0, 7);
    if (isFree) expect(slopeOf((by) => summedCost({ gain }, level + by))).toBeCloseTo(0, 7);
    else expect(slopeOf((by) => summedCost({ gain: 1 }, bestGlobalGain(stage) + by))).toBeCloseTo(0, 7);
  });
});

test.each([
  ['lowshelf', 0],
  ['highshelf', RATE_HZ / 2],
] as const)('a %s without gain is a pass filter, 3 dB down at its corner', (type, stopHz) => {
  const biquad = sectionBiquad({ ...shelfPole(type, 700, RATE_HZ), gain: 0 });
  expect(levelOf(biquadAt(biquad, 700))).toBeCloseTo(-10 * Math.log10(2), 9);
  expect(levelOf(biquadAt(biquad, stopHz))).toBeLessThan(-200);
  expect(levelOf(biquadAt(biquad, RATE_HZ / 2 - stopHz))).toBeCloseTo(0, 9);
});

test("the phase recovered from a section's level is the section's own", () => {
  const [section] = SECTIONS;
  const phaseRad = GRID_HZ.map((hz) => {
    const { re, im } = printedResponse(section, hz);
    return Math.atan2(im, re);
  });
  // What remains comes from the straight lines between points.
  expect(largestGap(minimumPhaseRad(GRID_HZ, printedLevelDb(section), RATE_HZ), phaseRad)).toBeLessThan(2e-3);
});

test('a ray of the grid has its Q at a quarter of π, and nearly the same in the bass', () => {
  const qAt = (angleRad: number) =>
    toBand({ type: 'peak', a: coefficientAt(angleRad, coefficientForQ(4)), angleRad, gain: 1 }, RATE_HZ).q;
  expect(qAt(Math.PI / 4)).toBeCloseTo(4, 10);
  expect(qAt(0.01) / 4).toBeCloseTo(Math.PI / 4 / Math.sin(Math.PI / 4), 1);
});

test.each(['bark', 'log'] as const)('the subsets of a %s grid share out its stable poles', (spacing) => {
  const settings = { angles: 75, radii: 20, spacing, subsets: 4, shelves: false, passFilters: false };
  const subsets = poleGrid(settings, problemFor(GRID_HZ).limits, RATE_HZ);
  expect(subsets.map(({ length }) => length)).toEqual([380, 380, 380, 360]);
  expect(new Set(subsets.flat().map(({ a, angleRad }) => `${a} ${angleRad}`)).size).toBe(1500);
  expect(subsets.flat().every(({ a }) => a > 0 && a < 1)).toBe(true);
});

test("Rosenbrock's search turns its axes to follow a slanting valley", () => {
  const { point } = rosenbrockSearch(([x, y]) => 400 * (x - y) ** 2 + (x + y - 4) ** 2, [1, 1.1]);
  expect(Math.hypot(point[0] - 2, point[1] - 2)).toBeLessThan(0.01);
});
