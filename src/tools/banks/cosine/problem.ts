// The design problem (17), in the weights b of the prototype's cosines, (7).
import { columnsOf, singularVectors } from '../../solvers/svd.ts';
import { symmetricEigen, tabulate } from '../../solvers/matrices.ts';
import { cosineQuadrature } from '../../solvers/quadrature.ts';
import { apply, combine, dot, vectorOf, type Rows } from '../../../numeric/vectors.ts';

/** Each weight holds from its edge to the next one, and the last up to the Nyquist frequency. */
export interface Stopband {
  readonly edges: readonly number[];
  readonly weights: readonly number[];
}

export interface PrototypeProblem {
  readonly bandCount: number;
  /** Of the constraints (14): 0, 2M, 4M and so on. */
  readonly lags: readonly number[];
  /** The eigenvectors of Q. */
  readonly axes: Rows;
  /** Its eigenvalues, rising. */
  readonly energies: Float64Array;
}

/** Eigenvalues below this have lost digits in Q, and are found again from its root. */
const FAINT_ENERGY = 1e-4;
/** Rounding in the root hides anything below this. */
const LEAST_ENERGY = 1e-28;

export function prototypeProblem(bandCount: number, order: number, { edges, weights }: Stopband): PrototypeProblem {
  // Where 2M divides the order, the last constraint only says that the end taps are zero. It would leave the relaxation
  // without an interior, so those taps are left out.
  const halfOrder = order / 2 - (order % (2 * bandCount) === 0 ? 1 : 0);
  const size = halfOrder + 1;
  const spans = edges.map((edge, i) => ({
    from: Math.PI * edge,
    to: Math.PI * (edges[i + 1] ?? 1),
    weight: weights[i]! / Math.PI,
  }));
  const integrals = vectorOf(2 * size, (k) =>
    spans.reduce(
      (sum, { from, to, weight }) => sum + weight * (k === 0 ? to - from : (Math.sin(k * to) - Math.sin(k * from)) / k),
      0,
    ),
  );
  const q = tabulate(size, size, (i, j) => (integrals[i + j]! + integrals[Math.abs(i - j)]!) / 2);
  const eigen = symmetricEigen(q);
  const axes = columnsOf(eigen.vectors);
  const energies = Float64Array.from(eigen.values);

  const faint = axes.filter((_, i) => energies[i]! < FAINT_ENERGY * energies.at(-1)!);
  if (faint.length > 0) {
    const root = spans.flatMap(({ from, to, weight }) =>
      cosineQuadrature(from, to, 2 * halfOrder).map((node) => {
        const gain = Math.sqrt(weight * node.weight);
        return apply(
          faint,
          vectorOf(size, (n) => gain * Math.cos(n * node.at)),
        );
      }),
    );
    while (root.length < faint.length) root.push(new Float64Array(faint.length));
    const { values, right } = singularVectors(root);
    right.toReversed().forEach((mixture, i) => {
      axes[i] = combine(faint, mixture);
      energies[i] = Math.max(LEAST_ENERGY, values.at(-1 - i)! ** 2);
    });
  }
  const lags = Array.from({ length: Math.floor(halfOrder / bandCount) + 1 }, (_, i) => 2 * bandCount * i);
  return { bandCount, lags, axes, energies };
}

/** Mₖ b, with the matrix below (12). */
export function lagProduct(b: Float64Array, lag: number): Float64Array {
  return vectorOf(b.length, (i) => ((b[lag - i] ?? 0) + (b[i + lag] ?? 0) + (lag > 0 ? (b[i - lag] ?? 0) : 0)) / 2);
}

/** The right side of (14). */
export function constraintAims({ bandCount, lags }: PrototypeProblem): Float64Array {
  return vectorOf(lags.length, (i) => (i === 0 ? 1 / (2 * bandCount) : 0));
}

export function constraintMisses(problem: PrototypeProblem, b: Float64Array): Float64Array {
  return constraintAims(problem).map((aim, i) => dot(b, lagProduct(b, problem.lags[i]!)) - aim);
}

/** (15) */
export function stopbandEnergy({ axes, energies }: PrototypeProblem, b: Float64Array): number {
  return apply(axes, b).reduce((sum, part, i) => sum + energies[i]! * part * part, 0);
}

export function withUnitDcGain(b: Float64Array): Float64Array {
  const gain = b.reduce((sum, value) => sum + value);
  return b.map((value) => value / gain);
}

export function tapsOf(b: Float64Array, order: number): Float64Array {
  return vectorOf(order + 1, (n) => (n === order / 2 ? b[0]! : (b[Math.abs(n - order / 2)] ?? 0) / 2));
}
