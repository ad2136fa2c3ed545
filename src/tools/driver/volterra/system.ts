// Burt and Goulart, "Efficient Computation of Bilinear Approximations and Volterra Models of Nonlinear Systems" (2018).
// The numbers of equations and tables in this folder are that paper's.
import { badOption } from '../../../errors.ts';
import { forEachTuple } from './indices.ts';
import {
  constant,
  evaluated,
  monomialOf,
  product,
  scaled,
  state,
  sum,
  type Monomial,
  type Polynomial,
} from './polynomial.ts';

/** x′ = f(x) + g(x) u and y = output(x), as Taylor polynomials about the state of rest: eq. 13. */
export interface AnalyticSystem {
  readonly f: readonly Polynomial[];
  readonly g: readonly Polynomial[];
  readonly output: Polynomial;
}

/** Each row holds its entries by column. Those left out are zero. */
export type SparseRows = readonly ReadonlyMap<number, number>[];

/** v′ = F v + G v u + b u and y = cᵀv. Its Volterra kernels are its system's, up to its order. */
export interface BilinearModel {
  readonly f: SparseRows;
  readonly g: SparseRows;
  readonly b: Float64Array;
  readonly c: Float64Array;
  /** Where the states of each degree begin, and last the dimension. F has no entry left of these blocks. */
  readonly blockStarts: readonly number[];
}

export function orderOf({ blockStarts }: BilinearModel): number {
  return blockStarts.length - 1;
}

function mapSystem({ f, g, output }: AnalyticSystem, change: (terms: Polynomial) => Polynomial): AnalyticSystem {
  return { f: f.map(change), g: g.map(change), output: change(output) };
}

/** The numerical step after an expansion with literals, which alone is repeated for each set of parameters. */
export function withLiterals(system: AnalyticSystem, values: readonly number[]): AnalyticSystem {
  return mapSystem(system, (terms) => evaluated(terms, values));
}

/** By degree and then lexicographically, from degree 1. */
export function monomialsUpTo(stateCount: number, degree: number): Monomial[] {
  const monomials: Monomial[] = [];
  for (let p = 1; p <= degree; p++) forEachTuple(stateCount, p, (tuple) => monomials.push(monomialOf(tuple)));
  return monomials;
}

/** The dense form, which the sparse one is measured against: every coefficient is stored, and so is worked on. */
export function withZeros(system: AnalyticSystem, degree: number): AnalyticSystem {
  const zeros = new Map(['', ...monomialsUpTo(system.f.length, degree)].map((monomial) => [monomial, 0]));
  return mapSystem(system, (terms) => sum(zeros, terms));
}

export function checkSystem({ f, g, output }: AnalyticSystem, order: number): void {
  const refuse = (message: string): never => {
    throw badOption(message);
  };
  if (!Number.isInteger(order) || order < 1) refuse(`The order is ${order}. Give a whole number from 1.`);
  if (f.length === 0 || f.length !== g.length) refuse('Give f and g one entry each for every state.');
  const states = new Set(monomialsUpTo(f.length, 1));
  for (const [monomial, value] of [...f, ...g, output].flatMap((terms) => [...terms])) {
    if (!Number.isFinite(value) || [...monomial].some((factor) => !states.has(factor)))
      refuse('The system has an unknown state, or a literal or coefficient without a value. Give each a number.');
  }
  if ([...f, output].some((terms) => terms.get('')))
    refuse('The system moves without an input. Shift its states so that f and the output are zero at rest.');
}

/** The states of `source` are numbered after the system's own, and its output is the system's input. */
function drivenBy(system: AnalyticSystem, source: AnalyticSystem): AnalyticSystem {
  return {
    f: [...system.f.map((terms, i) => sum(terms, product(Infinity, system.g[i]!, source.output))), ...source.f],
    g: [...system.g.map(() => new Map()), ...source.g],
    output: system.output,
  };
}

/** With an integrator before its input, as a zero-order hold needs (section V-C). That makes F singular. */
export function afterIntegrator(system: AnalyticSystem): AnalyticSystem {
  return drivenBy(system, { f: [new Map()], g: [constant(1)], output: state(system.f.length) });
}

/** A Butterworth low-pass of even order, in sections of two states from number `first` on. */
function lowPass(first: number, order: number, cornerHz: number): AnalyticSystem {
  const rate = 2 * Math.PI * cornerHz;
  const f = Array.from({ length: order / 2 }, (_, k) => {
    const [level, slope] = [first + 2 * k, first + 2 * k + 1];
    const damping = 2 * Math.sin(((2 * k + 1) * Math.PI) / (2 * order));
    const feed = k > 0 ? [state(level - 2)] : [];
    return [state(slope, rate), scaled(sum(state(level, -1), state(slope, -damping), ...feed), rate)];
  }).flat();
  return { f, g: f.map((_, i) => (i === 1 ? constant(rate) : new Map())), output: state(first + order - 2) };
}

/** Between a reconstruction filter and a like filter against aliasing: figure 1, setup B. */
export function betweenLowPasses(system: AnalyticSystem, sections: number, cornerHz: number): AnalyticSystem {
  const fed = drivenBy(system, lowPass(system.f.length, 2 * sections, cornerHz));
  const after = lowPass(fed.f.length, 2 * sections, cornerHz);
  return {
    f: [...fed.f, ...after.f.map((terms, i) => sum(terms, product(Infinity, after.g[i]!, fed.output)))],
    g: [...fed.g, ...after.g.map(() => new Map())],
    output: after.output,
  };
}
