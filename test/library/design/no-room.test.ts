import { expect, test } from 'vitest';
import { windowCyclesOf } from '../../../src/design/window-default.ts';
import { designEq, designFir, findProblems, readMeasurement } from '../../../src/index.ts';
import { logGrid } from '../../../src/signal/grid.ts';
import { cookbookDb } from '../../support/cookbook.ts';
import { bump, klippelTable } from '../../support/spins.ts';

const frequencyHz = logGrid([20, 20_000], 48);
const peak = (frequencyHz, gainDb, q) => ({ type: 'peak', frequencyHz, gainDb, q });
const curve = (...bands) => ({ kind: 'curve', frequencyHz, levelDb: frequencyHz.map((hz) => cookbookDb(bands, hz)) });
const found = (measurement) =>
  findProblems([{ name: 'One', loudspeaker: 'One', simulated: false, warnings: [], ...measurement }]);
const target = { shape: 'over-ear' } as const;

test("a headphone's two cups are no seats", () => {
  const positions = [5, 6].map((db) => ({ response: curve(peak(3000, 9, 0.8), peak(200, db, 1)) }));
  const eq = designEq({ positions }, { target, bands: 3, effort: 'quick' });
  const [fir] = designFir([positions], { target, taps: 1024 }).channels;
  expect([eq.forecast, fir.leftOut]).toEqual([null, null]);
  const reasons = [...eq.filters, ...fir.changes].map(({ reason }) => reason).join();
  expect(reasons).toContain('in every measurement');
  expect(reasons).not.toMatch(/seat|position/);
});

test("a headphone's FIR has a window only when asked", () => {
  const cyclesOf = (more) => windowCyclesOf({ kind: 'fir', settings: { guards: true, ...more } });
  expect([{ target }, { target: { shape: 'compensated' } }, { target, windowCycles: 8 }, {}].map(cyclesOf)).toEqual([
    'off',
    'off',
    8,
    15,
  ]);
});

test('the hump of a compensated curve is no room mode', () => {
  const response = curve(peak(200, 11, 0.8), peak(7000, 7, 5), peak(10_000, -9, 5));
  expect(found({ response })).toEqual({ findings: [], notChecked: [expect.stringContaining('compensated curve')] });
});

test('a notch that both cups share is not filled in a compensated curve either', () => {
  const treble = [peak(7000, 7, 5), peak(10_000, -9, 5)];
  const positions = [1, 4].map((db) => ({ response: curve(peak(200, db, 0.8), peak(5000, -14, 6), ...treble) }));
  const { dipsLeft } = designEq({ positions }, { target: { shape: 'compensated' }, bands: 4, effort: 'quick' });
  expect(dipsLeft.find(({ frequencyHz }) => Math.abs(frequencyHz - 5000) < 300)?.reason).toContain('in the ear');
});

test('a table is a CTA-2034 set in any order of its columns, and has no room to examine', () => {
  const level = (fallDb) => (hz) => 85 - fallDb + 11 * bump(hz, 120, 0.3) - 10 * Math.log10(1 + (50 / hz) ** 8);
  const columns: [string, (hz: number) => number][] = [
    ['On Axis', level(0)],
    ['Listening Window', level(1)],
    ['Early Reflections', level(3)],
    ['Sound Power', level(5)],
    ['Sound Power DI', () => 4],
  ];
  const [usual, reversed] = [columns, columns.toReversed()].map((order) =>
    readMeasurement({ name: 'box.txt', bytes: Buffer.from(klippelTable('CEA2034', order)) }),
  );
  expect(usual.spin).toBeDefined();
  expect(reversed).toEqual(usual);
  expect(found(reversed)).toEqual({ findings: [], notChecked: [expect.stringContaining('CTA-2034 set')] });
});
