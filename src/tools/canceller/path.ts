// The path from the controller's output to its sensor, at the controller's rate.
import type * as z from 'zod';
import { badOption, EvenroomError } from '../../errors.ts';
import { bandBiquad } from '../../filters/biquad.ts';
import { runBiquads } from '../../filters/run.ts';
import { rootsOf } from '../pole-zero/model.ts';
import { over, times, type Complex } from '../../numeric/complex.ts';
import { peakIndex, peakOf, standardDeviation } from '../../numeric/statistics.ts';
import { dot } from '../../numeric/vectors.ts';
import { delayed, readAtStep } from '../../signal/resample.ts';
import type { Measurement, Signal } from '../../signal/types.ts';
import { excerpt } from '../../signal/window.ts';
import { validate } from '../../validate.ts';
import { formatHz } from '../../wording.ts';
import { holdEquivalent } from './hold.ts';
import { modelSchema, MOST_PATH_TAPS, pathOptionsSchema, type PathModel, type PathOptions } from './options.ts';
import { hasStablePoles, magnitude, radiansOf, tapsAt, type Transfer } from './transfer.ts';

/** An impulse response from the loudspeaker to the sensor, or a transfer function. */
export type PathSource = Measurement | PathModel;

export interface CancellerPath extends Transfer {
  readonly sampleRateHz: number;
  readonly simulated: boolean;
  readonly warnings: readonly string[];
  /** The response before the hold and the sampling, with its latency, where that is known. */
  readonly continuousAt?: (frequencyHz: number) => Complex;
}

type Settings = z.output<typeof pathOptionsSchema>;

const BUTTERWORTH_QS = [0.5412, 1.3066];
/** Room for the interpolator's kernel. */
const MARGIN = 40;
/** Shares of a response's energy. */
const NEGLIGIBLE = 1e-6;
const MOST_LOST = 0.01;
/** A pole nearer to the unit circle rings for longer than the loop can be simulated. */
const LARGEST_RADIUS = 0.99999;

const energyOf = (samples: Float64Array): number => dot(samples, samples);
const later = (value: Complex, hz: number, ms: number): Complex =>
  times(value, tapsAt([0, 1], (2 * Math.PI * hz * ms) / 1000));

function tooEarly(): EvenroomError {
  return badOption(
    'With this latency the path answers before it is driven, which no loop can do. ' +
      'Give the whole latency: the converters, the computing and, without a loopback reference, the travel of the sound.',
  );
}

function checked<Path extends Transfer>(path: Path): Path {
  const { numerator, denominator } = path;
  if (numerator.length > MOST_PATH_TAPS)
    throw badOption(`With its latency the path has more than ${MOST_PATH_TAPS} taps. Lower the rate or the latency.`);
  const isDamped = (): boolean =>
    rootsOf(Float64Array.from(denominator)).every((pole) => magnitude(pole) < LARGEST_RADIUS);
  if (!hasStablePoles(denominator) || !isDamped())
    throw badOption(
      'The path is unstable, or integrates, or rings almost for ever. The canceller runs a copy of it, so it must settle. ' +
        'Check the denominator, or stabilise the path first and give the model of that loop.',
    );
  if (!(peakOf(numerator) > 1e-30 && peakOf(numerator) < 1e30))
    throw badOption("The path's gain is zero, or too far from 1 to compute with. Check the numerator.");
  return path;
}

/** Σ cₖ sⁿ⁻ᵏ at s = jω. */
function continuousPolynomialAt(coefficients: readonly number[], radPerSecond: number): Complex {
  return coefficients.reduce(({ re, im }, value) => ({ re: value - im * radPerSecond, im: re * radPerSecond }), {
    re: 0,
    im: 0,
  });
}

function modelled(model: PathModel, { sampleRateHz, latencyMs }: Settings): Omit<CancellerPath, 'sampleRateHz'> {
  const lead = model.denominator[0]!;
  if (lead === 0) throw badOption("The model's denominator starts with 0. Leave its leading zeros out.");
  const numerator = model.numerator.map((value) => value / lead);
  const denominator = model.denominator.map((value) => value / lead);
  const delay = (latencyMs * sampleRateHz) / 1000;
  const origin = { simulated: false, warnings: [] };
  if (model.domain === 's') {
    if (numerator.length > denominator.length)
      throw badOption(
        'The model has more zeros than poles, so its gain rises without end. Add the poles that limit it.',
      );
    if (delay < 0) throw tooEarly();
    const continuousAt = (hz: number): Complex => {
      const [top, bottom] = [numerator, denominator].map((values) => continuousPolynomialAt(values, 2 * Math.PI * hz));
      return later(over(top!, bottom!), hz, latencyMs);
    };
    return { ...holdEquivalent({ numerator, denominator }, sampleRateHz, delay), ...origin, continuousAt };
  }
  const spread = Math.abs(delay - Math.round(delay)) < 1e-6 ? Math.round(delay) : Math.ceil(delay) + MARGIN;
  const taps = Float64Array.from(numerator);
  const shifted = delayed(taps, delay + MARGIN, Math.max(2, taps.length + spread) + MARGIN);
  const kept = shifted.subarray(MARGIN + 1);
  const lost = Math.max(energyOf(shifted.subarray(0, MARGIN + 1)), energyOf(taps) / 2 - energyOf(kept));
  if (lost > MOST_LOST * energyOf(taps)) throw tooEarly();
  return { numerator: [0, ...kept], denominator, ...origin };
}

/** Each tap is what the step response rises by in one period of the hold. `zero` is in samples of the response. */
function held({ samples, sampleRateHz }: Signal, zero: number, rateHz: number, length: number): Float64Array {
  const step = sampleRateHz / rateHz;
  // A response at the controller's own rate has been through its converters already.
  if (step === 1) return delayed(samples, -zero, length);
  const first = Math.floor(zero) - MARGIN;
  const rising = excerpt(samples, first, Math.ceil(length * step) + 2 * MARGIN);
  for (let n = 1; n < rising.length; n++) rising[n]! += rising[n - 1]!;
  // A running sum is half a sample ahead of the integral.
  const levels = readAtStep(rising, zero - first - 0.5, step, length);
  return levels.map((level, n) => (n === 0 ? 0 : level - levels[n - 1]!));
}

function timeZeroOf({ name, timeBase }: Measurement, response: Signal, settings: Settings): [number, string[]] {
  const isTimed = timeBase?.reference === 'loopback' || timeBase?.reference === 'simulated';
  const { timeZero = isTimed ? 'reference' : 'peak', latencyMs } = settings;
  if (timeZero === 'start') return [0, []];
  if (timeZero === 'reference' && isTimed) {
    const instant =
      "The controller is taken to have no latency. A loopback measurement leaves the converters' out, so add it.";
    return [timeBase.zeroSeconds * response.sampleRateHz, latencyMs === 0 ? [instant] : []];
  }
  if (timeZero === 'reference' || (latencyMs <= 0 && settings.timeZero === undefined))
    throw badOption(
      `"${name}" has no loopback reference, so it does not tell how late the sound arrives. Give the latency from the ` +
        "controller's output to the response's peak (2.9 ms for each metre, plus the converters), or measure with a loopback.",
    );
  const doubt = `The peak of "${name}" is taken to arrive ${Number(latencyMs.toFixed(3))} ms after the controller's output. Check that against the delay margin.`;
  return [peakIndex(response.samples), [doubt]];
}

function measured(measurement: Measurement, settings: Settings): Omit<CancellerPath, 'sampleRateHz'> {
  const { name, response, simulated } = measurement;
  const { sampleRateHz, latencyMs, lowPassHz } = settings;
  if (response.kind !== 'impulse')
    throw new EvenroomError(
      'bad-file',
      `"${name}" is a curve, and the path needs an impulse response. Export it as WAV.`,
    );
  if (!(standardDeviation(response.samples) > 1e-9 * peakOf(response.samples)))
    throw new EvenroomError('silence', `"${name}" is silent or constant, so it is no path. Measure it again.`);
  const ownRateHz = response.sampleRateHz;
  if (sampleRateHz > ownRateHz)
    throw badOption(`"${name}" was measured at ${ownRateHz} Hz. Run the controller at that rate or a lower one.`);
  if (lowPassHz !== undefined && lowPassHz > 0.45 * ownRateHz)
    throw badOption(`The low-pass filter can reach ${formatHz(0.45 * ownRateHz)}. Lower it, or leave it out.`);

  const [timeZero, warnings] = timeZeroOf(measurement, response, settings);
  const zero = timeZero - (latencyMs * ownRateHz) / 1000;
  const lowPass =
    lowPassHz === undefined
      ? []
      : BUTTERWORTH_QS.map((q) => bandBiquad({ type: 'lowpass', frequencyHz: lowPassHz, q, gainDb: 0 }, ownRateHz));
  const ringing = lowPassHz === undefined ? 0 : Math.ceil((8 * ownRateHz) / lowPassHz);
  const samples = runBiquads(excerpt(response.samples, 0, response.samples.length + ringing), lowPass);
  if (energyOf(samples.subarray(0, Math.max(0, Math.floor(zero)))) > 5 * MOST_LOST * energyOf(samples))
    throw tooEarly();

  const wholeLength = Math.ceil(((samples.length + MARGIN - zero) * sampleRateHz) / ownRateHz) + 2;
  const taps = held(
    { samples, sampleRateHz: ownRateHz },
    zero,
    sampleRateHz,
    Math.min(wholeLength, 8 * MOST_PATH_TAPS),
  );
  const energy = energyOf(taps);
  if (taps[0]! ** 2 > MOST_LOST * energy) throw tooEarly();
  let [length, tail] = [taps.length, 0];
  while (length > 2 && (length > MOST_PATH_TAPS || tail + taps[length - 1]! ** 2 < NEGLIGIBLE * energy))
    tail += taps[--length]! ** 2;
  if (tail > MOST_LOST * energy)
    warnings.push(
      `The model holds only the first ${((1000 * length) / sampleRateHz).toFixed(0)} ms of "${name}", and ` +
        `${((100 * tail) / energy).toFixed(0)} % of its energy comes later. Lower the rate, or move the sensor nearer.`,
    );
  const first = Math.max(0, Math.floor(zero));
  const kept = samples.subarray(first, Math.ceil(zero + (length * ownRateHz) / sampleRateHz));
  const continuousAt = (hz: number): Complex =>
    hz < ownRateHz / 2
      ? later(tapsAt(kept, radiansOf(hz, ownRateHz)), hz, (1000 * (first - zero)) / ownRateHz)
      : { re: 0, im: 0 };
  return {
    numerator: [0, ...taps.subarray(1, length)],
    denominator: [1],
    simulated,
    warnings,
    ...(sampleRateHz < ownRateHz && { continuousAt }),
  };
}

/** @throws EvenroomError if the path is silent or unstable, or its timing is unknown or impossible. */
export function cancellerPath(source: PathSource, options: PathOptions): CancellerPath {
  const settings = validate(pathOptionsSchema, options, 'The path');
  const { sampleRateHz, lowPassHz, timeZero } = settings;
  if ('response' in source) return checked({ ...measured(source, settings), sampleRateHz });
  if ((lowPassHz ?? timeZero) !== undefined)
    throw badOption('A low-pass filter and a time zero are for measurements. Make them part of the model.');
  return checked({ ...modelled(validate(modelSchema, source, 'The model'), settings), sampleRateHz });
}
