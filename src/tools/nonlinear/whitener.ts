// A near solution of the normal equations of a long filter, for the price of a few transforms.
import { conjugate, fft, inverseFft, multiply, nextFastSize, powerOf, type Spectrum } from '../../signal/fft.ts';
import { faded } from '../../signal/window.ts';

/** Frequencies at which an input is weaker than this, against its mean, are not lifted to the rest. */
const FLOOR_SHARE = 1e-6;

/** The prediction error filter of the highest order, and its error's power. In place, as orders reach thousands. */
function levinson(correlation: Float64Array): { filter: Float64Array; power: number } {
  const filter = new Float64Array(correlation.length).with(0, 1);
  let power = correlation[0]!;
  for (let order = 1; order < filter.length; order++) {
    let sum = 0;
    for (let i = 0; i < order; i++) sum += filter[i]! * correlation[order - i]!;
    const reflection = -sum / power;
    for (let i = 0, j = order; i <= j; i++, j--) {
      const early = filter[i]!;
      const late = filter[j]!;
      filter[i] = early + reflection * late;
      filter[j] = late + reflection * early;
    }
    power *= 1 - reflection * reflection;
  }
  return { filter, power };
}

/**
 * Multiplies by the inverse of an input's Toeplitz correlation matrix. By the Gohberg-Semencul formula that is
 * (A Aᵀ − B Bᵀ) / power, where A convolves with the prediction error filter and B with its reverse.
 */
export function whitener(input: Float64Array, tapCount: number): (taps: Float64Array) => Float64Array {
  const edge = input.length >> 4;
  const spectrum = fft(faded(input, edge, edge), nextFastSize(input.length + tapCount));
  const correlation = inverseFft({ re: powerOf(spectrum), im: spectrum.im.fill(0) }).subarray(0, tapCount);
  if (!(correlation[0]! > 0)) return () => new Float64Array(tapCount);
  const { filter, power } = levinson(correlation.with(0, (1 + FLOOR_SHARE) * correlation[0]!));

  const size = nextFastSize(2 * tapCount);
  const factors = [filter, filter.map((_, i) => filter[tapCount - i] ?? 0)].map((own) => fft(own, size));
  const through = (signal: Spectrum, factor: Spectrum): Float64Array =>
    inverseFft(multiply(signal, factor)).subarray(0, tapCount);
  return (taps) => {
    const given = fft(taps, size);
    const [a, b] = factors.map((factor) => through(fft(through(given, conjugate(factor)), size), factor));
    return a!.map((value, i) => (value - b![i]!) / power);
  };
}
