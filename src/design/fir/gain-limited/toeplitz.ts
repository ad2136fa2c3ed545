// The normal equations in the taps are block Toeplitz. They are solved by conjugate gradients, with every product
// taken by FFT, so the time grows as taps · log(taps) and no matrix of taps by taps is ever formed.
import { fft, inverseFft, nextFastSize, sizeOf, type Spectrum } from '../../../signal/fft.ts';
import { applyBins, copyOf, invertBins, type BinMatrix } from './bins.ts';

/** The taps of each loudspeaker. */
export type Filters = Float64Array[];

/** One Toeplitz block as a circulant of twice its size, and a smoothed copy that is certain to be positive. */
interface Block {
  readonly exact: Spectrum;
  readonly smooth: Spectrum;
}

export interface ToeplitzSystem {
  readonly exact: BinMatrix;
  readonly smooth: BinMatrix;
  /** The inverse of `smooth`. */
  readonly preconditioner: BinMatrix;
}

/** Parzen's lag window. Its transform is positive, and its skirts are steep enough for a subwoofer's roll-off. */
const lagWindow = (x: number): number => (x < 0.5 ? 1 - 6 * x * x * (1 - x) : 2 * (1 - x) ** 3);

function blockOf(spectrum: Spectrum, taps: number): Block {
  const lags = inverseFft(spectrum);
  const size = nextFastSize(2 * taps);
  const [exact, smooth] = [new Float64Array(size), new Float64Array(size)];
  for (let lag = 1 - taps; lag < taps; lag++) {
    const at = (lag + size) % size;
    exact[at] = lags[(lag + lags.length) % lags.length]!;
    smooth[at] = exact[at] * lagWindow(Math.abs(lag) / taps);
  }
  return { exact: fft(exact, size), smooth: fft(smooth, size) };
}

function systemOf(blocks: readonly (readonly Block[])[]): ToeplitzSystem {
  const smooth = blocks.map((row) => row.map((block) => block.smooth));
  return {
    exact: blocks.map((row) => row.map((block) => block.exact)),
    smooth,
    preconditioner: invertBins(smooth.map((row) => row.map(copyOf))),
  };
}

export function toeplitzSystem(gram: BinMatrix, taps: number): ToeplitzSystem {
  return systemOf(gram.map((row) => row.map((entry) => blockOf(entry, taps))));
}

/** With a cost added on each filter's squared gain, which may be given on a grid of any density. */
export function withPenalty(system: ToeplitzSystem, penalties: readonly Float64Array[], taps: number): ToeplitzSystem {
  const sum = (a: Spectrum, b: Spectrum): Spectrum => ({ re: a.re.map((value, bin) => value + b.re[bin]!), im: a.im });
  return systemOf(
    system.exact.map((row, a) =>
      row.map((exact, b) => {
        const smooth = system.smooth[a]![b]!;
        if (a !== b) return { exact, smooth };
        const added = blockOf({ re: penalties[a]!, im: new Float64Array(penalties[a]!.length) }, taps);
        return { exact: sum(exact, added.exact), smooth: sum(smooth, added.smooth) };
      }),
    ),
  );
}

export function firstTaps(spectrum: Spectrum, taps: number): Float64Array {
  return inverseFft(spectrum, new Float64Array(taps));
}

export function applyToFilters(matrix: BinMatrix, filters: Filters): Filters {
  const size = sizeOf(matrix[0]![0]!);
  const spectra = filters.map((taps) => fft(taps, size));
  return applyBins(matrix, spectra).map((spectrum) => firstTaps(spectrum, filters[0]!.length));
}

export function innerProduct(a: Filters, b: Filters): number {
  let sum = 0;
  a.forEach((taps, k) => {
    const other = b[k]!;
    for (let n = 0; n < taps.length; n++) sum += taps[n]! * other[n]!;
  });
  return sum;
}

export function plusScaled(a: Filters, factor: number, b: Filters): Filters {
  return a.map((taps, k) => {
    const [sum, other] = [taps.slice(), b[k]!];
    for (let n = 0; n < sum.length; n++) sum[n]! += factor * other[n]!;
    return sum;
  });
}

export interface Stop {
  /** In the units of the error. */
  readonly slack: number;
  /** Or this share of the slack at the start. */
  readonly share?: number;
  readonly mostSteps: number;
}

/** `slack` estimates how far the error still lies above its minimum. */
export function solveToeplitz(
  { exact, preconditioner }: ToeplitzSystem,
  right: Filters,
  start: Filters,
  stop: Stop,
): { filters: Filters; slack: number } {
  let filters = start;
  let residual = plusScaled(right, -1, applyToFilters(exact, start));
  let direction = applyToFilters(preconditioner, residual);
  let slack = innerProduct(residual, direction);
  const enough = Math.max(stop.slack, (stop.share ?? 0) * slack);
  for (let step = 0; step < stop.mostSteps && slack > enough; step++) {
    const image = applyToFilters(exact, direction);
    const length = slack / innerProduct(direction, image);
    filters = plusScaled(filters, length, direction);
    residual = plusScaled(residual, -length, image);
    const preconditioned = applyToFilters(preconditioner, residual);
    const next = innerProduct(residual, preconditioned);
    direction = plusScaled(preconditioned, next / slack, direction);
    slack = next;
  }
  return { filters, slack };
}
