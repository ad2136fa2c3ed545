export function multiplyPolynomials(p: readonly number[], q: readonly number[]): number[] {
  return Array.from({ length: p.length + q.length - 1 }, (_, n) =>
    p.reduce((sum, value, i) => sum + value * (q[n - i] ?? 0), 0),
  );
}
