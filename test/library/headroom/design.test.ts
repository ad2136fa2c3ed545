import { describe, expect, test } from 'vitest';
import { designEq, designStereoEq } from '../../../src/design/eq/index.ts';
import { designFir } from '../../../src/design/fir/room.ts';
import { EQ_METHODS } from '../../../src/design/eq/methods.ts';
import { designSubsFir } from '../../../src/design/subs/fir.ts';
import { firLevelDb } from '../../../src/filters/fir.ts';
import { mean } from '../../../src/numeric/statistics.ts';
import { cookbookDb } from '../../support/cookbook.ts';
import { curveOf, octaveGrid } from '../../support/curves.ts';
import { levelAt, refusal } from '../measure/truth.ts';
import { late, measuredAll } from '../subs/rooms.ts';

/** A straight line on a graph: `atDb` of headroom at 63 Hz, and 6 dB more for each octave above. */
const lineDb = (atDb: number, hz: number) => atDb + 6 * Math.log2(hz / 63);
const headroomOf = (atDb: number, ending = 'distortion' as const) => ({
  listeningDbfs: -30,
  distortionPercent: 10,
  compressionDb: 2,
  points: Array.from(octaveGrid(20, 320, 3), (frequencyHz) => ({
    frequencyHz,
    levelDbfs: lineDb(atDb, frequencyHz) - 30,
    ending,
  })),
});
const WEAK = headroomOf(1);
const BASS_HZ = Array.from(octaveGrid(10, 300));
/** Skirts may reach half a decibel where there is no headroom. */
const excessDb = (filterDb: (hz: number) => number, atDb = 1) =>
  Math.max(...BASS_HZ.map((hz) => filterDb(hz) - Math.max(0.5, lineDb(atDb, hz))));

const dipped = { positions: [{ response: curveOf((hz) => 80 - 8 * Math.exp(-((Math.log2(hz / 70) / 0.9) ** 2))) }] };
const FLAT = { target: { shape: 'flat', levelDb: 80 }, rangeHz: [25, 2000], effort: 'quick', bands: 5 } as const;

describe('a parametric EQ', () => {
  test.each(EQ_METHODS.flatMap(({ id }) => [true, false].map((guards) => [id, guards])))(
    'by the method %s, with guards %s, boosts up to the headroom and no further',
    (method, guards) => {
      const [free, held] = [undefined, [WEAK]].map((headroom) =>
        designEq(dipped, { ...FLAT, method, guards, headroom }),
      );
      expect(excessDb((hz) => cookbookDb(free.filters, hz))).toBeGreaterThan(2);
      expect(excessDb((hz) => cookbookDb(held.filters, hz))).toBeLessThan(0.05);
      expect(cookbookDb(held.filters, 110)).toBeGreaterThan(0.5);
    },
  );

  test('cites it for its bands and for the dip that it leaves, as far as it was measured', () => {
    const { filters, dipsLeft, headroom } = designEq(dipped, { ...FLAT, headroom: [WEAK] });
    expect(filters.map(({ reason }) => reason).join()).toMatch(/holds back, because the headroom at [\d.]+ Hz is/);
    expect(dipsLeft).toMatchObject([{ cause: 'headroom', reason: expect.stringMatching(/headroom at .* is -?\d/) }]);
    expect(headroom.reasons[0]).toMatch(/^From \d+ Hz to \d+ Hz the EQ holds back/);
    const unfinished = designEq(dipped, { ...FLAT, headroom: [headroomOf(1, 'highest-level')] });
    expect(unfinished.dipsLeft[0].reason).toMatch(/at least .* as far as it was measured/);
    expect(unfinished.suggestedHighpass).toBeUndefined();
  });

  test('raises a target that is too low for it, and keeps to the boost limit as well', () => {
    const lowered = designEq(dipped, {
      ...FLAT,
      rangeHz: [25, 8000],
      target: { shape: 'flat', levelDb: 78 },
      headroom: [WEAK],
    });
    expect(lowered.target.levelDb).toBeCloseTo(80, 0);
    expect(lowered.warnings.join()).toMatch(/target was raised by/);
    expect(excessDb((hz) => cookbookDb(lowered.filters, hz))).toBeLessThan(0.05);
    expect(designEq(dipped, { ...FLAT, headroom: [headroomOf(12)], maxBoostDb: 2 }).preampDb).toBeGreaterThan(-2.2);
  });

  test.each([-20, 1, 13])('holds at the restored volume however the bass is raised, with %d dB at 63 Hz', (atDb) => {
    const positions = [{ response: curveOf((hz) => 80 + Math.sin(9 * Math.log(hz))) }];
    for (const target of [{ bassDb: 12 }, { bassDb: 6, tiltDbPerOctave: -1 }, { bassDb: 8, levelDb: 72 }]) {
      const options = { target, headroom: [headroomOf(atDb)], effort: 'quick' } as const;
      const { filters } = designEq({ positions }, options);
      const [fir] = designFir([positions], { ...options, taps: 8192 }).channels;
      for (const filterDb of [
        (hz) => cookbookDb(filters, hz),
        (hz) => firLevelDb(fir, Float64Array.of(hz), 48_000)[0],
      ]) {
        const midrangeDb = mean(octaveGrid(200, 4000).map(filterDb));
        const overDb = BASS_HZ.filter((hz) => hz >= 20).map(
          (hz) => filterDb(hz) - midrangeDb - Math.max(0, lineDb(atDb, hz)),
        );
        expect(Math.max(...overDb)).toBeLessThan(0.7);
      }
    }
  });

  test('holds each of two loudspeakers to its own', () => {
    const [left, right] = designStereoEq(dipped, dipped, { ...FLAT, headroom: [WEAK, null] }).channels;
    expect(excessDb((hz) => cookbookDb(left.filters, hz))).toBeLessThan(0.05);
    expect(excessDb((hz) => cookbookDb(right.filters, hz))).toBeGreaterThan(2);
    expect(() => designEq(dipped, { headroom: [WEAK, WEAK] })).toThrow(refusal('bad-option', /one for each/));
  });

  test('warns of a locked band that passes it', () => {
    const locked = [{ type: 'peak', frequencyHz: 80, q: 3, gainDb: 20 }] as const;
    const { warnings } = designEq({ ...dipped, locked }, { ...FLAT, bands: 1, headroom: [headroomOf(12)] });
    expect(warnings.join()).toMatch(/passes its measured limit by [56].* at 80 Hz/);
  });
});

describe('the protective high-pass', () => {
  test('is suggested only where the bass lacks headroom, and then makes up for all of it', () => {
    expect(designEq(dipped, { ...FLAT, headroom: [headroomOf(12)], highpass: 'auto' }).filters.at(-1).type).not.toBe(
      'highpass',
    );
    const { frequencyHz, order } = designEq(dipped, { ...FLAT, headroom: [WEAK] }).suggestedHighpass;
    const lacks = (cornerHz: number) =>
      WEAK.points.some(
        ({ frequencyHz: hz }) => lineDb(1, hz) + 10 * Math.log10(1 + (cornerHz / hz) ** (2 * order)) < -1e-9,
      );
    expect([lacks(frequencyHz), lacks(frequencyHz - 1)]).toEqual([false, true]);

    const { filters, warnings } = designEq(dipped, { ...FLAT, bands: 3, headroom: [WEAK], highpass: 'auto' });
    expect(filters.length).toBeLessThanOrEqual(3);
    expect(filters.filter(({ type }) => type === 'highpass')).toMatchObject(Array(order / 2).fill({ frequencyHz }));
    expect(warnings).toEqual([]);
  });

  test.each([
    ['taps', { taps: 16_384 }],
    ['bands', { taps: 1024, bands: 6 }],
  ])('goes into the %s of a FIR', (_, options) => {
    const design = (highpass) => designFir([dipped.positions], { ...FLAT, bands: 0, ...options, highpass });
    const [plain, safe] = [undefined, { frequencyHz: 40, order: 4 }].map(design);
    const [beforeDb, afterDb] = [plain, safe].map(({ channels, preampDb }) =>
      firLevelDb(channels[0], Float64Array.of(25, 40, 200), 48_000).map((db) => db - preampDb),
    );
    [-16.4, -3, 0].forEach((db, i) => expect(Math.abs(afterDb[i] - beforeDb[i] - db)).toBeLessThan(1));
    expect(safe.errorAfterDb).toBeLessThan(plain.errorAfterDb + 0.2);
  });
});

test('a FIR keeps to the headroom', () => {
  const [free, held] = [undefined, [WEAK]].map((headroom) => {
    const { channels, preampDb } = designFir([dipped.positions], { ...FLAT, bands: 0, taps: 4096, headroom });
    return excessDb((hz) => levelAt({ sampleRateHz: 48_000, samples: channels[0].taps }, hz) - preampDb);
  });
  expect(free).toBeGreaterThan(2);
  expect(held).toBeLessThan(0.05);
});

test('each subwoofer keeps to its own headroom, in bands and in taps', () => {
  const path = (hz: number) => late(hz, 5, 10 ** (-0.3 * Math.exp(-((Math.log2(hz / 60) / 0.4) ** 2))));
  const subs = measuredAll([[path], [path]]);
  const options = {
    target: { shape: 'flat' },
    rangeHz: [25, 140],
    effort: 'quick',
    sharedBands: 0,
    bandsPerSub: 1,
    allpassPerSub: 0,
    bandGainDb: [0, 12],
    maxDelayMs: 0,
    taps: 4096,
    sampleRateHz: 16_000,
  } as const;
  const { channels, after, fir, headroom } = designSubsFir(subs, { ...options, headroom: [WEAK, headroomOf(15)] });
  const [weakDb, strongDb] = channels.map(({ filters }) => excessDb((hz) => cookbookDb(filters, hz)));
  expect(weakDb).toBeLessThan(0.05);
  expect(strongDb).toBeGreaterThan(2);
  expect(headroom.reasons[0]).toMatch(/holds back/);
  const baseDb = Math.max(channels[0].gainDb, -after.lossDb);
  expect(levelAt(fir.filters[0], 60) - baseDb).toBeLessThan(lineDb(1, 60) + 0.2);
});
