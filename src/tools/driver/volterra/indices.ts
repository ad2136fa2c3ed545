// Rising tuples k₁ ≤ … ≤ kₚ in lexicographic order. They index both the monomials and the triangular kernels.

/** How many rising tuples of this length there are over `size` values. */
export function tupleCount(size: number, length: number): number {
  let count = 1;
  for (let k = 1; k <= length; k++) count = (count * (size + k - 1)) / k;
  return count;
}

/** Of all lengths from 1 to `order`: the states of a bilinear model, or the coefficients of a Volterra filter. */
export function countUpTo(size: number, order: number): number {
  return tupleCount(size + 1, order) - 1;
}

/** The tuple is reused from one call to the next. */
export function forEachTuple(
  size: number,
  length: number,
  visit: (tuple: readonly number[], position: number) => void,
): void {
  const tuple = new Array<number>(length).fill(0);
  for (let position = 0; ; position++) {
    visit(tuple, position);
    const last = tuple.findLastIndex((value) => value < size - 1);
    if (last < 0) return;
    tuple.fill(tuple[last]! + 1, last);
  }
}

/** Where a tuple stands once it is sorted. It is sorted in place. */
export function positionOf(size: number, tuple: number[]): number {
  const { length } = tuple;
  for (let i = 1; i < length; i++) {
    for (let j = i; j > 0 && tuple[j - 1]! > tuple[j]!; j--) [tuple[j - 1], tuple[j]] = [tuple[j]!, tuple[j - 1]!];
  }
  let later = 0;
  for (let i = 0; i < length; i++) later += tupleCount(size - 1 - tuple[i]!, length - i);
  return tupleCount(size, length) - 1 - later;
}

/** The product of the factorials of how often each value occurs in a rising tuple. */
export function repetitionsOf(tuple: readonly number[]): number {
  let result = 1;
  for (let i = 1, run = 1; i < tuple.length; i++) result *= run = tuple[i] === tuple[i - 1] ? run + 1 : 1;
  return result;
}

/** The distinct orders of a rising tuple: the paper's σ. */
export function permutationCount(tuple: readonly number[]): number {
  return tuple.reduce((factorial, _, i) => factorial * (i + 1), 1) / repetitionsOf(tuple);
}

export function permutationsOf<Item>(items: readonly Item[]): Item[][] {
  if (items.length <= 1) return [[...items]];
  return items.flatMap((item, i) => permutationsOf(items.toSpliced(i, 1)).map((rest) => [item, ...rest]));
}
