// In double precision, on the lower triangle of a row-major matrix.
import { Numbers } from './error-surface';

function dot(a: Numbers, aStart: i32, b: Numbers, bStart: i32, length: i32): f64 {
  const aFirst = changetype<usize>(a) + ((<usize>aStart) << 3);
  const bFirst = changetype<usize>(b) + ((<usize>bStart) << 3);
  let pair = f64x2.splat(0);
  for (let offset: usize = 0; offset < <usize>((length & ~1) << 3); offset += 16) {
    pair = f64x2.add(pair, f64x2.mul(v128.load(aFirst + offset), v128.load(bFirst + offset)));
  }
  const last = length & 1 ? a[aStart + length - 1] * b[bStart + length - 1] : 0;
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1) + last;
}

/** Overwrites the matrix with L, where L Lᵀ is the matrix, but with its diagonal inverted. False if it is not positive definite. */
export function factorise(matrix: Numbers, size: i32): bool {
  for (let j = 0; j < size; j++) {
    const pivot = matrix[j * size + j] - inline.always(dot(matrix, j * size, matrix, j * size, j));
    if (!(pivot > 0)) return false;
    const inverse = (matrix[j * size + j] = 1 / Math.sqrt(pivot));
    for (let i = j + 1; i < size; i++) {
      matrix[i * size + j] =
        inverse * (matrix[i * size + j] - inline.always(dot(matrix, i * size, matrix, j * size, j)));
    }
  }
  return true;
}

/** Overwrites b with L⁻¹ b, and returns its squared length, which is bᵀ (L Lᵀ)⁻¹ b. */
export function solveLower(factor: Numbers, size: i32, b: Numbers): f64 {
  for (let i = 0; i < size; i++) b[i] = factor[i * size + i] * (b[i] - inline.always(dot(factor, i * size, b, 0, i)));
  return dot(b, 0, b, 0, size);
}

/** Overwrites b with (L Lᵀ)⁻¹ b. */
export function solve(factor: Numbers, size: i32, b: Numbers): void {
  solveLower(factor, size, b);
  for (let i = size - 1; i >= 0; i--) {
    const value = (b[i] *= factor[i * size + i]);
    for (let k = 0; k < i; k++) b[k] -= factor[i * size + k] * value;
  }
}
