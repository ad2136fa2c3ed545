import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { filterAt } from '../../../src/tools/canceller/canceller.ts';
import { designCanceller } from '../../../src/tools/canceller/index.ts';
import { cancellerPath } from '../../../src/tools/canceller/path.ts';
import { designPredictor } from '../../../src/tools/canceller/predictor.ts';
import { magnitude, radiansOf, transferAt } from '../../../src/tools/canceller/transfer.ts';
import { designScanner, echoPath, RATE_HZ, SCANNER } from './support.ts';

const everyHz = Array.from({ length: RATE_HZ / 2 }, (_, hz) => radiansOf(hz, RATE_HZ));

describe('the predictor', () => {
  test('rebuilds any two tones between the readings', () => {
    const share = fc.integer({ min: 5, max: 20 });
    fc.assert(
      fc.property(fc.integer({ min: 2, max: 8 }), share, share, (divider, low, high) => {
        // At a sensor's rate of 100 Hz, one tone lies below its Nyquist frequency and one above.
        const tonesHz = [low, 75 - high];
        const at = (n: number) => tonesHz.reduce((sum, hz) => sum + Math.sin(radiansOf(hz, 100 * divider) * n + hz), 0);
        designPredictor(tonesHz, 100 * divider, divider).forEach((weights, k) =>
          expect(weights.reduce((sum, weight, i) => sum + weight * at(-i * divider), 0)).toBeCloseTo(at(k + 1), 9),
        );
      }),
      { seed: 1, numRuns: 40 },
    );
  });

  test.each([
    [[1320], 4, /aliases to 0 Hz/],
    [[1320], 2, /aliases to its Nyquist frequency/],
    [[1716, 924], 2, /share the alias 924 Hz/],
    [[100, 100], 1, /given twice/],
    [[2640], 1, /cannot play 2640 Hz/],
    [[1320.01], 2, /noise by more than 80 dB/],
  ])('refuses %j Hz with a divider of %i', (tonesHz, divider, message) => {
    expect(() => designPredictor(tonesHz, RATE_HZ, divider)).toThrow(message);
  });
});

describe('the path', () => {
  test('of a first-order lag with a fraction of delay has the closed form', () => {
    const path = cancellerPath(
      { domain: 's', numerator: [600], denominator: [2, 600] },
      { sampleRateHz: 1000, latencyMs: 2.25 },
    );
    const [pole, part] = [Math.exp(-0.3), Math.exp(-0.3 * 0.75)];
    expect(path.numerator).toEqual([0, 0, 0, 1 - part, part - pole].map((value) => expect.closeTo(value, 12)));
    expect(path.denominator).toEqual([1, expect.closeTo(-pole, 12)]);
  });

  test('of a measurement has its gain and delay, with the latency, the low-pass and half a sample of the hold', () => {
    const path = cancellerPath(echoPath(), { sampleRateHz: 4000, latencyMs: 0.8, lowPassHz: 500 });
    for (const hz of [40, 100, 230]) {
      const x = hz / 500;
      const stages = [0.7654, 1.8478].map((damping) => [1 - x * x, damping * x]);
      const hold = Math.sin((Math.PI * hz) / 4000) / ((Math.PI * hz) / 4000);
      const gain = stages.reduce((left, [re, im]) => left / Math.hypot(re, im), hold);
      const lag = stages.reduce((sum, [re, im]) => sum + Math.atan2(im, re), 2 * Math.PI * hz * (0.0008 + 0.5 / 4000));
      const part = (wave: (angle: number) => number) =>
        gain * (0.5 * wave(-lag - 2 * Math.PI * hz * 0.005) - 0.2 * wave(-lag - 2 * Math.PI * hz * 0.012));
      const { re, im } = transferAt(path, radiansOf(hz, 4000));
      // The tail is cut at −60 dB.
      expect(Math.hypot(re - part(Math.cos), im - part(Math.sin))).toBeLessThan(2e-3);
    }
  });

  test('without a timing reference is placed by its peak, and says so', () => {
    const untimed = { ...echoPath(), timeBase: undefined };
    const path = cancellerPath(untimed, { sampleRateHz: 2000, latencyMs: 5 });
    expect(path.numerator).toEqual(cancellerPath(echoPath(), { sampleRateHz: 2000 }).numerator);
    expect(path.warnings[0]).toMatch(/taken to arrive 5 ms/);
    expect(() => cancellerPath(untimed, { sampleRateHz: 2000 })).toThrow(/no loopback reference/);
  });

  const flat = (value: number) => ({
    ...echoPath(),
    response: { ...echoPath().response, samples: new Float64Array(99).fill(value) },
  });
  test.each([
    ['silence', flat(0), 0, /silent or constant/],
    ['a constant', flat(0.3), 0, /silent or constant/],
    ['sound before its cause', echoPath(), -6, /before it is driven/],
    ['a direct term in z', { domain: 'z', numerator: [1, 0.5], denominator: [1] }, 0, /before it is driven/],
    ['an unstable pole', { domain: 's', numerator: [1], denominator: [1, -5] }, 0, /unstable/],
    ['an integrator', { domain: 's', numerator: [1], denominator: [1, 5, 0] }, 0, /integrates/],
    ['no gain', { domain: 's', numerator: [0], denominator: [1, 5] }, 0, /gain is zero/],
    ['a differentiator', { domain: 's', numerator: [1, 0], denominator: [1] }, 0, /more zeros than poles/],
  ] as const)('is refused for %s', (_, source, latencyMs, message) => {
    expect(() => cancellerPath(source, { sampleRateHz: 2000, latencyMs })).toThrow(message);
  });
});

describe('the design', () => {
  test.each(['minimax-fir', 'minimax-iir'] as const)(
    'by %s is the same from the inequality and from the grid',
    async (method) => {
      const options = { method, order: 8, tonesHz: [700, 1716], maxDriveDb: 60 };
      const [lmi, grid] = [
        await designScanner({ ...options, solver: 'lmi' }),
        await designScanner({ ...options, solver: 'grid' }),
      ];
      expect([lmi.solver, grid.solver]).toEqual(['lmi', 'grid']);
      expect(grid.gamma / lmi.gamma).toBeCloseTo(1, 3);
    },
  );

  test.each(['minimax-fir', 'least-squares'] as const)('by %s keeps to a limit on the drive', async (method) => {
    const driveDb = async (maxDriveDb: number) => {
      const { canceller } = await designScanner({ method, order: 10, maxDriveDb });
      const gains = everyHz.map((angle) => magnitude(filterAt(canceller, angle)));
      return 20 * Math.log10(Math.max(...gains) / gains[1716]);
    };
    expect(await driveDb(60)).toBeGreaterThan(0.8);
    expect(await driveDb(0.5)).toBeLessThan(0.501);
  });

  test('keeps to a ceiling away from the tone, or says that it cannot', async () => {
    const { canceller } = await designScanner({ method: 'minimax-iir', order: 10, ceilingDb: -14 }, 0.98);
    const away = everyHz.filter((angle) => Math.abs(angle - radiansOf(1716, RATE_HZ)) > Math.PI / 20);
    const gains = away.map((angle) => magnitude(filterAt(canceller, angle)) * magnitude(transferAt(SCANNER, angle)));
    expect(20 * Math.log10(Math.max(...gains))).toBeLessThan(-13.99);
    await expect(designScanner({ method: 'minimax-fir', order: 10, ceilingDb: -40 })).rejects.toThrow(
      /and the ceiling/,
    );
  });

  test.each([
    ['below', 100, 1400],
    ['above', 2000, 2600],
  ] as const)('spares the band %s the tone without letting the other run away', async (spare, lowHz, highHz) => {
    const [all, one] = [await designScanner(), await designScanner({ spare })];
    const powerOf = ({ canceller }: typeof all) =>
      everyHz
        .slice(lowHz, highHz)
        .reduce(
          (sum, angle) => sum + (magnitude(filterAt(canceller, angle)) * magnitude(transferAt(SCANNER, angle))) ** 2,
          0,
        );
    expect(powerOf(one)).toBeLessThan(powerOf(all) / 2);
    expect(one.gamma).toBeLessThan(3);
  });

  test('takes a higher order by itself for harmonics of the mains', async () => {
    const path = cancellerPath(echoPath(), { sampleRateHz: 3000, latencyMs: 1 });
    const { canceller, gamma } = await designCanceller(path, {
      tonesHz: [50, 100, 150, 200, 250, 300],
      method: 'least-squares',
    });
    expect(canceller.taps).toHaveLength(61);
    expect(gamma).toBeLessThan(4);
  });

  test('refuses a tone in a null of the path, and too low an order', async () => {
    const comb = cancellerPath({ domain: 'z', numerator: [0, 1, 0, 1], denominator: [1] }, { sampleRateHz: 1000 });
    await expect(designCanceller(comb, { tonesHz: [250] })).rejects.toThrow(/null at 250 Hz/);
    expect((await designCanceller(comb, { tonesHz: [248], order: 4 })).warnings[0]).toMatch(/lies in a dip/);
    const steep = cancellerPath(echoPath(), { sampleRateHz: 2000, lowPassHz: 50 });
    expect((await designCanceller(steep, { tonesHz: [200], order: 4 })).warnings.join()).toMatch(/dB down at 200 Hz/);
    await expect(designCanceller(comb, { tonesHz: [50, 100], order: 2 })).rejects.toThrow(/at least 3/);
  });
});
