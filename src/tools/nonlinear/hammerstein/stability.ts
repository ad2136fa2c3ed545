// The Lyapunov step limit, (46), (50) and (51). It is tried several times for each sample, so nothing is allocated.

/** Overwrites the last column of the rows [M b] with M⁻¹ b, by Gauss-Jordan elimination with partial pivoting. */
function eliminate(rows: Float64Array[]): void {
  const size = rows.length;
  for (let i = 0; i < size; i++) {
    let largest = i;
    for (let k = i + 1; k < size; k++) if (Math.abs(rows[k]![i]!) > Math.abs(rows[largest]![i]!)) largest = k;
    const pivot = rows[largest]!;
    rows[largest] = rows[i]!;
    rows[i] = pivot;
    for (let j = size; j >= i; j--) pivot[j]! /= pivot[i]!;
    for (const row of rows) if (row !== pivot) for (let j = size; j >= i; j--) row[j]! -= row[i]! * pivot[j]!;
  }
}

/**
 * Writes the Q of Q − AᵀQA = I, row by row, where A is the companion matrix of 1 + a₁ z⁻¹ + … + a_N z⁻ᴺ. There each
 * entry follows from the next on its diagonal and from the first row, which leaves N unknowns of the N² in (51).
 */
export function companionLyapunov(order: number): (a: ArrayLike<number>, q: Float64Array) => void {
  const rows = Array.from({ length: order }, () => new Float64Array(order + 1));
  const first = (j: number): number => (j < order ? rows[j]![order]! : 0);
  return (a, q) => {
    for (let j = 0; j < order; j++) {
      const row = rows[j]!.fill(0);
      row[j] = 1;
      for (let k = 0; j + k < order; k++) {
        row[0]! -= a[k]! * a[j + k]!;
        if (j + k + 1 < order) row[j + k + 1]! += a[k]!;
        if (k + 1 < order) row[k + 1]! += a[j + k]!;
      }
      if (j === 0) row[order] = order;
    }
    eliminate(rows);
    for (let i = order - 1; i >= 0; i--) {
      for (let j = order - 1; j >= i; j--) {
        const next = j + 1 < order ? q[(i + 1) * order + j + 1]! : 0;
        q[i * order + j] = q[j * order + i] =
          (i === j ? 1 : 0) + next + a[i]! * a[j]! * first(0) - a[i]! * first(j + 1) - a[j]! * first(i + 1);
      }
    }
  };
}

/**
 * Accepts a denominator, and moves on to it, if its Q lies within 1 of the last accepted one's. That was at least I,
 * so the new one is positive definite and the poles are stable, even while they move. It starts from a = 0.
 */
export function poleGuard(order: number): (a: ArrayLike<number>) => boolean {
  const solve = companionLyapunov(order);
  const [accepted, tried] = [new Float64Array(order * order), new Float64Array(order * order)];
  solve(new Float64Array(order), accepted);
  return (a) => {
    solve(a, tried);
    let distance = 0;
    for (let i = 0; i < tried.length; i++) distance += (tried[i]! - accepted[i]!) ** 2;
    if (distance < 1) accepted.set(tried);
    return distance < 1;
  };
}
