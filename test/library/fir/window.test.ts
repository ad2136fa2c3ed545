import { expect, test } from 'vitest';
import { designEq } from '../../../src/design/eq/index.ts';
import { designFir } from '../../../src/design/fir/room.ts';
import { levelLostDb } from '../../../src/design/level-lost.ts';
import { withTrebleWindow } from '../../../src/design/window.ts';
import { bandBiquad } from '../../../src/filters/biquad.ts';
import { runBiquads } from '../../../src/filters/run.ts';
import { maxOf, mean, standardDeviation } from '../../../src/numeric/statistics.ts';
import { convolve } from '../../../src/signal/fft.ts';
import { logGrid } from '../../../src/signal/grid.ts';
import { smoothedLevelDb } from '../../../src/signal/response.ts';
import { levelAtDb, loudspeaker, octaves, RATE, seat } from './support.ts';

const peak = (frequencyHz, gainDb, q) => bandBiquad({ type: 'peak', frequencyHz, gainDb, q }, RATE);
const withEcho = (samples, ms, gain) =>
  samples.map((value, n) => value + gain * (samples[n - (ms * RATE) / 1000] ?? 0));
const levelOf = (samples, hz, smoothing = '1/6') => smoothedLevelDb(seat(samples).response, smoothing as never, hz);
const asCurve = (samples) => {
  const frequencyHz = logGrid([10, 23_000], 96);
  return { response: { kind: 'curve', frequencyHz, levelDb: levelOf(samples, frequencyHz, '1/96') } as const };
};
const QUICK = { phase: 'minimum', taps: 8192, target: { shape: 'flat' } } as const;

test('the window drops the comb of a late echo from the treble, and keeps its energy and the bass', () => {
  const { response } = seat(withEcho(loudspeaker([]), 20, 0.7));
  const windowed = withTrebleWindow(response, 15);
  const [bassHz, trebleHz] = [logGrid([30, 380], 48), logGrid([1500, 16_000], 48)];
  const bassDb = smoothedLevelDb(response, '1/48', bassHz);
  smoothedLevelDb(windowed, '1/48', bassHz).forEach((db, i) => expect(db).toBeCloseTo(bassDb[i], 6));
  for (const db of smoothedLevelDb(windowed, '1/96', trebleHz)) expect(db).toBeCloseTo(10 * Math.log10(1.49), 0);
  expect(maxOf(smoothedLevelDb(response, '1/96', trebleHz))).toBeGreaterThan(4);
});

test("the window keeps the loudspeaker's own resonance", () => {
  const direct = loudspeaker([peak(4000, 6, 3)]);
  const hz = logGrid([2000, 8000], 24);
  smoothedLevelDb(withTrebleWindow(seat(withEcho(direct, 20, 0.7)).response, 15), 'none', hz).forEach((db, i) =>
    expect(db - 10 * Math.log10(1.49)).toBeCloseTo(levelAtDb(direct, hz[i], RATE), 0),
  );
});

test('a FIR has the window by default, and any designer follows it when asked', () => {
  const position = seat(withEcho(loudspeaker([]), 10, 0.5));
  expect(designFir([[position]], QUICK).windowCycles).toBe(15);
  expect(designFir([[position]], { ...QUICK, windowCycles: 'off' }).windowCycles).toBeNull();
  const plain = { ...QUICK, guards: false, smoothing: '1/48', rangeHz: [3000, 6000] } as const;
  const rippleDb = (windowCycles?: number) => {
    const { taps } = designFir([[position]], { ...plain, windowCycles }).channels[0];
    return standardDeviation(octaves(3000, 6000, 48).map((hz) => levelAtDb(taps, hz, RATE)));
  };
  expect(rippleDb()).toBeGreaterThan(0.5);
  expect(rippleDb(15)).toBeLessThan(0.1);
  const errorDb = (windowCycles?: number) =>
    designEq({ positions: [position] }, { ...plain, bands: 1, effort: 'quick', windowCycles }).errorBeforeDb;
  expect(errorDb()).toBeGreaterThan(0.5);
  expect(errorDb(15)).toBeLessThan(0.1);
});

test('a curve is not windowed, which is said where a window was asked for', () => {
  const position = asCurve(loudspeaker([peak(300, 6, 1)]));
  const codesOf = ({ notices }) => notices.map(({ code }) => code);
  const usual = designFir([[position]], QUICK);
  expect([usual.windowCycles, codesOf(usual)]).toEqual([null, []]);
  expect(codesOf(designFir([[position]], { ...QUICK, windowCycles: 8 }))).toEqual(['curve-not-windowed']);
  expect(codesOf(designEq({ positions: [position] }, { bands: 1, windowCycles: 8 }))).toEqual(['curve-not-windowed']);
});

test('the smoothed result comes far closer to the target than that of an inverse', () => {
  const room = runBiquads(loudspeaker([]), [peak(120, 12, 12), peak(500, 10, 15), peak(2000, 10, 10)]);
  const hz = logGrid([60, 8000], 48);
  const options = { ...QUICK, guards: false, smoothing: '1/6', rangeHz: [60, 8000], maxBoostDb: 6 } as const;
  const design = designFir([[seat(room)]], options);
  const { taps } = design.channels[0];
  const fineHz = logGrid([40, 12_000], 192);
  const smoothDb = levelOf(room, fineHz);
  const levelDb = levelOf(room, fineHz, 'none').map((db, i) => db - smoothDb[i]);
  const inverseDb = standardDeviation(smoothedLevelDb({ kind: 'curve', frequencyHz: fineHz, levelDb }, '1/6', hz));
  expect(standardDeviation(levelOf(convolve(room, taps), hz))).toBeLessThan(0.6 * inverseDb);
  expect(maxOf(levelOf(taps, fineHz, 'none'))).toBeLessThanOrEqual(0);
  expect(design.preampDb).toBeGreaterThanOrEqual(-6);
});

test('the level lost is what the filtered midrange lacks, and more than the preamp', () => {
  const room = loudspeaker([peak(1000, 6, 0.6), peak(150, -4, 1)]);
  const hz = logGrid([500, 2000], 24);
  const lostDb = (after) => mean(levelOf(room, hz, '1/3')) - mean(levelOf(after, hz, '1/3'));
  const fir = designFir([[seat(room)]], QUICK);
  expect(fir.levelLostDb).toBeCloseTo(lostDb(convolve(room, fir.channels[0].taps)), 1);
  expect(fir.levelLostDb).toBeGreaterThan(3 - fir.preampDb);
  for (const levelDb of [undefined, -12]) {
    const eq = designEq({ positions: [seat(room)] }, { target: { shape: 'flat', levelDb }, bands: 3, effort: 'quick' });
    const biquads = eq.filters.map((filter) => bandBiquad(filter, RATE));
    expect(eq.levelLostDb).toBeCloseTo(lostDb(runBiquads(room, biquads, 10 ** (eq.preampDb / 20))), 1);
  }
});

test('the level lost is that of the weakest loudspeaker, and of a subwoofer only where it plays alone', () => {
  const frequencyHz = logGrid([20, 20_000], 24);
  const change = (levelAt, byDb) => {
    const beforeDb = frequencyHz.map(levelAt);
    return { frequencyHz, beforeDb, afterDb: beforeDb.map((db) => db - byDb) };
  };
  const [weak, sub] = [change(() => 70, 3), change((hz) => (hz < 100 ? 60 : 10), 8)];
  expect(levelLostDb([change(() => 72, 5), weak, sub])).toBeCloseTo(3, 6);
  expect(levelLostDb([change(() => 85, 1), weak])).toBeCloseTo(3, 6);
  expect(levelLostDb([sub])).toBeCloseTo(8, 6);
});
