/** A dense matrix, row by row. */
export type Rows = readonly Float64Array[];

export function vectorOf(length: number, entry: (i: number) => number): Float64Array {
  const vector = new Float64Array(length);
  for (let i = 0; i < length; i++) vector[i] = entry(i);
  return vector;
}

export function rowsOf(height: number, width: number, entry: (i: number, j: number) => number): Float64Array[] {
  return Array.from({ length: height }, (_, i) => vectorOf(width, (j) => entry(i, j)));
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i]! * b[i]!;
  return sum;
}

/** a + weight · b */
export function plus(a: Float64Array, b: Float64Array, weight: number = 1): Float64Array {
  const sum = new Float64Array(a.length);
  for (let i = 0; i < a.length; i++) sum[i] = a[i]! + weight * b[i]!;
  return sum;
}

/** sum += factor · other, in place. */
export function addScaled(sum: Float64Array, factor: number, other: Float64Array): Float64Array {
  for (let i = 0; i < sum.length; i++) sum[i]! += factor * other[i]!;
  return sum;
}

export function difference(a: Float64Array, b: Float64Array): Float64Array {
  return plus(a, b, -1);
}

/** A x */
export function apply(rows: Rows, x: Float64Array): Float64Array {
  return vectorOf(rows.length, (i) => dot(rows[i]!, x));
}

/** Aᵀ x: the rows, weighted and summed. */
export function combine(rows: Rows, weights: Float64Array): Float64Array {
  const sum = new Float64Array(rows[0]!.length);
  rows.forEach((row, i) => {
    const weight = weights[i]!;
    for (let j = 0; j < sum.length; j++) sum[j]! += weight * row[j]!;
  });
  return sum;
}

export function transposed(rows: Rows): Float64Array[] {
  return rowsOf(rows[0]!.length, rows.length, (i, j) => rows[j]![i]!);
}
