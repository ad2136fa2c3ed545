import { expect, test } from 'vitest';
import { assessCanceller } from '../../../src/tools/canceller/assess.ts';
import { designCanceller } from '../../../src/tools/canceller/index.ts';
import { runLoop, startCanceller } from '../../../src/tools/canceller/loop.ts';
import { outcomeAt } from '../../../src/tools/canceller/multirate.ts';
import { cancellerPath } from '../../../src/tools/canceller/path.ts';
import { simulateCanceller } from '../../../src/tools/canceller/simulate.ts';
import { radiansOf } from '../../../src/tools/canceller/transfer.ts';
import { peakOf } from '../../../src/numeric/statistics.ts';
import { amplitudeAt, designScanner, echoPath, PID, RATE_HZ, SCANNER, sine } from './support.ts';

const pathAt = (latencyMs: number) => cancellerPath(echoPath(), { sampleRateHz: 2000, latencyMs, lowPassHz: 400 });
const hum = (await designCanceller(pathAt(1), { tonesHz: [100, 150], order: 12, widthsHz: [4, 6] })).canceller;
const louder = ({ numerator, denominator }: typeof hum.path, db: number) => ({
  numerator: numerator.map((value) => value * 10 ** (db / 20)),
  denominator,
});
const numbersIn = (value: unknown): number[] =>
  typeof value === 'number'
    ? [value]
    : typeof value === 'object' && value
      ? Object.values(value).flatMap(numbersIn)
      : [];

test.each([2, 3])(
  'with a divider of %i, a PID and a wrong model, the formulas give what the loop does',
  async (divider) => {
    const { canceller } = await designScanner({ sensorDivider: divider, pid: [0.0002, 0.00001, 0.001] });
    const real = louder(SCANNER, 0.5);
    for (const hz of [238, 1700, 2402]) {
      const { heard } = runLoop(canceller, real, sine(hz, 3 * RATE_HZ));
      const { left, addedPower } = outcomeAt(canceller, radiansOf(hz, RATE_HZ), real);
      const others = Array.from({ length: divider - 1 }, (_, k) =>
        amplitudeAt(heard, hz + ((k + 1) * RATE_HZ) / divider),
      );
      expect(amplitudeAt(heard, hz)).toBeCloseTo(left, 6);
      expect(Math.hypot(...others)).toBeCloseTo(Math.sqrt(addedPower), 6);
    }
  },
);

test("the paper's loop settles just inside its gain margin, and grows just outside", async () => {
  const { canceller } = await designScanner({ method: 'minimax-iir', solver: 'grid', pid: PID });
  const { gainMarginDb } = assessCanceller(canceller);
  const grows = (db: number) => {
    const { heard } = runLoop(canceller, louder(SCANNER, db), new Float64Array(20_000).fill(1, 0, 1));
    return peakOf(heard.subarray(-1000)) > 1;
  };
  expect([1, -1].some((sign) => grows(sign * (gainMarginDb - 0.1)))).toBe(false);
  expect([1, -1].some((sign) => grows(sign * (gainMarginDb + 0.15)))).toBe(true);
});

test('a delay inside the margin still cancels, and one outside is reported as diverging, without NaN', () => {
  const { delayMarginMs } = assessCanceller(hum);
  const trials = (share: number) =>
    [1, -1].map((sign) => simulateCanceller(hum, { path: pathAt(1 + sign * share * delayMarginMs) }));
  for (const { settled } of trials(0.7)) expect(settled!.changeDb).toBeLessThan(-30);
  const diverged = trials(1.3).find(({ settled }) => settled === null)!;
  expect(diverged.warnings[0]).toMatch(/diverges/);
  expect(diverged.course.afterDb.at(-1)).toBeGreaterThan(20);
  const wild = simulateCanceller(hum, { gainErrorDb: 40 });
  expect(wild.settled).toBeNull();
  expect(numbersIn([diverged, wild]).every(Number.isFinite)).toBe(true);
});

test('a tone that drifts as far as it may is 20 dB down', () => {
  const { driftHz } = assessCanceller(hum).tones[0];
  const levelsDb = [driftHz, -driftHz].map(
    (hz) => simulateCanceller(hum, { driftHz: hz, noiseDb: -100 }).settled!.tones[0].changeDb,
  );
  expect(Math.max(...levelsDb)).toBeCloseTo(-20, 1);
});

test('the loudest frequency is as loud in the loop as is said', () => {
  const { frequencyHz, changeDb } = assessCanceller(hum).loudest;
  const { heard } = runLoop(hum, hum.path, sine(frequencyHz, 8000, 1, 2000));
  expect(changeDb).toBeGreaterThan(0);
  expect(20 * Math.log10(peakOf(heard.subarray(-2000)))).toBeCloseTo(changeDb, 1);
});

test('an unstable PID is refused, and an alias near the Nyquist frequency is warned of', async () => {
  const { canceller } = await designScanner({ pid: [0.01, 0, 0] });
  expect(runLoop(canceller, SCANNER, sine(100)).heard.length).toBeLessThan(7920);
  expect(() => assessCanceller(canceller)).toThrow(/PID loop is not stable/);
  const near = await designScanner({ tonesHz: [1330] });
  expect(assessCanceller(near.canceller).warnings.join()).toMatch(/predictor raises the sensor's noise/);
});

test('a PID follows its reference, whatever the canceller does', async () => {
  const path = cancellerPath({ domain: 'z', numerator: [0, 0.5], denominator: [1] }, { sampleRateHz: 1000 });
  const step = startCanceller((await designCanceller(path, { tonesHz: [60], order: 4, pid: [0.2, 0.1, 0] })).canceller);
  let sensor = 0;
  for (let n = 0; n < 1000; n++) sensor = 0.5 * step(sensor, 3);
  expect(sensor).toBeCloseTo(3, 9);
});
