// The adaptive Gram-Schmidt orthogonalizer of x, x², …, x^L, (32) to (36).

const FORGETTING = 0.99;
const FIRST_POWER = 10;
const POWER_FLOOR = 1e-5;

export interface Orthogonalizer {
  /** Writes v₁ … v_L for the next sample. */
  next(input: number, v: Float64Array): void;
  /** The p for which Σ pₗ xˡ equals Σ wₗ vₗ at the latest sample. */
  direct(w: Float64Array): Float64Array;
}

/** With a step of 0 it gives the plain powers. */
export function orthogonalizer(degree: number, stepSize: number): Orthogonalizer {
  const [used, coming] = [new Float64Array(degree * degree), new Float64Array(degree * degree)];
  const powers = new Float64Array(degree).fill(FIRST_POWER);
  return {
    next(input, v) {
      used.set(coming);
      for (let l = 0, power = input; l < degree; l++, power *= input) {
        let left = power;
        for (let j = 0; j < l; j++) {
          left -= used[j * degree + l]! * v[j]!;
          coming[j * degree + l]! += (stepSize * left * v[j]!) / (POWER_FLOOR + powers[j]!);
        }
        v[l] = left;
        powers[l] = FORGETTING * powers[l]! + (1 - FORGETTING) * left * left;
      }
    },
    direct(w) {
      const p = w.slice();
      for (let j = degree - 2; j >= 0; j--) for (let l = j + 1; l < degree; l++) p[j]! -= used[j * degree + l]! * p[l]!;
      return p;
    },
  };
}
