// Small complex matrices, one for each bin. An entry is a whole spectrum, so every loop runs along the bins.
import { emptySpectrum, sizeOf, type Spectrum } from '../../../signal/fft.ts';

export type BinVector = readonly Spectrum[];
export type BinMatrix = readonly BinVector[];

export function copyOf({ re, im }: Spectrum): Spectrum {
  return { re: re.slice(), im: im.slice() };
}

/** Adds `factor · a · b` to `sum`. */
export function addProduct(sum: Spectrum, a: Spectrum, b: Spectrum, factor: number = 1): void {
  const [{ re, im }, { re: aRe, im: aIm }, { re: bRe, im: bIm }] = [sum, a, b];
  for (let bin = 0; bin < re.length; bin++) {
    re[bin]! += factor * (aRe[bin]! * bRe[bin]! - aIm[bin]! * bIm[bin]!);
    im[bin]! += factor * (aRe[bin]! * bIm[bin]! + aIm[bin]! * bRe[bin]!);
  }
}

/** Adds `factor · conj(a) · b` to `sum`. */
export function addConjugateProduct(sum: Spectrum, a: Spectrum, b: Spectrum, factor: number = 1): void {
  const [{ re, im }, { re: aRe, im: aIm }, { re: bRe, im: bIm }] = [sum, a, b];
  for (let bin = 0; bin < re.length; bin++) {
    re[bin]! += factor * (aRe[bin]! * bRe[bin]! + aIm[bin]! * bIm[bin]!);
    im[bin]! += factor * (aRe[bin]! * bIm[bin]! - aIm[bin]! * bRe[bin]!);
  }
}

/** Adds `factor · a` to `sum`, and returns that. */
export function addScaled(sum: Spectrum, { re, im }: Spectrum, factor: number = 1): Spectrum {
  const { re: sumRe, im: sumIm } = sum;
  for (let bin = 0; bin < re.length; bin++) {
    sumRe[bin]! += factor * re[bin]!;
    sumIm[bin]! += factor * im[bin]!;
  }
  return sum;
}

export function cleared(spectrum: Spectrum): Spectrum {
  spectrum.re.fill(0);
  spectrum.im.fill(0);
  return spectrum;
}

/** Multiplies each bin by a real factor, in place. */
export function scaleBins(spectrum: Spectrum, factors: Float64Array): Spectrum {
  const { re, im } = spectrum;
  for (let bin = 0; bin < re.length; bin++) {
    re[bin]! *= factors[bin]!;
    im[bin]! *= factors[bin]!;
  }
  return spectrum;
}

export function applyBins(matrix: BinMatrix, vector: BinVector): Spectrum[] {
  return matrix.map((row) => {
    const sum = emptySpectrum(sizeOf(vector[0]!));
    row.forEach((entry, k) => addProduct(sum, entry, vector[k]!));
    return sum;
  });
}

/** Gauss-Jordan elimination in place. The matrices are positive definite, so their pivots are real and in order. */
export function invertBins(matrix: Spectrum[][]): BinMatrix {
  const size = sizeOf(matrix[0]![0]!);
  matrix.forEach((pivotRow, p) => {
    const reciprocal = pivotRow[p]!.re.map((value) => 1 / value);
    pivotRow[p]!.re.fill(1);
    pivotRow[p]!.im.fill(0);
    for (const entry of pivotRow) scaleBins(entry, reciprocal);
    for (const row of matrix) {
      if (row === pivotRow) continue;
      const factor = row[p]!;
      row[p] = emptySpectrum(size);
      row.forEach((entry, k) => addProduct(entry, factor, pivotRow[k]!, -1));
    }
  });
  return matrix;
}

/** The mean around the whole circle of what is given from 0 Hz to Nyquist. Of a power, that is the signal's energy. */
export function circleMean(values: Float64Array): number {
  let sum = -(values[0]! + values.at(-1)!) / 2;
  for (let bin = 0; bin < values.length; bin++) sum += values[bin]!;
  return sum / (values.length - 1);
}
