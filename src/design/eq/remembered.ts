/**
 * For work on an input that never changes. While a target is dragged the correction is worked out anew in every frame, and
 * what follows from the measurements alone need not be.
 */
export function remembered<Input extends object, Result>(work: (input: Input) => Result): (input: Input) => Result {
  const known = new WeakMap<Input, Result>();
  return (input) => {
    if (!known.has(input)) known.set(input, work(input));
    return known.get(input)!;
  };
}
