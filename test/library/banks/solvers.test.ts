import { describe, expect, test } from 'vitest';
import { solveEqualities } from '../../../src/tools/solvers/svd.ts';
import { loadConvexSolvers } from '../../../src/tools/solvers/convex.ts';
import { cosineQuadrature } from '../../../src/tools/solvers/quadrature.ts';
import { solveSdp } from '../../../src/tools/solvers/sdp.ts';
import { apply, dot, rowsOf } from '../../../src/numeric/vectors.ts';

const vector = (...values: number[]) => Float64Array.from(values);
const matrix = (...rows: number[][]) => rows.map((row) => Float64Array.from(row));
const closeTo = (values: number[], digits: number) => values.map((value) => expect.closeTo(value, digits));

describe('semidefinite programs', () => {
  test('the least t with t I − A ⪰ 0 is the largest eigenvalue, and X its projector', () => {
    const size = 9;
    // The second difference, whose eigenvectors are sines.
    const constant = rowsOf(size, size, (i, j) => (i === j ? -2 : Math.abs(i - j) === 1 ? 1 : 0));
    const solution = solveSdp(vector(1), [{ constant, coefficients: [rowsOf(size, size, (i, j) => +(i === j))] }]);
    expect(solution.status).toBe('optimal');
    expect(solution.value).toBeCloseTo(2 + 2 * Math.cos(Math.PI / 10), 5);
    expect(solution.multipliers[0]![4]![4]).toBeCloseTo(2 / 10, 5);
  });

  test('an unknown may be missing from one of several inequalities', () => {
    // x y ≥ 1 and x ≥ 2.
    const solution = solveSdp(vector(1, 1), [
      { constant: matrix([0, 1], [1, 0]), coefficients: [matrix([1, 0], [0, 0]), matrix([0, 0], [0, 1])] },
      { constant: matrix([-2]), coefficients: [matrix([1]), undefined] },
    ]);
    expect([...solution.y]).toEqual(closeTo([2, 0.5], 5));
    expect(solution.multipliers[1]![0]![0]).toBeCloseTo(0.75, 3);
  });

  test('the bounded-real lemma gives the peak gain of a filter', () => {
    const taps = [1, 0.8, -0.5, 0.3, 0.4, -0.7, 0.2, 0.1, -0.3];
    const order = taps.length - 1;
    // Over [input, states]: γ² u² + xᵀ P x − x'ᵀ P x' − y² ≥ 0, where the next state x' is [u, x] less its last entry.
    const pairs = [...Array(order).keys()].flatMap((i) => [...Array(i + 1).keys()].map((j) => [i, j] as const));
    const entry = (a: number, b: number, i: number, j: number) => +((a === i && b === j) || (a === j && b === i));
    const coefficients = [
      rowsOf(order + 1, order + 1, (a, b) => entry(a, b, 0, 0)),
      ...pairs.map(([i, j]) => rowsOf(order + 1, order + 1, (a, b) => entry(a, b, i + 1, j + 1) - entry(a, b, i, j))),
    ];
    const constant = rowsOf(order + 1, order + 1, (a, b) => -taps[a]! * taps[b]!);
    const { value, status } = solveSdp(vector(1, ...pairs.map(() => 0)), [{ constant, coefficients }]);
    const gains = Array.from({ length: 5001 }, (_, k) =>
      Math.hypot(
        ...[Math.cos, Math.sin].map((part) =>
          taps.reduce((sum, tap, n) => sum + tap * part((Math.PI * k * n) / 5000), 0),
        ),
      ),
    );
    expect(status).toBe('optimal');
    expect(Math.sqrt(value)).toBeCloseTo(Math.max(...gains), 4);
  });

  test('a problem without a solution says which way it fails', () => {
    const atLeast = (bound: number, sign: number) => ({ constant: matrix([-bound]), coefficients: [matrix([sign])] });
    expect(solveSdp(vector(1), [atLeast(1, 1), atLeast(1, -1)]).status).toBe('infeasible');
    expect(solveSdp(vector(-1), [atLeast(1, 1)]).status).toBe('unbounded');
  });
});

test('the library solvers find optima that are known in closed form', async () => {
  const solvers = await loadConvexSolvers();
  const within = { rows: matrix([1, 1], [1, -1]), lower: vector(2, -1), upper: vector(Infinity, 1) };
  expect([...solvers.linear(vector(2, 1), within)]).toEqual(closeTo([0.5, 1.5], 7));
  expect([...solvers.quadratic(vector(1, 2), vector(0, 0), within)]).toEqual(closeTo([4 / 3, 2 / 3], 5));
  const disc = { rows: matrix([0, 0], [1, 0], [0, 1]), offset: [1, 0, 0] };
  expect([...solvers.cone(vector(3, 4), [disc], 1e-9)]).toEqual(closeTo([-0.6, -0.8], 6));
  const outside = { rows: matrix([1, 0]), offset: [-2] };
  expect(() => solvers.cone(vector(3, 4), [disc, outside], 1e-9)).toThrow(/no solution/);
});

test('equalities are removed, even where one repeats another', () => {
  const rows = matrix([1, 1, 0, 0], [0, 0, 1, 0], [2, 2, 0, 0]);
  const { particular, freeDirections } = solveEqualities(rows, vector(2, 3, 4));
  expect([...particular]).toEqual(closeTo([1, 1, 3, 0], 12));
  const free = freeDirections();
  expect(free.map((direction) => dot(direction, direction))).toEqual(closeTo([1, 1], 12));
  for (const direction of free) expect([...apply(rows, direction)]).toEqual(closeTo([0, 0, 0], 12));
});

test('the quadrature is exact for the highest cosine', () => {
  const sum = cosineQuadrature(0.1, 3, 500).reduce((total, { at, weight }) => total + weight * Math.cos(500 * at), 0);
  expect(sum).toBeCloseTo((Math.sin(1500) - Math.sin(50)) / 500, 13);
});
