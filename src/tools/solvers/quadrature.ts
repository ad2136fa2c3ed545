/** Gauss-Legendre nodes and weights that integrate cos(kω) to full precision for every k up to `highest`. */
export function cosineQuadrature(from: number, to: number, highest: number): { at: number; weight: number }[] {
  const half = (to - from) / 2;
  const count = Math.ceil(0.55 * highest * half) + 30;
  return Array.from({ length: count }, (_, i) => {
    let x = Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let step = 0; step < 5; step++) {
      const [before, value] = legendre(x, count + 1).subarray(-2);
      slope = (count * (x * value! - before!)) / (x * x - 1);
      x -= value! / slope;
    }
    return { at: from + half * (1 + x), weight: (2 * half) / ((1 - x * x) * slope * slope) };
  });
}

/** The first `count` Legendre polynomials at x. */
export function legendre(x: number, count: number): Float64Array {
  const values = new Float64Array(count).fill(1);
  for (let n = 1; n < count; n++) {
    values[n] = ((2 * n - 1) * x * values[n - 1]! - (n > 1 ? (n - 1) * values[n - 2]! : 0)) / n;
  }
  return values;
}
