// Direct Carleman bilinearization, eq. 7 to 12: the baseline. It keeps x₀x₁ and x₁x₀ as two states.
import { refuseLargeModel } from './carleman.ts';
import { permutationCount, permutationsOf } from './indices.ts';
import { accumulate, statesIn, type Polynomial } from './polynomial.ts';
import { checkSystem, type AnalyticSystem, type BilinearModel, type SparseRows } from './system.ts';

/** Algorithm 1: the Taylor coefficients of one degree, each shared evenly among the orders of its factors. */
function kroneckerBlock(rates: readonly Polynomial[], degree: number, stateCount: number): SparseRows {
  return rates.map((terms) => {
    const row = new Map<number, number>();
    for (const [monomial, value] of terms) {
      if (monomial.length !== degree) continue;
      const factors = statesIn(monomial);
      for (const order of permutationsOf(factors)) {
        const column = order.reduce((high, digit) => high * stateCount + digit, 0);
        row.set(column, value / permutationCount(factors));
      }
    }
    return row;
  });
}

/** Eq. 9, Σ I ⊗ block ⊗ I, by sending each entry of the block to its places (section III-G). */
function spread(
  block: SparseRows,
  degree: number,
  copies: number,
  put: (...entry: [number, number, number]) => void,
): void {
  const size = block.length;
  for (let place = 0; place < copies; place++) {
    const inner = size ** (copies - place - 1);
    for (let high = 0; high < size ** place; high++) {
      block.forEach((entries, i) =>
        entries.forEach((value, j) => {
          for (let low = 0; low < inner; low++)
            put((high * size + i) * inner + low, (high * size ** degree + j) * inner + low, value);
        }),
      );
    }
  }
}

export function bilineariseDirectly(system: AnalyticSystem, order: number): BilinearModel {
  checkSystem(system, order);
  const stateCount = system.f.length;
  const blockStarts = [0];
  for (let p = 1; p <= order; p++) blockStarts.push(blockStarts[p - 1]! + stateCount ** p);
  const dimension = blockStarts[order]!;
  refuseLargeModel(dimension);

  const assemble = (rates: readonly Polynomial[], lowest: number, highest: number): SparseRows => {
    const rows = Array.from({ length: dimension }, () => new Map<number, number>());
    for (let degree = lowest; degree <= highest; degree++) {
      const block = kroneckerBlock(rates, degree, stateCount);
      // The constant terms of the first rows are b, and no part of G.
      for (let q = degree === 0 ? 2 : 1; degree + q - 1 <= highest; q++) {
        spread(block, degree, q, (row, column, value) =>
          accumulate(rows[blockStarts[q - 1]! + row]!, blockStarts[degree + q - 2]! + column, value),
        );
      }
    }
    return rows;
  };
  const c = new Float64Array(dimension);
  for (let p = 1; p <= order; p++)
    kroneckerBlock([system.output], p, stateCount)[0]!.forEach((value, j) => (c[blockStarts[p - 1]! + j] = value));
  return {
    f: assemble(system.f, 1, order),
    g: assemble(system.g, 0, order - 1),
    b: c.map((_, row) => system.g[row]?.get('') ?? 0),
    c,
    blockStarts,
  };
}
