// Equation numbers in this folder are those of Schneider and Habets, "An Iterative Least-Squares Design Method for
// Filters with Constrained Magnitude Response in Sound Reproduction". The DFT is the plain one, not the unitary one of
// their eq. 6, so that the ceiling is the filter's gain whatever its length.
import { badOption } from '../../../errors.ts';
import { mean, sumOf } from '../../../numeric/statistics.ts';
import { dbToGain } from '../../../signal/decibels.ts';
import { conjugate, emptySpectrum, fft, nextFastSize, powerOf, sizeOf, type Spectrum } from '../../../signal/fft.ts';
import { addConjugateProduct, circleMean, copyOf, scaleBins, type BinMatrix, type BinVector } from './bins.ts';

/** One value for all, or one for each frequency and each loudspeaker or microphone. */
export type ByFrequency = number | ((frequencyHz: number, index: number) => number);

/** An impulse response, or its spectrum. Spectra need one size, with room for the filter and the response in a row. */
export type Path = Float64Array | Spectrum;

/** One filter for each loudspeaker, all fed by one signal, so that the microphones receive what is desired (eq. 1-4). */
export interface GainLimitedProblem {
  readonly sampleRateHz: number;
  /** The length of each filter. */
  readonly taps: number;
  /** By microphone, then by loudspeaker, all on one time base. */
  readonly responses: readonly (readonly Path[])[];
  /** By microphone, with the delay that the filters may take. An empty one asks for silence. */
  readonly desired: readonly Path[];
  /** By loudspeaker: the most gain that its filter may have. Default: no limit. */
  readonly ceilingDb?: ByFrequency;
  /** By microphone: the factor on its squared error. Default 1. */
  readonly weight?: ByFrequency;
  /** By loudspeaker: the factor on its filter's squared gain, which is added to the error. Default 0. */
  readonly regularisation?: ByFrequency;
}

/** The error is `energy − 2 Re(Gᴴ cross) + Gᴴ gram G`, averaged over the bins. The microphones are summed out. */
export interface NormalEquations extends Pick<GainLimitedProblem, 'sampleRateHz' | 'taps' | 'ceilingDb'> {
  readonly gram: BinMatrix;
  readonly cross: BinVector;
  readonly energy: number;
}

/** Keeps the equations regular where no loudspeaker plays, or where two are alike. */
const LEAST_REGULARISATION = 1e-10;

function sampled(value: ByFrequency, index: number, size: number, sampleRateHz: number): Float64Array {
  const values = new Float64Array(size / 2 + 1);
  if (typeof value === 'number') return values.fill(value);
  for (let bin = 0; bin < values.length; bin++) values[bin] = value((bin * sampleRateHz) / size, index);
  return values;
}

/** Each loudspeaker's ceiling as a gain, at the bins of a transform. */
export function ceilingGains(
  { ceilingDb = Infinity, cross, sampleRateHz }: NormalEquations,
  size: number,
): Float64Array[] {
  return cross.map((_, loudspeaker) => {
    const gains = sampled(ceilingDb, loudspeaker, size, sampleRateHz).map(dbToGain);
    if (gains.every((gain) => gain > 0)) return gains;
    throw badOption('The gain ceiling is not a number, or allows no sound at all. Give it in dB at every frequency.');
  });
}

function transformSize({ taps, responses, desired }: GainLimitedProblem): number {
  const loudspeakers = responses[0]?.length ?? 0;
  if (
    loudspeakers === 0 ||
    desired.length !== responses.length ||
    responses.some((row) => row.length !== loudspeakers)
  ) {
    throw badOption('Each microphone needs a response from every loudspeaker, and a desired one. Add what is missing.');
  }
  if (!Number.isInteger(taps) || taps < 1)
    throw badOption(`A filter cannot have ${taps} taps. Give a whole number from 1.`);
  const sizes = new Set<number>();
  let needed = taps;
  for (const [paths, added] of [
    [responses.flat(), taps - 1],
    [desired, 0],
  ] as const) {
    for (const path of paths) {
      if ('re' in path) sizes.add(sizeOf(path));
      else needed = Math.max(needed, path.length + added);
    }
  }
  const [size = nextFastSize(needed)] = sizes;
  if (sizes.size <= 1 && size >= needed && size === nextFastSize(size)) return size;
  throw badOption(`The spectra differ in size or are too coarse. Give them all ${nextFastSize(needed)} points.`);
}

/** Hᴴ W d, where the paths H are by microphone and then by loudspeaker. */
export function crossOf(paths: BinMatrix, weights: readonly Float64Array[], wanted: BinVector): Spectrum[] {
  const cross = paths[0]!.map((path) => emptySpectrum(sizeOf(path)));
  paths.forEach((row, microphone) => {
    const weighted = scaleBins(copyOf(wanted[microphone]!), weights[microphone]!);
    row.forEach((path, a) => addConjugateProduct(cross[a]!, path, weighted));
  });
  return cross;
}

/** Hᴴ W H. */
export function gramOf(paths: BinMatrix, weights: readonly Float64Array[]): Spectrum[][] {
  const upper = paths[0]!.map((_, b) =>
    crossOf(
      paths.map((row) => row.slice(0, b + 1)),
      weights,
      paths.map((row) => row[b]!),
    ),
  );
  return upper.map((_, a) => upper.map((column, b) => column[a] ?? conjugate(upper[a]![b]!)));
}

export function normalEquations(problem: GainLimitedProblem): NormalEquations {
  const { sampleRateHz, taps, responses, desired, ceilingDb, weight = 1, regularisation = 0 } = problem;
  const size = transformSize(problem);
  const spectrum = (path: Path): Spectrum => ('re' in path ? path : fft(path, size));
  const factors = (value: ByFrequency, index: number): Float64Array => {
    const values = sampled(value, index, size, sampleRateHz);
    if (values.every((factor) => factor >= 0 && factor < Infinity)) return values;
    throw badOption('A weight or the regularisation is negative or not a number. Give values of 0 or more.');
  };
  const paths = responses.map((row) => row.map(spectrum));
  const [wanted, weights] = [desired.map(spectrum), desired.map((_, microphone) => factors(weight, microphone))];
  const [gram, cross] = [gramOf(paths, weights), crossOf(paths, weights, wanted)];
  const energy = sumOf(wanted.map((one, k) => circleMean(powerOf(one).map((power, bin) => power * weights[k]![bin]!))));
  const power = mean(gram.map((row, a) => circleMean(row[a]!.re)));
  if (!(power > 0 && energy > 0 && Number.isFinite(power + energy))) {
    throw badOption('The responses or the desired ones are silent, or not finite numbers. Check the measurements.');
  }
  gram.forEach((row, a) => {
    factors(regularisation, a).forEach((value, bin) => (row[a]!.re[bin]! += value + LEAST_REGULARISATION * power));
  });
  return { sampleRateHz, taps, ceilingDb, gram, cross, energy };
}

/** The paper's regularisation: a virtual microphone at each loudspeaker, with 0.1 / N_L of all the responses' norm. */
export function virtualCoupling(responses: readonly (readonly Float64Array[])[]): number {
  const energy = responses.flat().reduce((sum, path) => path.reduce((part, value) => part + value * value, sum), 0);
  return (0.1 / responses[0]!.length) ** 2 * energy;
}
