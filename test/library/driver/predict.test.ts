import fc from 'fast-check';
import { expect, test } from 'vitest';
import { makePreset } from '../../../src/filters/preset.ts';
import { freeField, harmonicShare, modulationShare } from '../../../src/tools/driver/distortion.ts';
import { DRIVER_VIEWS, driverGraph } from '../../../src/tools/driver/graphs.ts';
import { integratedMotion, seriesOf } from '../../../src/tools/driver/motion.ts';
import type { DriverPredictionOptions } from '../../../src/tools/driver/options.ts';
import { predictDriver, type Chain } from '../../../src/tools/driver/predict.ts';
import { caveatsOf, findingsOf } from '../../../src/tools/driver/wording.ts';
import { logGrid } from '../../../src/signal/grid.ts';
import { CURVES, DRIVER, VAS_LITRES, WOOFER } from './woofer.ts';

const curves = { bl: { coefficients: CURVES.bl }, kms: { coefficients: CURVES.kms }, le: { coefficients: CURVES.le } };
const VENTED = { litres: 20, tuningHz: 42, ql: 7 };
const predict = (options: DriverPredictionOptions, chain?: Chain) =>
  predictDriver({ driver: DRIVER, curves, xmaxMm: 5, rangeHz: [30, 60], ...options }, chain);

/** Small's fourth-order response of a vented box, times the level that the driver's efficiency gives. */
function ventedSplDb(hz: number, volts: number) {
  const { fsHz, qes, qms } = DRIVER;
  const [qt, h, alpha, ql] = [1 / (1 / qes + 1 / qms), VENTED.tuningHz / fsHz, VAS_LITRES / VENTED.litres, VENTED.ql];
  const a1 = (ql + h * qt) / (Math.sqrt(h) * ql * qt);
  const a2 = (h + (alpha + 1 + h * h) * ql * qt) / (h * ql * qt);
  const a3 = (h * ql + qt) / (Math.sqrt(h) * ql * qt);
  const w = hz / (fsHz * Math.sqrt(h));
  const response = w ** 4 / Math.hypot(w ** 4 - a2 * w * w + 1, a3 * w - a1 * w ** 3);
  return 20 * Math.log10((response * 1.204 * 0.013 * 7 * volts) / (2 * Math.PI * 6 * 0.015 * 20e-6));
}

/** The textbook has no inductance. This much moves the response by less than 0.05 dB. */
const QUIET = { driver: { ...DRIVER, leMh: 0.15 }, box: VENTED, voltsRms: 0.01, maxVoltsRms: 0.01 };

test('quiet sound from a vented box is the textbook response', () => {
  const { withoutEq } = predict(QUIET);
  for (const { frequencyHz, splDb } of withoutEq.tones) expect(splDb).toBeCloseTo(ventedSplDb(frequencyHz, 0.01), 1);
});

test('in any box, the series and integration agree at a moderate level', () => {
  const box = fc.record({
    litres: fc.integer({ min: 5, max: 50 }),
    tuningHz: fc.constantFrom(undefined, 30, 55),
    ql: fc.constant(7),
  });
  fc.assert(
    fc.property(box, fc.constantFrom(25, 40, 70), (box, hz) => {
      const tones = [
        { frequencyHz: hz, amplitude: 0.7 },
        { frequencyHz: 8.5 * hz, amplitude: 0.3 },
      ];
      const [bySeries, exact] = [
        seriesOf({ ...WOOFER, box }, 5)(tones)(1),
        integratedMotion({ ...WOOFER, box }, tones, hz / 2),
      ];
      expect(harmonicShare(bySeries, freeField, hz, 6 * hz) / harmonicShare(exact, freeField, hz, 6 * hz)).toBeCloseTo(
        1,
        2,
      );
      expect(
        modulationShare(bySeries, freeField, hz, 8.5 * hz) / modulationShare(exact, freeField, hz, 8.5 * hz),
      ).toBeCloseTo(1, 2);
    }),
    { seed: 1, numRuns: 6 },
  );
});

test('at the highest clean voltage, the limit that is named is just reached', () => {
  const options = { box: { litres: 20 }, xmaxMm: 3, maxVoltsRms: 12, rangeHz: [20, 160] } as const;
  const { withoutEq, driver, curves, box } = predict(options);
  expect(new Set(withoutEq.tones.map(({ limitedBy }) => limitedBy))).toEqual(
    new Set(['distortion', 'excursion', 'amplifier']),
  );
  for (const { frequencyHz, cleanVoltsRms, limitedBy } of withoutEq.tones) {
    const motion = integratedMotion(
      { driver, curves, box },
      [{ frequencyHz, amplitude: Math.SQRT2 * cleanVoltsRms }],
      frequencyHz,
    );
    const shares = {
      distortion: harmonicShare(motion, freeField, frequencyHz) / 0.1,
      excursion: motion.peakMm / 3,
      amplifier: cleanVoltsRms / 12,
    };
    expect(shares[limitedBy]).toBeCloseTo(1, 2);
    expect(Math.max(...Object.values(shares))).toBeLessThan(1.005);
  }
});

test('a boost of 6 dB acts as twice the voltage, whatever the preamp', () => {
  const eq = makePreset([{ type: 'peak', frequencyHz: 30, q: 2, gainDb: 20 * Math.log10(2) }], 48_000);
  const { withEq, withoutEq } = predict({ voltsRms: 1 }, { eq });
  const [boosted, louder] = [withEq!.tones[0], predict({ voltsRms: 2 }).withoutEq.tones[0]];
  expect(eq.preampDb).toBeLessThan(-6);
  expect(boosted.thdPercent).toBeCloseTo(louder.thdPercent!, 4);
  expect(boosted.headroomDb).toBeCloseTo(withoutEq.tones[0].headroomDb - 6.02, 2);
  expect(withEq!.twoTones.imdPercent).toBeGreaterThan(withoutEq.twoTones.imdPercent!);
});

test('a room that doubles the second harmonic doubles its share', () => {
  const frequencyHz = logGrid([15, 960], 12);
  const levelDb = frequencyHz.map((hz) => ventedSplDb(hz, 1) + (Math.abs(hz - 60) < 1 ? 20 * Math.log10(2) : 0));
  const [free, inRoom] = [{}, { room: { kind: 'curve', frequencyHz, levelDb } } as const].map(
    (chain) => predict({ ...QUIET, voltsRms: 1 }, chain).withoutEq.tones[0],
  );
  expect(inRoom.secondPercent! / free.secondPercent!).toBeCloseTo(2, 1);
  expect(inRoom.thirdPercent! / free.thirdPercent!).toBeCloseTo(1, 1);
});

test('assumed curves are called an estimate everywhere, and given ones are not', () => {
  const [assumed, given] = [predict({ curves: {} }), predict({ voltsRms: 0.5 })];
  expect(caveatsOf(assumed)[0]).toMatch(/estimates: Bl\(x\), Kms\(x\) and Le\(x\) are assumed/);
  for (const view of DRIVER_VIEWS) expect(driverGraph(assumed, view).note).toMatch(/^Estimate/);
  expect([given.isEstimate, caveatsOf(given)]).toEqual([false, []]);
});

test('overdrive is flagged: first the series, and then the curves', () => {
  const prediction = predict({ voltsRms: 9, rangeHz: [25, 200] });
  const { tones } = prediction.withoutEq;
  expect(tones[0]).toMatchObject({ thdPercent: null, seriesPercent: null });
  expect(tones.at(-1)!.seriesPercent).toBeCloseTo(tones.at(-1)!.thdPercent!, 2);
  expect(caveatsOf(prediction)).toEqual([
    expect.stringMatching(/leaves the ±5 mm.* from 25 Hz/),
    expect.stringMatching(/series is not valid/),
  ]);
  expect(findingsOf(prediction)[0]).toMatch(/9 V is too much from 25 Hz/);
});

test('any plausible driver at any voltage gives finite figures', () => {
  const within = (min: number, max: number) =>
    fc.integer({ min: 0, max: 20 }).map((step) => min * (max / min) ** (step / 20));
  const driver = fc.record({
    reOhm: within(2, 16),
    leMh: within(0.3, 4),
    fsHz: within(16, 150),
    qms: within(1, 15),
    qes: within(0.15, 2),
    sdCm2: within(20, 1200),
    mmsGrams: within(3, 400),
  });
  fc.assert(
    fc.property(driver, within(0.01, 300), within(1, 25), (driver, voltsRms, xmaxMm) => {
      const { withoutEq } = predict({ driver, voltsRms, xmaxMm, curves: {}, box: { litres: 30 } });
      const figures = [...withoutEq.tones, withoutEq.twoTones].flatMap((outcome) => Object.values(outcome));
      expect(figures.filter((value) => typeof value === 'number' && !Number.isFinite(value))).toEqual([]);
    }),
    { seed: 2, numRuns: 4 },
  );
});

test('what is missing or impossible is named', () => {
  expect(() => predict({ driver: { fsHz: 40, qms: 3, qes: 0.4, reOhm: 6 } })).toThrow(
    /lacks Le; Sd; one of Mms, Bl and Vas/,
  );
  expect(() => predict({ xmaxMm: undefined })).toThrow(/Give Xmax/);
  expect(() => predict({ curves: { bl: { coefficients: [0, -1.2] } } })).toThrow(/Bl\(x\) comes to -2900 %/);
});
