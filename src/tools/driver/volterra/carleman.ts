// Non-redundant Carleman bilinearization: eq. 15 to 22 and Table VII.
import { EvenroomError } from '../../../errors.ts';
import { countUpTo } from './indices.ts';
import { accumulate, merged, type Monomial, type Polynomial } from './polynomial.ts';
import { checkSystem, monomialsUpTo, type AnalyticSystem, type BilinearModel } from './system.ts';

const MOST_STATES = 200_000;

export function refuseLargeModel(dimension: number): void {
  if (dimension > MOST_STATES)
    throw new EvenroomError('too-large', `The bilinear model would have ${dimension} states. Lower its order.`);
}

/** The rate of each monomial from those of its two halves, by the product rule (eq. 18). */
function ratesOf(first: readonly Polynomial[], basis: readonly Monomial[], degree: number): Polynomial[] {
  const rates = new Map<Monomial, Polynomial>();
  basis.forEach((monomial, row) => {
    const terms = new Map<Monomial, number>();
    const addShifted = (rate: Polynomial, by: Monomial): void =>
      rate.forEach((value, term) => term.length + by.length <= degree && accumulate(terms, merged(term, by), value));
    const half = monomial.length >> 1;
    const [left, right] = [monomial.slice(0, half), monomial.slice(half)];
    addShifted(half === 0 ? first[row]! : rates.get(right)!, left);
    if (half > 0) addShifted(rates.get(left)!, right);
    rates.set(monomial, terms);
  });
  return [...rates.values()];
}

/** Its states are the system's, followed by their products up to `order`, each product once. */
export function bilinearise(system: AnalyticSystem, order: number): BilinearModel {
  checkSystem(system, order);
  const stateCount = system.f.length;
  refuseLargeModel(countUpTo(stateCount, order));
  const basis = monomialsUpTo(stateCount, order);
  const columns = new Map(basis.map((monomial, column) => [monomial, column]));
  const byColumn = (terms: Polynomial, row: number, lowest: number): Map<number, number> => {
    const entries = new Map<number, number>();
    const leastDegree = Math.max(1, basis[row]!.length + lowest);
    terms.forEach((value, monomial) => monomial.length >= leastDegree && entries.set(columns.get(monomial)!, value));
    return entries;
  };
  // The input counts as one degree, so G stops one short. Its constant terms are b.
  const driven = ratesOf(system.g, basis, order - 1);
  return {
    f: ratesOf(system.f, basis, order).map((terms, row) => byColumn(terms, row, 0)),
    g: driven.map((terms, row) => byColumn(terms, row, -1)),
    b: Float64Array.from(driven, (terms) => terms.get('') ?? 0),
    c: Float64Array.from(basis, (monomial) => system.output.get(monomial) ?? 0),
    blockStarts: Array.from({ length: order + 1 }, (_, degree) => countUpTo(stateCount, degree)),
  };
}
