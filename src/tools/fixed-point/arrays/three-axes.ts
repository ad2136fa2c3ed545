// N(z1, z2, z3) / (D1 D2 D3) as a row f1(z1), a matrix H2(z2) and a column g3(z3). Equations are those of Hinamoto, Doi
// and Lu, "Realization of 3-D separable-denominator digital filters with low l2-sensitivity".
import { Matrix, SingularValueDecomposition } from 'ml-matrix';
import { companionMatrix, transformed, type StateSpace } from '../../solvers/state-space.ts';
import { allPoleCovariance, solveLyapunov } from '../../solvers/lyapunov.ts';
import { congruent, joinBlocks, tabulate } from '../../solvers/matrices.ts';
import { multiplyPolynomials } from '../../solvers/polynomial-product.ts';
import { oneAxisGramians, type Gramians } from '../structures/sensitivity.ts';
import type { ArrayFilterOf } from './description.ts';

/** H2 in state space, between the all-pole filters f1 and g3. */
export interface Separable extends StateSpace {
  /** D1 and D3, each starting with 1. */
  readonly outer: readonly [readonly number[], readonly number[]];
}

/** Eq. 2b, with H2 in the block observer form of eq. A.1 and A.2. Whichever polynomial is shorter is filled with zeros. */
export function decompose({ numerator, denominators }: ArrayFilterOf<'separable-denominator'>): Separable {
  const sizes = [numerator.length, numerator[0]!.length, numerator[0]![0]!.length];
  const [first, middle, third] = denominators.map((given, axis) =>
    Array.from({ length: Math.max(2, given.length, sizes[axis]!) }, (_, k) => given[k] ?? 0),
  ) as [number[], number[], number[]];
  const delta = (j: number): Matrix => tabulate(first.length, third.length, (i, k) => numerator[i]?.[j]?.[k] ?? 0);
  const order = middle.length - 1;
  const outputs = Matrix.eye(first.length);
  return {
    a: companionMatrix(middle).transpose().kroneckerProduct(outputs),
    b: joinBlocks(middle.slice(1).map((_, k) => [delta(order - k).sub(delta(0).mul(middle[order - k]!))])),
    c: tabulate(1, order, (_, k) => Number(k === order - 1)).kroneckerProduct(outputs),
    d: delta(0),
    orders: [order * first.length],
    outer: [first, third],
  };
}

/**
 * The parts of the model that its inputs reach (eq. A.3 and A.4), the smallest first. The paper gives no tolerance for
 * the rank, and none suits both coefficients printed with five digits and poles near z = 1. The basis is orthonormal,
 * since columns of the controllability matrix itself can be nearly dependent.
 */
export function controllableParts(model: Separable): Separable[] {
  const steps = [model.b];
  while (steps.length < model.a.rows) steps.push(model.a.mmul(steps.at(-1)!));
  const { diagonal, rightSingularVectors } = new SingularValueDecomposition(joinBlocks([steps]).transpose(), {
    computeLeftSingularVectors: false,
  });
  const ranks = [1e-4, 1e-6, 1e-8, 1e-10, 1e-12].map(
    (share) => diagonal.filter((value) => value > share * diagonal[0]!).length,
  );
  return [...new Set(ranks)]
    .filter((rank) => rank > 0)
    .map((rank) => {
      const basis = rightSingularVectors.subMatrix(0, model.a.rows - 1, 0, rank - 1);
      return { ...transformed(model, basis, basis.transpose()), orders: [rank] };
    });
}

/** Σ f1ᵀ f1 and Σ g3 g3ᵀ. The R of eq. 12a factorises, so the sums over two axes in eq. 14b come down to these. */
function outerCovariances({ outer }: Separable): [Matrix, Matrix] {
  return [allPoleCovariance(outer[0], outer[0].length), allPoleCovariance(outer[1], outer[1].length)];
}

/** K of eq. 18. */
export function separableReach(model: Separable): Matrix {
  return solveLyapunov(model.a, congruent(model.b, outerCovariances(model)[1]));
}

export function separableSight(model: Separable): Matrix {
  return solveLyapunov(model.a.transpose(), congruent(model.c.transpose(), outerCovariances(model)[0]));
}

/** Those of J in eq. 16b, the part of the sensitivity that coordinates can change. */
export function separableGramians(model: Separable): Gramians {
  const [first, third] = outerCovariances(model);
  const [reach, sight] = [separableReach(model), separableSight(model)];
  return {
    ...oneAxisGramians(model.a, reach, sight),
    toB: Matrix.mul(sight, third.trace()),
    toC: Matrix.mul(reach, first.trace()),
  };
}

/** The sensitivities to Δ0, D1 and D3: the traces of N_Δ0, W1 and K3 in eq. 14a. */
export function fixedSensitivities(model: Separable): { toD: number; toFirst: number; toThird: number } {
  const { b, c, d, outer } = model;
  const [first, third] = outerCovariances(model);
  // The derivative by any coefficient of a denominator is a delayed −H / D.
  const toDenominator = (denominator: readonly number[], covariance: Matrix): number =>
    (denominator.length - 1) *
    allPoleCovariance(multiplyPolynomials(denominator, denominator), denominator.length).dot(covariance);
  return {
    toD: first.trace() * third.trace(),
    toFirst: toDenominator(outer[0], congruent(c, separableReach(model)).add(congruent(d, third))),
    toThird: toDenominator(
      outer[1],
      congruent(b.transpose(), separableSight(model)).add(congruent(d.transpose(), first)),
    ),
  };
}

/** g3 in companion form (eq. 5): one input, and an output for each delay of it through 1 / D. f1 is the transpose. */
function delayColumn(denominator: readonly number[]): Omit<StateSpace, 'orders'> {
  const a = companionMatrix(denominator);
  const order = a.rows;
  return {
    a,
    b: tabulate(order, 1, (i) => Number(i === order - 1)),
    c: tabulate(order + 1, order, (i, j) => (i === 0 ? a.get(order - 1, j) : Number(i + j === order))),
    d: Matrix.eye(order + 1, 1),
  };
}

/** The three factors as one Roesser model with three axes (eq. 6a). */
export function assemble({ a, b, c, d, outer }: Separable): StateSpace {
  const [row, column] = [delayColumn(outer[0]), delayColumn(outer[1])];
  const [a1, b1, c1, d1] = [row.a.transpose(), row.c.transpose(), row.b.transpose(), row.d.transpose()];
  const [n1, p, n3] = [a1.rows, a.rows, column.a.rows];
  return {
    a: joinBlocks([
      [a1, b1.mmul(c), b1.mmul(d).mmul(column.c)],
      [Matrix.zeros(p, n1), a, b.mmul(column.c)],
      [Matrix.zeros(n3, n1 + p), column.a],
    ]),
    b: joinBlocks([[b1.mmul(d).mmul(column.d)], [b.mmul(column.d)], [column.b]]),
    c: joinBlocks([[c1, d1.mmul(c), d1.mmul(d).mmul(column.c)]]),
    d: d1.mmul(d).mmul(column.d),
    orders: [n1, p, n3],
  };
}
