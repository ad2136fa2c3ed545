import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EvenroomError } from '../../../src/errors.ts';
import { readExcursionCurve } from '../../../src/tools/driver/files/curve.ts';
import { readImpedance } from '../../../src/tools/driver/files/impedance.ts';
import { readDriverSheet, writeDriverSheet } from '../../../src/tools/driver/files/sheet.ts';
import { fileOf } from './woofer.ts';

test.each([
  '20 5 53.13\n2000 10 -36.87',
  '* Sense Resistor: 100\n* Freq(Hz)\tZ(Ohms)\tPhase(degrees)\n20\t5\t53.13\n2000\t10\t-36.87',
  'Phase (°);Frequency (kHz);Impedance (Ω)\n-36,87;2;10\n53,13;0,02;5',
  'Hz,Impedance phase (rad),Impedance magnitude\n20,0.9273,5\n2000,-0.6435,10',
  'Freq,Re(Z),Im(Z)\n20,3,4\n2000,8,-6',
])('an impedance is read from %j', (text) => {
  const { frequencyHz, ohms, phaseDeg } = readImpedance(fileOf('z.txt', text));
  expect([...frequencyHz, ...ohms, ...phaseDeg!]).toEqual(
    [20, 2000, 5, 10, 53.13, -36.87].map((value) => expect.closeTo(value, 2)),
  );
});

test.each([
  ['Hz,SPL (dB)\n20,80\n30,85', /sound level/],
  ['20 80 170\n30 85 -140', /beyond ±90°/],
  ['20 5 1\n30 -2 1\n40 5 1', /line 2/],
  ['20,5.5,1\n30,,1\n40,5.5,1', /line 2/],
  ['Hz,Ohms,Phase\nn/a,5.5,1\n30,5.5,1\n40,5.5,1', /line 2/],
  ['Dear all', /no table of numbers.*ohms/],
])('%j is no impedance', (text, message) => {
  expect(() => readImpedance(fileOf('z.txt', text))).toThrow(message);
});

const table = (heading: string, row: (x: number) => number[]) =>
  fileOf('curves.csv', [heading, ...Array.from({ length: 13 }, (_, i) => row(i - 5).join(','))].join('\n'));
const bl = (x: number) => 7 * (1 - 0.02 * x - 0.012 * x * x);
const kms = (x: number) => 1.5 * (1 + 0.03 * x + 0.02 * x * x);

test.each([
  ['bl', table('', (x) => [x, bl(x)]), [-0.02, -0.012]],
  ['bl', table('Bl (N/A),x (m)', (x) => [bl(x), x / 1000]), [-0.02, -0.012]],
  ['kms', table('x [mm],Bl(x) [N/A],Kms(x) [N/mm]', (x) => [x, bl(x), kms(x)]), [0.03, 0.02]],
  ['kms', table('Displacement,Cms (mm/N)', (x) => [x, 1 / kms(x)]), [0.03, 0.02]],
] as const)('%s is found in table %#, as far as it reaches both ways', (id, file, coefficients) => {
  expect(readExcursionCurve(file, id)).toEqual({
    curve: { coefficients: coefficients.map((value) => expect.closeTo(value, 9)), rangeMm: 5 },
    warnings: [],
  });
});

test.each([
  [table('x,Kms', (x) => [x, kms(x)]), /no column headed Bl/],
  [table('', (x) => [x, bl(x), kms(x)]), /Name its columns/],
  [table('', (x) => [x + 5, bl(x)]), /both inward/],
  [table('', (x) => [x / 1000, bl(x)]), /x \(m\)/],
  [table('Hz,Ohms', (x) => [x + 20, 8]), /frequencies/],
])('table %# is no Bl(x)', (file, message) => {
  expect(() => readExcursionCurve(file, 'bl')).toThrow(message);
});

test('parameters are read as they were saved, and a misspelt one is refused', () => {
  expect(readDriverSheet({ name: 'a.json', bytes: writeDriverSheet({ fsHz: 41.123456, qms: 3 }) })).toEqual({
    fsHz: 41.123,
    qms: 3,
  });
  expect(() => readDriverSheet(fileOf('a.json', '{"fs": 40}'))).toThrow(/"fs"/);
});

test('any table gives finite numbers or a refusal', () => {
  const cell = fc.oneof(
    { arbitrary: fc.integer({ min: -9, max: 9 }).map(String), weight: 12 },
    fc.constantFrom('', 'x', 'Bl', '1e999', 'Hz'),
  );
  fc.assert(
    fc.property(fc.array(fc.array(cell, { minLength: 2, maxLength: 3 }), { maxLength: 6 }), (rows) => {
      const file = fileOf('any.txt', rows.map((row) => row.join(';')).join('\n'));
      for (const read of [
        () => [...readImpedance(file).ohms],
        () => readExcursionCurve(file, 'kms').curve.coefficients,
      ]) {
        try {
          expect(read().every(Number.isFinite)).toBe(true);
        } catch (error) {
          expect(error).toBeInstanceOf(EvenroomError);
        }
      }
    }),
    { seed: 1, numRuns: 200 },
  );
});
