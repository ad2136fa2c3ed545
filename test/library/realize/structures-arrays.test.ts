import { Matrix } from 'ml-matrix';
import { describe, expect, test } from 'vitest';
import type { StateSpace } from '../../../src/tools/solvers/state-space.ts';
import { readArrayFilter, tablesAsJson } from '../../../src/tools/fixed-point/files/array-file.ts';
import { writeArrayTables } from '../../../src/tools/fixed-point/files/array-tables.ts';
import { encodeText } from '../../../src/formats/text.ts';
import { maxOf, rms } from '../../../src/numeric/statistics.ts';
import type { ArrayFilter } from '../../../src/tools/fixed-point/arrays/description.ts';
import { toFornasiniMarchesini, toRoesser } from '../../../src/tools/fixed-point/arrays/embeddings.ts';
import { arrayExample } from '../../../src/tools/fixed-point/arrays/examples.ts';
import { optimiseArray } from '../../../src/tools/fixed-point/arrays/optimise.ts';
import { realizeArray } from '../../../src/tools/fixed-point/arrays/realize.ts';
import { evenAngles, magnitudes, responseOver } from '../../../src/tools/fixed-point/arrays/response.ts';
import type { Separable } from '../../../src/tools/fixed-point/arrays/three-axes.ts';
import { EXAMPLE_3D, FIRST_2D, GAUSSIAN_WEIGHT, SECOND_2D } from '../../conformance/sensitivity-examples.ts';

const SIDE = 6;
const leastOf = (filter: ArrayFilter, optimiser: 'lagrange' | 'bfgs' = 'lagrange') =>
  optimiseArray(filter, optimiser).forms['low-sensitivity'];
const read = (value: object) => readArrayFilter({ name: 'filter.json', bytes: encodeText(tablesAsJson(value)) });

/** The corner of a Roesser model's impulse response, by its recursion, with the last axis running fastest. */
function impulseResponse({ a, b, c, d, orders }: StateSpace) {
  const axisOf = orders.flatMap((order, axis) => Array<number>(order).fill(axis));
  const states = Array.from({ length: SIDE ** orders.length }, () => Matrix.zeros(a.rows, 1));
  return states.map((state, at) => {
    const next = a.mmul(state).add(Matrix.mul(b, Number(at === 0)));
    axisOf.forEach((axis, k) => {
      const stride = SIDE ** (orders.length - 1 - axis);
      if (Math.floor(at / stride) % SIDE < SIDE - 1) states[at + stride].set(k, 0, next.get(k, 0));
    });
    return c.dot(state) + (at === 0 ? d.get(0, 0) : 0);
  });
}

function expectClose(ours: number[], expected: number[], tolerance: number) {
  expect(ours).toHaveLength(expected.length);
  expect(maxOf(ours.map((value, i) => Math.abs(value - expected[i])))).toBeLessThan(tolerance);
}

describe('two axes', () => {
  test('the second Fornasini-Marchesini model is embedded with the response of its own recursion', () => {
    const filter = {
      ...SECOND_2D,
      model: 'fornasini-marchesini',
      b1: SECOND_2D.c1,
      b2: SECOND_2D.c2,
      c: [1, -2, 0.5, 3],
    } as const;
    const states: Matrix[] = [];
    const step = (a: number[][], b: number[], from: number) =>
      new Matrix(a).mmul(states[from]).add(Matrix.columnVector(b).mul(Number(from === 0)));
    for (let at = 0; at < SIDE ** 2; at++) {
      states.push(Matrix.zeros(4, 1));
      if (at >= SIDE) states[at].add(step(filter.a1, filter.b1, at - SIDE));
      if (at % SIDE > 0) states[at].add(step(filter.a2, filter.b2, at - 1));
    }
    const expected = states.map((state, at) => state.dot(Matrix.columnVector(filter.c)) + (at === 0 ? filter.d : 0));
    expectClose(impulseResponse(toRoesser({ ...filter, c: [...filter.c] })), expected, 1e-12);
  });

  test('states that an embedding doubles are dropped again', () => {
    const given = toRoesser(arrayExample('line') as typeof FIRST_2D);
    const { model } = leastOf(toFornasiniMarchesini(given));
    expect(model.orders).toEqual([2, 2]);
    expectClose(impulseResponse(model), impulseResponse(given), 1e-9);
  });

  test('sums that end by themselves give the published minimum', () => {
    expect(leastOf({ ...SECOND_2D, weights: GAUSSIAN_WEIGHT }).sensitivity / 4670.177).toBeCloseTo(1, 4);
  });

  test('each weight scales the sensitivity to its own coefficients', () => {
    const scaledWith = (a: number, b: number, c: number) =>
      optimiseArray({ ...(arrayExample('line') as typeof FIRST_2D), weights: { a: [[a]], b: [[b]], c: [[c]] } }, 'bfgs')
        .forms.scaled.sensitivity;
    // Each of the four scaled states has a gain of 1, which is the sensitivity to its entry of C.
    expect(scaledWith(1, 1, 3) - scaledWith(1, 1, 1)).toBeCloseTo(4 * (9 - 1), 6);
  });

  test('exported JSON can be opened again, and has the error that was reported', () => {
    const realized = realizeArray(arrayExample('line'), { wordBits: 12, comparedBits: [] });
    const { roesser, fornasiniMarchesini, integers } = JSON.parse(writeArrayTables(realized, 'json'));
    expect(
      Object.values<number[][]>(integers)
        .flat(2)
        .every((n) => Number.isInteger(n) && Math.abs(n) < 2048),
    ).toBe(true);
    const grid = [evenAngles(-Math.PI, Math.PI, 101), evenAngles(0, 0.3, 101)];
    for (const filter of [roesser, fornasiniMarchesini]) {
      const error = magnitudes(
        responseOver(toRoesser(read(filter) as typeof FIRST_2D), grid),
        responseOver(realized.exact, grid),
      );
      expect(Math.abs(20 * Math.log10(maxOf(error)) - realized.peakDb - realized.chosen.errorDb!)).toBeLessThan(0.5);
    }
  });
});

describe('three axes', () => {
  test('the total sensitivity is the sum of what each of the 55 coefficients does', () => {
    const { model, sensitivity } = leastOf(EXAMPLE_3D) as { model: Separable; sensitivity: number };
    const angles = evenAngles(-Math.PI, Math.PI, 41).slice(1);
    const exact = responseOver(model, [angles, angles, angles]);
    const nudged = (values: readonly number[]) => values.map((_, at) => values.with(at, values[at] + 1e-8));
    const changed = [
      ...(['a', 'b', 'c', 'd'] as const).flatMap((key) =>
        nudged(model[key].to1DArray()).map((values) => ({
          [key]: Matrix.from1DArray(model[key].rows, model[key].columns, values),
        })),
      ),
      ...[0, 1].flatMap((k) =>
        nudged(model.outer[k])
          .slice(1)
          .map((values) => ({ outer: model.outer.with(k, values) })),
      ),
    ];
    const terms = changed.map(
      (change) => (rms(magnitudes(responseOver({ ...model, ...change }, [angles, angles, angles]), exact)) / 1e-8) ** 2,
    );
    expect(terms).toHaveLength(55);
    expect(terms.reduce((sum, term) => sum + term) / sensitivity).toBeCloseTo(1, 3);
    expect(sensitivity).toBeCloseTo(914.55 + 5000.2, 0);
  });

  test.each([EXAMPLE_3D, arrayExample('plane') as typeof EXAMPLE_3D])(
    'the exported model follows the difference equation, also with poles near z = 1',
    (filter) => {
      const { numerator, denominators } = filter;
      const expected = Array.from(
        { length: SIDE ** 3 },
        (_, at) => numerator[Math.floor(at / SIDE ** 2)]?.[Math.floor(at / SIDE) % SIDE]?.[at % SIDE] ?? 0,
      );
      denominators.forEach((denominator, axis) => {
        const stride = SIDE ** (2 - axis);
        for (let at = 0; at < expected.length; at++) {
          const reach = Math.min(Math.floor(at / stride) % SIDE, denominator.length - 1);
          for (let k = 1; k <= reach; k++) expected[at] -= denominator[k] * expected[at - k * stride];
        }
      });
      const { roesser } = JSON.parse(
        writeArrayTables(realizeArray(filter, { wordBits: 32, comparedBits: [] }), 'json'),
      );
      expectClose(impulseResponse(toRoesser(roesser)), expected, 1e-5);
    },
  );
});

test.each(['line', 'plane'] as const)('both optimisers find the same minimum for the %s example', (example) => {
  const filter = read(arrayExample(example));
  const { forms, converged } = optimiseArray(filter, 'bfgs');
  expect(converged).toBe(true);
  expect(forms['low-sensitivity'].sensitivity / leastOf(filter).sensitivity).toBeCloseTo(1, 6);
  expect(forms['low-sensitivity'].sensitivity).toBeLessThan(forms.scaled.sensitivity);
});

describe('refusals', () => {
  const firstOrder = (a: number[][]): ArrayFilter => ({
    model: 'roesser',
    orders: [1, 1],
    a,
    b: [1, 1],
    c: [1, 1],
    d: 0,
  });

  test.each<[object, RegExp]>([
    [{ ...FIRST_2D, orders: [2, 3] }, /"a".*5 rows of 5 numbers/],
    [{ ...FIRST_2D, weight: [[1]] }, /"weight"/],
    [{ ...FIRST_2D, b: [0, 0, 0, 0] }, /does not change along one of the axes/],
    [{ ...EXAMPLE_3D, denominators: [[2, 1], [1], [1]] }, /must start with 1/],
    [{ ...EXAMPLE_3D, denominators: [[1], [1, -1], [1]] }, /unstable/],
    [{ ...EXAMPLE_3D, numerator: [[[1]]], denominators: [[1, 0.5], [1], [1, 0.5]] }, /does not change along/],
    // Each axis alone is stable.
    [
      firstOrder([
        [0.6, 0.6],
        [0.6, 0.6],
      ]),
      /unstable/,
    ],
    [
      firstOrder([
        [0.99999, 1e-6],
        [0, 0.99999],
      ]),
      /rings for too long/,
    ],
  ])('case %# names its cause', (filter, message) => {
    expect(() => realizeArray(read(filter))).toThrow(message);
  });

  test('a form that rounding makes unstable is not exported', () => {
    const realized = realizeArray(
      firstOrder([
        [0.5, 0],
        [0.1, 0.997],
      ]),
      { wordBits: 8 },
    );
    expect(() => writeArrayTables(realized, 'c')).toThrow(
      /at 8 bits would be unstable\. Use the low-sensitivity form at 16 bits/,
    );
  });
});
