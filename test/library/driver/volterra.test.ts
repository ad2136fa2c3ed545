import fc from 'fast-check';
import { expect, test } from 'vitest';
import { driverSystem } from '../../../src/tools/driver/equations.ts';
import { forEachTuple, permutationCount, positionOf, tupleCount } from '../../../src/tools/driver/volterra/indices.ts';
import { bilineariseDirectly } from '../../../src/tools/driver/volterra/kronecker.ts';
import { afterIntegrator, withZeros } from '../../../src/tools/driver/volterra/system.ts';
import * as volterra from '../../../src/tools/driver/volterra/index.ts';
import { gaussian, seededRandom } from '../../../src/numeric/random.ts';
import { rms } from '../../../src/numeric/statistics.ts';
import { WOOFER } from './woofer.ts';

const { bilinearise, constant, kernelAt, literal, product, scaled, state, sum } = volterra;
const [x, y] = [state(0), state(1)];
const missOf = (a: Float64Array, b: Float64Array) => rms(a.map((value, n) => value - b[n])) / rms(b);
const noise = (length: number, seed: number) => {
  const random = seededRandom(seed);
  return new Float64Array(length).map(() => gaussian(random));
};

/** x′ = −x + a x² + u. */
const scalar = (a: volterra.Polynomial) => ({
  f: [sum(scaled(x, -1), product(3, a, x, x))],
  g: [constant(1)],
  output: x,
});

test('rising tuples are counted, listed and found alike', () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 7 }), fc.integer({ min: 0, max: 4 }), (size, length) => {
      const [found, listed, orders]: number[][] = [[], [], []];
      forEachTuple(size, length, (tuple, position) => {
        found.push(positionOf(size, tuple.toReversed()));
        listed.push(position);
        orders.push(permutationCount(tuple));
      });
      expect(found).toEqual(listed);
      expect(listed).toHaveLength(tupleCount(size, length));
      expect(orders.reduce((a, b) => a + b)).toBe(size ** length);
    }),
    { seed: 1, numRuns: 40 },
  );
});

test('the model of a scalar system is the one found by hand, also from a literal', () => {
  for (const system of [scalar(constant(0.5)), volterra.withLiterals(scalar(literal(1)), [9, 0.5])]) {
    const { f, g, b } = bilinearise(system, 3);
    // (x²)′ = 2x x′ and (x³)′ = 3x² x′.
    expect(f.map((row) => Object.fromEntries(row))).toEqual([{ 0: -1, 1: 0.5 }, { 1: -2, 2: 1 }, { 2: -3 }]);
    expect(g.map((row) => Object.fromEntries(row))).toEqual([{}, { 0: 2 }, { 1: 3 }]);
    expect([...b]).toEqual([1, 0, 0]);
  }
});

test('sparse and dense, direct and non-redundant forms have the same kernels', () => {
  const coefficient = fc.integer({ min: -10, max: 10 }).map((tenths) => constant(tenths / 10));
  fc.assert(
    fc.property(fc.array(coefficient, { minLength: 6, maxLength: 6 }), ([a, b, c, d, e, h]) => {
      const system = {
        f: [
          sum(scaled(x, -1), y, product(3, a, x, y)),
          sum(scaled(y, -2), product(3, b, x, x), product(3, c, x, y, y)),
        ],
        g: [product(3, d, y), sum(constant(1), product(3, e, x, y))],
        output: sum(x, product(3, h, x, y)),
      };
      const [first, ...others] = [bilinearise, bilineariseDirectly].flatMap((method) =>
        [system, withZeros(system, 3)].map((form) => kernelAt(method(form, 3), [0.2, 0.5, 1.1])),
      );
      for (const other of others) expect(other).toBeCloseTo(first, 12);
    }),
    { seed: 2, numRuns: 15 },
  );
});

test('the second frequency response is the closed form, and gives the harmonic and the offset', () => {
  const model = bilinearise(scalar(constant(0.5)), 2);
  const hz = 1 / (2 * Math.PI);
  // H₂(s₁, s₂) = a / ((s₁ + 1)(s₂ + 1)(s₁ + s₂ + 1)), which at j and 2j is a / −10.
  const { re, im } = volterra.generalizedResponse(model, [hz, 2 * hz]);
  expect([re, im]).toEqual([expect.closeTo(-0.05, 12), expect.closeTo(0, 12)]);
  const orders = volterra.steadyState(model, [{ frequencyHz: hz, amplitude: 1 }]);
  const amplitude = (at: number) => volterra.amplitudeAtScale(volterra.lineByOrder(orders, model.c, at), 0.2);
  expect(amplitude(2 * hz)).toBeCloseTo((0.2 ** 2 / 2) * (0.5 / (2 * Math.sqrt(5))), 9);
  expect(amplitude(0)).toBeCloseTo((0.2 ** 2 / 2) * (0.5 / 2), 9);
});

test('kernels of a known rank are recovered from as many branches, and not from fewer', () => {
  const memory = 10;
  const branches = [1, -0.7, 0.4].map((weight, r) => ({ weight, taps: noise(memory, r + 1) }));
  const orders = [1, 2, 3, 4].map((order) => {
    const values = new Float64Array(tupleCount(memory, order));
    forEachTuple(memory, order, (tuple, at) => {
      for (const { weight, taps } of branches)
        values[at] += permutationCount(tuple) * tuple.reduce((so, k) => so * taps[k], weight);
    });
    return values;
  });
  const input = noise(60, 9);
  const exact = volterra.runVolterra({ memory, orders }, input);
  const misses = (rank: number) =>
    volterra
      .runLowRank(volterra.lowRankKernels({ memory, orders }, rank), input)
      .map((part, p) => missOf(part, exact[p]));
  expect(Math.max(...misses(3))).toBeLessThan(1e-8);
  expect(Math.min(...misses(2).slice(1))).toBeGreaterThan(0.01);
});

test("a few branches stand for the woofer's kernels", () => {
  const kernels = volterra.heldKernels(driverSystem(WOOFER, 3), { order: 3, memory: 20, sampleRateHz: 1000 });
  const input = noise(100, 3);
  const parts = volterra.runLowRank(volterra.lowRankKernels(kernels, 8), input);
  volterra.runVolterra(kernels, input).forEach((exact, p) => expect(missOf(parts[p], exact)).toBeLessThan(0.1));
});

test('what cannot be computed is refused', () => {
  const system = scalar(constant(0.5));
  expect(() => bilinearise({ ...system, f: [constant(1)] }, 2)).toThrow(/zero at rest/);
  expect(() => bilinearise(scalar(literal(0)), 2)).toThrow(/without a value/);
  expect(() => volterra.factoredKernels(bilinearise(system, 5), 1000, 1)).toThrow(/Lower the order or the memory/);
  expect(() => kernelAt(bilinearise(system, 2), [2, 1])).toThrow(/rise/);
  const integrating = bilinearise(afterIntegrator(system), 2);
  expect(() => volterra.steadyState(integrating, [{ frequencyHz: 1, amplitude: 1 }])).toThrow(/no steady state/);
});
