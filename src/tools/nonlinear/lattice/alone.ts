// What can be said of a recording whose stimulus is not known.
import * as z from 'zod';
import { extentOf, frequencyAxis, levelRange, linearAxis, type Graph } from '../../../analyze/graph.ts';
import { badOption, EvenroomError } from '../../../errors.ts';
import { clamp, mean, rms, standardDeviation } from '../../../numeric/statistics.ts';
import { gainToDb, powerToDb } from '../../../signal/decibels.ts';
import { analysisLattice, estimateReflections } from '../../../signal/prediction.ts';
import type { Range, Signal } from '../../../signal/types.ts';
import { validate } from '../../../validate.ts';
import { formatDb, formatHz } from '../../../wording.ts';
import { decimatedTo } from '../../pole-zero/experiment.ts';
import { blindInverse, fitBlind, HIGHEST_POWER, runRecursion, type BlindModel } from './blind.ts';
import { errorFilters, remainingShares } from './generalized.ts';
import { checkRecording, topOfBandHz } from './recording.ts';
import { densityTrace } from './spectrum.ts';
import type { Term } from './terms.ts';

export const blindSettingsSchema = z.object({
  /** The highest power of each of the two delays. */
  power: z.number().int().min(1).max(HIGHEST_POWER).default(2),
  /** The recording is decimated until this nearly fills the band. By default it is where the power ends. */
  highestHz: z.number().min(20).max(200_000).optional(),
});

export type BlindSettings = z.input<typeof blindSettingsSchema>;

type PredictorId = 'linear' | 'polynomial' | 'longLinear';

export interface BlindAnalysis {
  readonly model: BlindModel;
  /** The estimate of the input, at the model's rate. Its scale is such that the recursion passes it at 0 dB. */
  readonly input: Signal;
  readonly highestHz: number;
  /** Each predictor's error on the last quarter, which was held out, against the recording there. */
  readonly predictors: readonly { readonly id: PredictorId; readonly label: string; readonly errorDb: number }[];
  /** Whether the products beat both linear predictors there, and by more than chance. */
  readonly productsHelp: boolean;
  /** Each term's weight in full-scale units, and the share that it takes off what the terms before it leave. */
  readonly terms: readonly { readonly name: string; readonly weight: number; readonly share: number }[];
  readonly verdict: string;
  readonly warnings: readonly string[];
  readonly graph: Omit<Graph, 'simulated'>;
}

const LONG_DELAYS = 32;
const TRAINING_SHARE = 0.75;
const LEAST_SAMPLES = 2000;
const MOST_SAMPLES = 2 ** 21;
/** The constant, y(k−1) and y(k−2) come first. */
const LINEAR_TERMS = 3;
const STRETCHES = 20;
/** Student's t with 19 degrees of freedom exceeds this once in a thousand. */
const BEYOND_CHANCE = 3.58;
const STEADY_DB = 3;
const ROUNDING_DB = -120;

function termName(term: Term): string {
  const factors = [0, 1].flatMap((tap) => {
    const power = term.filter((one) => one === tap).length;
    return power === 0 ? [] : `y(k−${tap + 1})${['', '²', '³', '⁴'][power - 1]}`;
  });
  return factors.join(' ') || '1';
}

/** Errors come in bursts, so the two are compared over stretches and not sample by sample. */
function isSmaller(error: Float64Array, other: Float64Array): boolean {
  const length = Math.floor(error.length / STRETCHES);
  const gains = new Float64Array(STRETCHES).map((_, i) => {
    const power = (samples: Float64Array): number => rms(samples.subarray(i * length, (i + 1) * length)) ** 2;
    return power(other) - power(error);
  });
  return mean(gains) * Math.sqrt(STRETCHES - 1) > BEYOND_CHANCE * standardDeviation(gains);
}

function verdictOf(productsHelp: boolean, { linear, polynomial, longLinear }: Record<PredictorId, number>): string {
  return productsHelp
    ? `Products of past samples predict this recording ${(Math.min(linear, longLinear) - polynomial).toFixed(2)} dB ` +
        'better than a linear filter does. If the source was Gaussian noise, something on its way is not linear. ' +
        'Other noise, music and tones can give the same result through a perfect loudspeaker.'
    : 'Products of past samples predict this recording no better than a linear filter does. That does not show ' +
        'that the loudspeaker is clean: this test misses most distortion. Measure with a known stimulus to find out.';
}

function graphOf(recording: Signal, input: Signal): BlindAnalysis['graph'] {
  const topHz = 0.48 * recording.sampleRateHz;
  const rangeHz: Range = [Math.min(20, topHz / 20), topHz];
  const [recorded, estimated] = [densityTrace(recording, rangeHz), densityTrace(input, rangeHz)];
  const levelsDb = [recorded.y, estimated.y];
  const [lowDb, highDb] = extentOf(levelsDb);
  const spanDb = clamp(10 * Math.ceil((highDb - lowDb) / 10) + 10, 20, 100);
  return {
    title: 'The recording, and the input that the model infers',
    note: '1/6 octave. The input is flat where the model holds.',
    x: frequencyAxis(rangeHz),
    y: linearAxis('Power in 1 Hz', 'dBFS', levelRange(levelsDb, spanDb)),
    traces: [
      { label: 'Recording', colour: 'trace-0', style: 'measured', ...recorded },
      { label: 'Inferred input', colour: 'accent', style: 'predicted', ...estimated },
    ],
  };
}

/**
 * Fits the blind model to three quarters of a recording, and tests it on the rest against linear predictors.
 * @throws EvenroomError for silence, a constant, clipping, and a recording that is too short.
 */
export function analyseBlind(
  recording: Signal,
  settings: BlindSettings = {},
  onProgress: (fraction: number) => void = () => {},
): BlindAnalysis {
  const { power, highestHz: wantedHz } = validate(blindSettingsSchema, settings, 'A setting');
  checkRecording(recording, LEAST_SAMPLES);
  // A few tones would otherwise be decimated until nothing is left of the record.
  const leastHz = (0.4 * LEAST_SAMPLES * recording.sampleRateHz) / recording.samples.length;
  const highestHz = Math.min(wantedHz ?? Math.max(leastHz, topOfBandHz(recording)), recording.sampleRateHz / 2);
  const { sampleRateHz, samples: whole } = decimatedTo(recording, highestHz);
  if (whole.length < LEAST_SAMPLES) {
    throw badOption(
      `Up to ${formatHz(highestHz)}, only ${whole.length} samples are left, and ${LEAST_SAMPLES} are needed. ` +
        'Record for longer, or model up to a higher frequency.',
    );
  }
  const samples = whole.subarray(0, MOST_SAMPLES);
  const split = Math.round(TRAINING_SHARE * samples.length);
  const spread = standardDeviation(samples.subarray(split));
  if (!(spread > 0.01 * standardDeviation(samples))) {
    throw new EvenroomError('silence', 'The last quarter, on which the fit is tested, is silent. Cut the silence off.');
  }

  const model = fitBlind([samples.subarray(0, split)], power, (share) => onProgress(0.3 * share));
  const input = blindInverse(model, samples, (share) => onProgress(0.3 + 0.5 * share));
  const [, constant, first, second] = errorFilters(model.lattice)[LINEAR_TERMS]!;
  const offset = mean(samples.subarray(0, split));
  const centred = samples.map((value) => value - offset);
  const errors = {
    polynomial: input.subarray(split),
    linear: samples
      .subarray(split)
      .map((value, n) => value + constant! + first! * samples[split + n - 1]! + second! * samples[split + n - 2]!),
    longLinear: analysisLattice(estimateReflections(centred.subarray(0, split), LONG_DELAYS), centred).subarray(split),
  };
  onProgress(0.9);
  const levelOf = (error: Float64Array): number => gainToDb(rms(error) / spread);
  const errorDb = {
    linear: levelOf(errors.linear),
    polynomial: levelOf(errors.polynomial),
    longLinear: levelOf(errors.longLinear),
  };
  const productsHelp =
    errorDb.linear > ROUNDING_DB &&
    [errors.linear, errors.longLinear].every((error) => isSmaller(errors.polynomial, error));

  const warnings: string[] = [];
  if (whole.length > samples.length) {
    warnings.push(`Only the first ${Math.round(samples.length / sampleRateHz)} s were used.`);
  }
  const shares = remainingShares(model.lattice);
  const fittedDb = powerToDb(shares[LINEAR_TERMS]! / shares[1]!);
  const changesDb = [errorDb.linear - fittedDb, gainToDb(spread / standardDeviation(samples.subarray(0, split)))];
  if (errorDb.linear > ROUNDING_DB && changesDb.some((changeDb) => Math.abs(changeDb) > STEADY_DB)) {
    warnings.push(
      'The last quarter is unlike the rest, as in a sweep or in music, so these figures mean little. ' +
        'The model needs steady noise.',
    );
  }
  const shortfallDb = errorDb.polynomial - errorDb.longLinear;
  if (shortfallDb > 0.5) {
    warnings.push(
      `A linear filter with ${LONG_DELAYS} delays predicts ${formatDb(shortfallDb)} better. Two delays do not hold ` +
        'this recording, so the inferred input is not the true one.',
    );
  }
  // Backwards, the input is another one of the same level and distribution.
  if (!runRecursion(model, input.slice(-50_000).reverse())) {
    warnings.push('Run forwards on a like input, the fitted recursion diverges. Use it only as an inverse.');
  }
  return {
    model,
    input: { sampleRateHz, samples: input },
    highestHz,
    predictors: [
      { id: 'linear', label: 'Linear, 2 delays', errorDb: errorDb.linear },
      { id: 'polynomial', label: 'With their products', errorDb: errorDb.polynomial },
      { id: 'longLinear', label: `Linear, ${LONG_DELAYS} delays`, errorDb: errorDb.longLinear },
    ],
    productsHelp,
    terms: model.terms.map((term, i) => ({
      name: termName(term),
      weight: model.weights[i]!,
      share: model.lattice.reflection[0]![i + 1]! ** 2,
    })),
    verdict: verdictOf(productsHelp, errorDb),
    warnings,
    graph: graphOf({ sampleRateHz, samples }, { sampleRateHz, samples: input }),
  };
}
