import { expect, test } from 'vitest';
import { designEq, designFir, designStereoEq, findProblems } from '../../../src/index.ts';
import { cookbookDb } from '../../support/cookbook.ts';
import { curveOf, octaveGrid } from '../../support/curves.ts';

const FLAT = { target: { shape: 'flat' }, effort: 'quick' } as const;
const peak = (frequencyHz, q, gainDb) => ({ type: 'peak', frequencyHz, q, gainDb });
/** Each seat has a ripple of its own, well above the dip. */
const own = (seat) => [peak(700 + 150 * seat, 6, 4), peak(1500 + 400 * seat, 6, -4)];
const seatsWith = (...dips) =>
  dips.map((bands, seat) => ({ response: curveOf((hz) => cookbookDb([...bands, ...own(seat)], hz)) }));
const liftDb = ({ filters }, hz) => cookbookDb(filters, hz) - cookbookDb(filters, 5000);
const findingOf = (positions, more = {}) =>
  findProblems(
    positions.map((one, k) => ({ ...one, ...more, name: `${k}`, loudspeaker: 'Left', simulated: false, warnings: [] })),
  ).findings.find(({ kind }) => kind === 'cancellation');
/** What follows the sentence that names the dip. */
const reasonOf = ({ dipsLeft }) => dipsLeft[0].reason.replace(/^.*?\. /, '');

/** The direct sound and one reflection, which cancel at 125 Hz. Stronger than the direct sound, it adds excess phase. */
function reflected(gain, seat) {
  const frequencyHz = Float64Array.from(octaveGrid(10, 20_000, 192));
  const parts = Array.from(frequencyHz, (hz) => {
    const [ratio, s] = [hz / 125, Math.sign(1 - gain)];
    // A zero on either side of the axis, over a pole of Q 2: the same level, but not the same phase.
    const zero = [1 - ratio ** 2, (s * ratio) / 10];
    const pole = [1 - ratio ** 2, ratio / 2];
    return [
      20 * Math.log10(Math.hypot(...zero) / Math.hypot(...pole)) + cookbookDb(own(seat), hz),
      ((Math.atan2(zero[1], zero[0]) - Math.atan2(pole[1], pole[0])) * 180) / Math.PI - 360 * hz * 0.011,
    ];
  });
  const [levelDb, phaseDeg] = [0, 1].map((k) => Float64Array.from(parts, (part) => part[k]));
  return { response: { kind: 'curve', frequencyHz, levelDb, phaseDeg } };
}

const DIP = [peak(125, 3, -14)];
const [WEAKER, STRONGER] = [0.8, 1.25];

test.each([
  ['all seats share', seatsWith(DIP, DIP, DIP), /^All 3 positions share it.* up to 6 dB/],
  ['two seats share, in minimum phase', [0, 1].map((k) => reflected(WEAKER, k)), /^Both positions/],
  ['three seats share, with excess phase', [0, 1, 2].map((k) => reflected(STRONGER, k)), /^All 3/],
])('a dip that %s is filled up to the boost limit', (_, positions, words) => {
  const design = designEq({ positions }, FLAT);
  expect(liftDb(design, 125)).toBeGreaterThan(4.5);
  expect(cookbookDb(design.filters, 125)).toBeLessThan(6.05);
  expect(reasonOf(design)).toMatch(words);
  expect(findingOf(positions)).toMatchObject({ eqHelps: 'partly', advice: expect.stringContaining(reasonOf(design)) });
});

const withNullAt = (hz) => [peak(125, 3, -16), peak(hz, 20, -20)];

test.each([
  ['one position has', seatsWith(DIP), /One position cannot show .* More positions/],
  ['one position has, measured twice', [...seatsWith(DIP), ...seatsWith(DIP)], /One position/],
  [
    'two seats of three have',
    seatsWith([peak(125, 12, -20)], [peak(125, 12, -20)], [peak(125, 30, -5)]),
    /only 2 of 3 positions/,
  ],
  ['two seats share, with excess phase', [0, 1].map((k) => reflected(STRONGER, k)), /excess phase/],
])('a dip that %s is left alone, for one reason everywhere', (_, positions, words) => {
  const design = designEq({ positions }, FLAT);
  expect(cookbookDb(design.filters, 125)).toBeLessThan(1.55);
  expect(reasonOf(design)).toMatch(words);
  if (positions.length < 3) {
    expect(findingOf(positions)).toMatchObject({ eqHelps: 'no', advice: expect.stringContaining(reasonOf(design)) });
  }
  const smoothed = designEq({ positions }, { ...FLAT, smoothing: '1/12', rangeHz: [33, 4000] });
  expect(reasonOf(smoothed)).toBe(reasonOf(design));
  const fir = designFir([positions], { target: FLAT.target, taps: 4096, phase: 'minimum' });
  expect(reasonOf(fir.channels[0])).toBe(reasonOf(design));
});

test('a shared dip is left alone where the loudspeaker has no headroom, and both say so', () => {
  const points = Array.from(octaveGrid(20, 320, 3), (frequencyHz) => ({
    frequencyHz,
    levelDbfs: -30,
    ending: 'distortion',
  }));
  const headroom = { listeningDbfs: -30, distortionPercent: 10, compressionDb: 2, points };
  const positions = seatsWith(DIP, DIP, DIP);
  const design = designEq({ positions }, { ...FLAT, headroom: [headroom] });
  expect(cookbookDb(design.filters, 125)).toBeLessThan(0.6);
  expect(design.dipsLeft).toMatchObject([
    { cause: 'headroom', reason: expect.stringMatching(/left alone.* headroom at/) },
  ]);
  expect(findingOf(positions, { headroom })).toMatchObject({
    eqHelps: 'no',
    advice: expect.stringContaining(reasonOf(design)),
  });
});

test('a dip that moves between the seats is left alone', () => {
  const positions = seatsWith(withNullAt(108), withNullAt(145));
  const design = designEq({ positions }, FLAT);
  expect(reasonOf(design)).toMatch(/moves from 10\d Hz to 1[45]\d Hz/);
  expect(cookbookDb(design.filters, 125)).toBeLessThan(1.55);
});

test('two nulls in one low stretch are both listed', () => {
  const positions = seatsWith([peak(90, 6, -20), peak(160, 6, -24)]);
  const { dipsLeft } = designEq({ positions }, { ...FLAT, maxBoostDb: 0, target: { shape: 'flat', levelDb: 1 } });
  expect(dipsLeft.map(({ frequencyHz }) => Math.round(frequencyHz / 10)).slice(0, 2)).toEqual([9, 16]);
});

test('left and right together do not lift a null, though all around it lies under their target', () => {
  const [left, right] = [seatsWith([...DIP, peak(125, 0.5, -4)]), seatsWith([])];
  const { channels } = designStereoEq({ positions: left }, { positions: right }, FLAT);
  expect(findingOf(left).eqHelps).toBe('no');
  expect(cookbookDb(channels[0].filters, 125)).toBeLessThan(1.55);
});

test('a shortfall that several seats share over octaves is brought within reach of the boost limit', () => {
  const dull = [{ type: 'highshelf', frequencyHz: 7000, q: 0.7, gainDb: -14 }];
  const levelDb = (positions) => designEq({ positions }, { ...FLAT, rangeHz: [50, 8000] }).target.levelDb;
  const lowerDb = levelDb(seatsWith(dull)) - levelDb(seatsWith(dull, dull, dull));
  expect(lowerDb).toBeGreaterThan(1);
  expect(lowerDb).toBeLessThan(3.2);
});
