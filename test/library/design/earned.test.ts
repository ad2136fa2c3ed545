import { expect, test } from 'vitest';
import { designEq, designStereoEq } from '../../../src/index.ts';
import { cookbookDb } from '../../support/cookbook.ts';
import { curveOf, octaveGrid } from '../../support/curves.ts';

const peak = (frequencyHz, q, gainDb) => ({ type: 'peak' as const, frequencyHz, q, gainDb });
const input = (...seats) => ({
  positions: seats.map((faults) => ({ response: curveOf((hz) => 80 + cookbookDb(faults, hz)) })),
});
const flat = (levelDb?: number) => ({ target: { shape: 'flat' as const, levelDb } });
const MODE = peak(60, 5, 8);
const centresOf = ({ filters }) => filters.map(({ frequencyHz }) => Math.round(frequencyHz / 10) * 10);

test('a target under the whole response is reached by the preamp, and by no band', () => {
  const design = designEq(input([MODE]), flat(74));
  expect(centresOf(design)).toEqual([60]);
  expect(design.preampDb).toBeCloseTo(-6, 0);
  for (const hz of [25, 60, 1000, 15_000])
    expect(80 + cookbookDb([MODE, ...design.filters], hz) + design.preampDb).toBeCloseTo(74, 0);
  expect(design.remarks.join()).toMatch(/1 of the 10 bands was enough.*6 dB less at every frequency/);
});

test('a target above the whole response takes no band and no headroom, and a pair keeps its balance', () => {
  const right = { positions: [{ response: curveOf(() => 82) }] };
  const { channels, preampDb, plainGainDb } = designStereoEq(input([MODE]), right, flat(84));
  expect(channels.map(centresOf)).toEqual([[60], []]);
  expect([preampDb, ...channels.map(({ gainDb }) => gainDb)]).toEqual([0, 0, -2]);
  expect(plainGainDb).toBeCloseTo(4, 0);
});

test('in a range that ends in the bass, the level is how the bass meets the rest', () => {
  const { filters, plainGainDb } = designEq(input([MODE]), { ...flat(76), rangeHz: [20, 200] });
  expect(plainGainDb).toBe(0);
  expect(cookbookDb(filters, 120)).toBeLessThan(-3);
  expect(cookbookDb(filters, 3000)).toBeCloseTo(0, 0);
});

test.each([
  { type: 'lowshelf', frequencyHz: 35, q: 0.7, gainDb: -5 },
  { type: 'highshelf', frequencyHz: 9000, q: 0.7, gainDb: -4 },
])('no band lowers all the rest to meet a $type at $frequencyHz Hz', (fault) => {
  const asked = { ...flat(77), rangeHz: [20, 16_000] as const, bands: 2 };
  const grid = [...octaveGrid(20, 16_000, 6)];
  for (const band of designEq(input([fault, MODE]), asked).filters) {
    const reached = grid.filter((hz) => cookbookDb([band], hz) / band.gainDb > 0.5);
    expect(reached.length / grid.length).toBeLessThan(0.7);
  }
});

test('a band that only the measured seats call for is dropped, and the rest still fit', () => {
  const seatsWith = (gainsDb) => input(...gainsDb.map((gainDb) => [MODE, peak(2000, 0.7, gainDb)]));
  const shared = designEq(seatsWith([1.5, 1.5, 1.5]), flat(80));
  expect(centresOf(shared)).toHaveLength(2);
  const byChance = designEq(seatsWith([6, -3, 0]), flat(80));
  expect(byChance.filters.filter(({ frequencyHz }) => frequencyHz > 500 && frequencyHz < 8000)).toEqual([]);
  expect(cookbookDb(byChance.filters, 60) - cookbookDb(byChance.filters, 200)).toBeCloseTo(-8, 0);
  expect(byChance.remarks[0]).toMatch(/enough: another would gain too little to hear at a seat that was not measured/);
});

test('a ripple too small to hear gets no band in a narrow range either, but a locked one stays, and a plain fit takes it', () => {
  const ripple = peak(120, 10, 0.8);
  const asked = { ...flat(80), rangeHz: [40, 160] as const };
  expect(designEq(input([MODE, ripple]), asked)).toMatchObject({ filters: [{}], enoughBands: 1 });
  const locked = [{ ...ripple, gainDb: -0.2 }];
  expect(designEq({ ...input([MODE, ripple]), locked }, asked).filters[0]).toMatchObject(locked[0]);
  expect(centresOf(designEq(input([MODE, ripple]), { ...asked, guards: false, bands: 2 }))).toEqual([60, 120]);
});

test('a band that is there for its neighbours says what they would do without it', () => {
  const cuts = [peak(400, 2, -6), peak(900, 2, -6)];
  const locked = [...cuts, peak(600, 2.5, 2)];
  const { reason } = designEq({ ...input([]), locked }, { ...flat(80), bands: 3 }).filters[2];
  const [, byDb] = /cuts beside it lower the response near 600 Hz by (\S+) dB/.exec(reason)!;
  expect(Number(byDb)).toBeCloseTo(-cookbookDb(cuts, 600), 0);
});
