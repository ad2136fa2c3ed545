import fc from 'fast-check';
import { expect, test } from 'vitest';
import { resultOrRefusal } from '../../../src/analyze/requirements.ts';
import { designEq, simulatedImpulse } from '../../../src/index.ts';
import { cookbookDb, cookbookSection } from '../../support/cookbook.ts';
import { curveOf, octaveGrid, spreadOf } from '../../support/curves.ts';

const PLAIN = { guards: false, smoothing: 'none', target: { shape: 'flat' } } as const;
const design = (levelAt, options = {}, rest = {}) =>
  designEq({ positions: [{ response: curveOf(levelAt) }], ...rest }, options);
const inverse = (bands) => (hz) => 80 - cookbookDb(bands, hz);
const KNOWN = [
  { type: 'lowshelf', frequencyHz: 70, q: 0.6, gainDb: 4 },
  { type: 'peak', frequencyHz: 180, q: 5, gainDb: -8 },
  { type: 'peak', frequencyHz: 900, q: 1.2, gainDb: 3 },
  { type: 'peak', frequencyHz: 6000, q: 2.5, gainDb: -5 },
] as const;

test('a response made from known bands gives those bands back', () => {
  const { filters, errorAfterDb } = design(inverse(KNOWN), { ...PLAIN, bands: 4 });
  expect(errorAfterDb).toBeLessThan(0.005);
  KNOWN.forEach(({ type, frequencyHz, q, gainDb }, k) => {
    expect(filters[k].type).toBe(type);
    expect(filters[k].frequencyHz / frequencyHz).toBeCloseTo(1, 2);
    expect(filters[k].q / q).toBeCloseTo(1, 1);
    expect(filters[k].gainDb).toBeCloseTo(gainDb, 1);
  });
});

test('a high shelf is found where the level is fixed, at another rate too', () => {
  const shelf = { type: 'highshelf', frequencyHz: 9000, q: 0.7, gainDb: -6 };
  const options = { ...PLAIN, bands: 1, sampleRateHz: 96_000, target: { shape: 'flat', levelDb: 0 } };
  const [found] = design((hz) => -cookbookDb([shelf], hz, 96_000), options).filters;
  expect(found).toMatchObject({
    type: 'highshelf',
    frequencyHz: expect.closeTo(9000, -2),
    gainDb: expect.closeTo(-6, 1),
  });
});

test('a locked band stays, and the rest is designed around it', () => {
  const { filters, errorAfterDb } = design(inverse(KNOWN), { ...PLAIN, bands: 4 }, { locked: [KNOWN[2]] });
  expect(filters[0]).toMatchObject({ ...KNOWN[2], locked: true });
  expect(filters).toHaveLength(4);
  expect(errorAfterDb).toBeLessThan(0.005);
});

test('a start is adjusted in a few steps', () => {
  const start = KNOWN.map((band) => ({ ...band, frequencyHz: 1.04 * band.frequencyHz, gainDb: 0.8 * band.gainDb }));
  const { iterations, errorAfterDb } = design(inverse(KNOWN), { ...PLAIN, bands: 4 }, { start });
  expect(iterations).toBeLessThanOrEqual(8);
  expect(errorAfterDb).toBeLessThan(0.01);
});

test('the same input gives the same bands, and the errors reported are the true ones', () => {
  const input = { positions: [{ response: simulatedImpulse({ channel: 1, seat: 1 }, 48_000) }] };
  expect(designEq(input)).toEqual(designEq(input));

  const ripple = (hz) => 4 * Math.sin(5 * Math.log(hz)) + 2 * Math.sin(13 * Math.log(hz));
  const { filters, errorBeforeDb, errorAfterDb } = design(ripple, { ...PLAIN, rangeHz: [40, 10_240] });
  const gridHz = octaveGrid(40, 10_241);
  expect(errorBeforeDb).toBeCloseTo(spreadOf(gridHz.map(ripple)), 2);
  expect(errorAfterDb).toBeCloseTo(spreadOf(gridHz.map((hz) => ripple(hz) + cookbookDb(filters, hz))), 2);
});

test('every result is stable, within the limits asked for, and cannot clip', () => {
  const denseHz = octaveGrid(5, 22_000, 96);
  const wave = fc.tuple(fc.integer({ min: -12, max: 12 }), fc.integer({ min: 1, max: 40 }), fc.nat(6));
  const limits = fc.record({
    bands: fc.integer({ min: 1, max: 14 }),
    guards: fc.boolean(),
    maxBoostDb: fc.nat(12),
    bandGainDb: fc.tuple(fc.integer({ min: -24, max: -1 }), fc.nat(15)),
    peakQ: fc.constantFrom([0.3, 12], [1, 1], [4, 40]),
    shelfQ: fc.constantFrom([0.4, 0.7], [2, 3]),
    rangeHz: fc.constantFrom(undefined, [20, 300], [200, 20_000]),
    sampleRateHz: fc.constantFrom(44_100, 192_000),
  });
  const property = fc.property(fc.array(wave, { maxLength: 5 }), limits, (waves, options) => {
    const levelAt = (hz) =>
      waves.reduce((sum, [db, rate, phase]) => sum + db * Math.sin(rate * Math.log10(hz) + phase), 0);
    const designed = resultOrRefusal(() => design(levelAt, { ...options, target: { shape: 'room' }, effort: 'quick' }));
    if (designed instanceof Error) return void expect(designed.message).toMatch(/^The treble lies \d\d dB above/);
    const { filters, preampDb, rangeHz } = designed;
    expect(filters.length).toBeLessThanOrEqual(options.bands);
    for (const band of filters) {
      const within = (value, [low, high]) => expect(value >= low && value <= high).toBe(true);
      within(band.frequencyHz, rangeHz);
      within(band.gainDb, options.bandGainDb);
      within(band.q, band.type === 'peak' ? options.peakQ : options.shelfQ);
      const [, , , a1, a2] = cookbookSection(band, options.sampleRateHz);
      expect(Math.abs(a2) < 1 && Math.abs(a1) < 1 + a2).toBe(true);
    }
    const peakDb = Math.max(...denseHz.map((hz) => cookbookDb(filters, hz, options.sampleRateHz)));
    expect(peakDb).toBeLessThan(options.maxBoostDb + 0.01);
    expect(peakDb + preampDb).toBeLessThan(0.002);
  });
  fc.assert(property, { seed: 3, numRuns: 120 });
});

test.each([
  ['an empty range', { rangeHz: [500, 400] }, /empty or too narrow/],
  ['a range that the curve does not cover', { rangeHz: [2, 400] }, /not covered by the measurement/],
  ['a range above Nyquist', { rangeHz: [20, 20_000], sampleRateHz: 32_000 }, /half the sample rate/],
  ['crossed limits', { peakQ: [5, 1] }, /lower limit first/],
  ['gains that leave out 0 dB', { bandGainDb: [2, 6] }, /no room around 0 dB/],
  ['a limit that is no number', { maxBoostDb: NaN }, /maxBoostDb/],
  ['a count that is not whole', { bands: 2.5 }, /"bands": it must be a whole number\./],
  ['a roll-off beyond all sound', { target: { highpass: { frequencyHz: 1e300, order: 16 } } }, /leaves no sound/],
  ['an unknown method', { method: 'magic' }, /Choose from joint/],
])('%s is refused with its cause', (_, options, message) => {
  expect(() => design(() => 0, options)).toThrow(message);
});

test('bad measurements and too many locked bands are refused', () => {
  expect(() => design((hz) => (hz > 1000 ? NaN : 0))).toThrow(/not finite/);
  expect(() => design((hz) => hz)).toThrow(/no level/);
  const heavy = { response: curveOf(() => 0), weight: 1e308 };
  expect(() => designEq({ positions: [heavy, heavy] })).toThrow(/weight/);
  expect(() => designEq({ positions: [] })).toThrow(/nothing to equalize/);
  expect(() => design(() => 0, { bands: 2 }, { locked: KNOWN })).toThrow(/4 bands are locked/);
});
