// The frequencies at which bands are fitted, and spectra on them.
import { vectorOf } from '../../numeric/vectors.ts';
import { emptySpectrum, type Spectrum } from '../../signal/fft.ts';
import { BINS_HZ, RATE_HZ, SIZE } from './grid.ts';
import { SUPPORT_HZ } from './options.ts';

/** Every second bin of the taps' grid. Time then repeats after 0.77 s, by when the bass of a room has died away. */
export const BIN_HZ = 2 * BINS_HZ[1]!;
export const SAMPLES = SIZE / 2;
export const SAMPLE_SECONDS = 1 / RATE_HZ;
export const HEARD_BINS = Math.ceil((1.25 * SUPPORT_HZ[1]) / BIN_HZ);
/** Above what is heard only the ceilings count, and fewer bins do. They reach well past where those level off. */
const SKIRT = { bins: 48, toHz: 2.4 * SUPPORT_HZ[1] };
export const BINS = HEARD_BINS + SKIRT.bins;
export const GRID_HZ = vectorOf(BINS, (bin) =>
  bin <= HEARD_BINS
    ? bin * BIN_HZ
    : SKIRT.toHz - ((BINS - 1 - bin) * (SKIRT.toHz - HEARD_BINS * BIN_HZ)) / (SKIRT.bins - 1),
);
/** From the taps' grid, and 0 above what is heard. */
export const onGrid = (values: Float64Array): Float64Array =>
  vectorOf(BINS, (bin) => (bin < HEARD_BINS ? values[2 * bin]! : 0));

/** The real parts on the grid, and then the imaginary ones. */
export type Packed = Float64Array;

export const silence = (): Packed => new Float64Array(2 * BINS);

export function packed({ re, im }: Spectrum): Packed {
  const both = silence();
  both.set(re.subarray(0, BINS));
  both.set(im.subarray(0, BINS), BINS);
  return both;
}

/** From the taps' grid. */
export const coarse = ({ re, im }: Spectrum): Packed => packed({ re: onGrid(re), im: onGrid(im) });

/** What is heard of it, for a transform of `SAMPLES` points. */
export function unpacked(both: Packed): Spectrum {
  const spectrum = emptySpectrum(SAMPLES);
  spectrum.re.set(both.subarray(0, HEARD_BINS));
  spectrum.im.set(both.subarray(BINS, BINS + HEARD_BINS));
  return spectrum;
}

/** sum += a · b, or with `sign` −1 the conjugate of a times b. */
export function addProduct(sum: Packed, a: Packed, b: Packed, sign: 1 | -1 = 1): Packed {
  for (let re = 0, im = BINS; re < BINS; re++, im++) {
    const aIm = sign * a[im]!;
    sum[re]! += a[re]! * b[re]! - aIm * b[im]!;
    sum[im]! += a[re]! * b[im]! + aIm * b[re]!;
  }
  return sum;
}

export const product = (a: Packed, b: Packed, sign: 1 | -1 = 1): Packed => addProduct(silence(), a, b, sign);
