import fc from 'fast-check';
import { Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import { adaptiveHammerstein } from '../../../src/tools/nonlinear/hammerstein/adaptive.ts';
import { companionLyapunov } from '../../../src/tools/nonlinear/hammerstein/stability.ts';
import { rootsOf } from '../../../src/tools/pole-zero/model.ts';
import { magnitude } from '../../../src/numeric/complex.ts';
import { solveLyapunov } from '../../../src/tools/solvers/lyapunov.ts';
import { tabulate } from '../../../src/tools/solvers/matrices.ts';
import { multiplyPolynomials } from '../../../src/tools/solvers/polynomial-product.ts';
import { seededRandom } from '../../../src/numeric/random.ts';
import { congruentialSignals, FIRST, ordersOf, parametersOf, runOf, signalsOf } from './plants.ts';

const near = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));
const TRUTH = parametersOf(FIRST.plant);

function lyapunovOf(a: number[]) {
  const q = new Float64Array(a.length ** 2);
  companionLyapunov(a.length)(a, q);
  return [...q];
}

test('Q has its closed form for two poles, and at the start', () => {
  expect(lyapunovOf([-1.2, 0.5])).toEqual(near([200 / 27, -80 / 27, -80 / 27, 77 / 27], 9));
  expect(lyapunovOf([0, 0, 0])).toEqual(near([3, 0, 0, 0, 2, 0, 0, 0, 1], 12));
});

test('Q is the sum over all powers of the companion matrix', () => {
  const pole = fc.tuple(fc.integer({ min: 0, max: 80 }), fc.integer({ min: 0, max: 31 }));
  fc.assert(
    fc.property(fc.array(pole, { minLength: 1, maxLength: 3 }), (poles) => {
      const sections = poles.map(([percent, angle]) => [
        1,
        (-percent / 50) * Math.cos(angle / 10),
        (percent / 100) ** 2,
      ]);
      const a = sections.reduce(multiplyPolynomials).slice(1);
      const companion = tabulate(a.length, a.length, (i, j) => (i === 0 ? -a[j] : Number(i === j + 1)));
      const summed = solveLyapunov(companion.transpose(), Matrix.eye(a.length));
      const error = Matrix.from1DArray(a.length, a.length, lyapunovOf(a)).sub(summed);
      expect(error.norm() / summed.norm()).toBeLessThan(1e-6);
    }),
    { seed: 1, numRuns: 40 },
  );
});

// The values are from a separate implementation of Table I in NumPy. Steps are halved 21 times on the way.
test('a noise-free run follows a reference, sample for sample', () => {
  const { input, output } = congruentialSignals(1000);
  const filter = adaptiveHammerstein(ordersOf(FIRST.plant));
  const trace = Array.from(input, (value, n) => (filter.next(value, output[n]), parametersOf(filter.system())));
  expect(trace[99]).toEqual(near([-1.113809, 0.325556, 0.289926, 0.485783, -0.173347, 0.046015], 5));
  expect(trace[999]).toEqual(near([-1.200324, 0.500377, 0.808243, 0.392343, -0.294243, 0.194095], 5));
});

test('runs that diverge without the step limit keep their poles inside the circle with it', () => {
  const short = { ...FIRST, length: 1500 };
  const seeds = Array.from({ length: 100 }, (_, i) => i + 1);
  const wild = seeds.filter((seed) => !(runOf(short, seed, { guardsPoles: false }).excessPower < 100));
  expect(wild.length).toBeGreaterThan(0);
  for (const seed of wild) {
    const { input, output } = signalsOf(short, seededRandom(seed));
    const filter = adaptiveHammerstein(ordersOf(FIRST.plant));
    const poles = [...input].flatMap(
      (value, n) => (filter.next(value, output[n]), rootsOf(filter.system().denominator)),
    );
    expect(Math.max(...poles.map(magnitude))).toBeLessThan(1);
    expect(runOf(short, seed).excessPower).toBeLessThan(1);
  }
});

test.each([
  { update: 'gradient', stepSize: 2e-3 },
  { update: 'normalized', stepSize: 2e-3, regularization: 1 },
  { update: 'kalman' },
] as const)('the $update update finds the plant', (tuning) => {
  const errors = parametersOf(runOf(FIRST, 1, tuning).system).map((value, k) => Math.abs(value - TRUTH[k]));
  expect(Math.max(...errors)).toBeLessThan(0.08);
});

// Unchecked, the inverse correlation matrix would overflow within 14,000 samples.
test.each([0, 0.3])('a long constant of %d leaves the filter able to learn', (constant) => {
  const filter = adaptiveHammerstein(ordersOf(FIRST.plant));
  for (let n = 0; n < 20_000; n++) filter.next(constant, constant);
  const { input, output } = congruentialSignals(8000);
  input.forEach((value, n) => filter.next(value, output[n]));
  expect(parametersOf(filter.system())).toEqual(near(TRUTH, 1));
});
