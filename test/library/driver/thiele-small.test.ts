import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EvenroomError } from '../../../src/errors.ts';
import { readImpedance } from '../../../src/tools/driver/files/impedance.ts';
import { readMeasurement } from '../../../src/formats/read/index.ts';
import { fitThieleSmall } from '../../../src/tools/driver/thiele-small.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';
import { DRIVER, fileOf, VAS_LITRES, zmaText, type Setup } from './woofer.ts';

const measured = (setup?: Setup) => readImpedance(fileOf('woofer.zma', zmaText(setup)));
const TRUTH = { ...DRIVER, blTm: 7, vasLitres: VAS_LITRES };

function expectTruth(driver: Partial<typeof TRUTH>, share = 0.003) {
  for (const key of Object.keys(TRUTH) as (keyof typeof TRUTH)[])
    expect(Math.abs(driver[key]! / TRUTH[key] - 1), key).toBeLessThan(share);
}

test('one curve gives the electrical parameters, and says what it cannot give', () => {
  const { driver, mounting, missing, warnings } = fitThieleSmall([measured()]);
  expect(driver.mmsGrams).toBeUndefined();
  expectTruth({ ...driver, sdCm2: 130, mmsGrams: 15, blTm: 7, vasLitres: VAS_LITRES });
  expect([mounting, warnings]).toEqual(['free', []]);
  expect(missing).toMatch(/added mass.*test box.*Sd/);
});

test.each([
  ['an added mass', [{}, { addedGrams: 8 }], { addedGrams: 8 }],
  ['a test box', [{}, { litres: 10 }], { testBoxLitres: 10 }],
  ['Bl', [{}], { blTm: 7 }],
  ['Vas', [{}], { vasLitres: VAS_LITRES }],
  ['a sealed box and Mms', [{ litres: 10 }], { mounting: 'sealed', boxLitres: 10, mmsGrams: 15 }],
  ['a sealed box and Vas', [{ litres: 10 }], { boxLitres: 10, vasLitres: VAS_LITRES }],
  ["a vented box's volume", [{ litres: 20, tuningHz: 42 }], { boxLitres: 20 }],
] as const)('with %s and Sd, the whole driver is found', (_, setups, options) => {
  const { driver, missing } = fitThieleSmall(setups.map(measured), { ...options, sdCm2: 130 });
  expectTruth(driver);
  expect(missing).toBeNull();
});

test('a port is found at any usual tuning and volume', () => {
  fc.assert(
    fc.property(fc.integer({ min: 5, max: 60 }), fc.integer({ min: 25, max: 80 }), (litres, tuningHz) => {
      const { vent } = fitThieleSmall([measured({ litres, tuningHz })]).fits[0].circuit;
      expect(vent).toMatchObject({ tuningHz: expect.closeTo(tuningHz, 0), ql: expect.closeTo(7, 0) });
    }),
    { seed: 1, numRuns: 4 },
  );
});

test('noise of 2 % and no phase leave the figures within 10 %, and invent no port', () => {
  const [clean, random] = [measured(), seededRandom(4)];
  const noisy = { ...clean, phaseDeg: undefined, ohms: clean.ohms.map((ohms) => ohms * (1 + 0.02 * gaussian(random))) };
  const { driver, mounting, warnings } = fitThieleSmall([noisy], { sdCm2: 130, mmsGrams: 15 });
  expectTruth(driver, 0.1);
  expect([mounting, ...warnings]).toEqual(['free', expect.stringMatching(/no phase/)]);
});

test('figures that contradict each other are pointed out', () => {
  expect(fitThieleSmall([measured()], { mmsGrams: 15, blTm: 10 }).warnings).toEqual([
    expect.stringMatching(/^Bl is given as 10 .* 7 /),
  ]);
});

test('what cannot be fitted is refused with its remedy', () => {
  const [free, loaded] = [measured(), measured({ addedGrams: 8 })];
  expect(() => fitThieleSmall([{ ...free, ohms: free.ohms.map(() => 8) }])).toThrow(/no resonance/);
  expect(() => fitThieleSmall([free], { rangeHz: [60, 50] })).toThrow(/too little/);
  expect(() => fitThieleSmall([free, loaded])).toThrow(/either the added mass or/);
  expect(() => fitThieleSmall([loaded, free], { addedGrams: 8 })).toThrow(/free air first/);
  expect(() => fitThieleSmall([free], { mounting: 'sealed' })).toThrow(/cannot tell a sealed box/);
  expect(() => fitThieleSmall([free], { boxLitres: 1, mmsGrams: 15, sdCm2: 130 })).toThrow(/stiffer than/);
  expect(() => fitThieleSmall([free], { mounting: 'vented' })).toThrow(/in a vented box/);
});

test('any curve gives finite figures or a refusal', () => {
  const { frequencyHz } = measured();
  fc.assert(
    fc.property(fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 12, maxLength: 12 }), (levels) => {
      try {
        const { driver } = fitThieleSmall([
          { name: 'steps', frequencyHz, ohms: frequencyHz.map((_, i) => levels[Math.floor(i / 20)]) },
        ]);
        expect([driver.reOhm, driver.leMh, driver.fsHz, driver.qms, driver.qes].every(Number.isFinite)).toBe(true);
      } catch (error) {
        expect(error).toBeInstanceOf(EvenroomError);
      }
    }),
    { seed: 3, numRuns: 3 },
  );
});

test('the reader of measurements points to this fit', () => {
  for (const name of ['woofer.zma', 'woofer.txt'])
    expect(() => readMeasurement(fileOf(name, zmaText()))).toThrow(/evenroom thiele-small/);
});
