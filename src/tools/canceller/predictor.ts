// Rebuilds steady tones between the samples of a slow sensor.
import { badOption } from '../../errors.ts';
import { solveEqualities } from '../solvers/svd.ts';
import { rowsOf, vectorOf } from '../../numeric/vectors.ts';
import { folded, formatTone, radiansOf } from './transfer.ts';

/** As a share of the sensor's rate. */
const COINCIDENT = 1e-6;
const MOST_NOISE_GAIN = 1e4;

/** The cases in which (5) is singular. Without a slow sensor, the same ones leave PQ = 1 without a solution. */
function refuseSingular(tonesHz: readonly number[], sampleRateHz: number, divider: number): void {
  const sensorHz = sampleRateHz / divider;
  const aliasesHz = tonesHz.map((hz) => folded(hz, sensorHz));
  const meet = (a: number, b: number): boolean => Math.abs(a - b) < COINCIDENT * sensorHz;
  const sensor = `A sensor read at ${formatTone(sensorHz)}`;
  const remedy = "Change the rate, or the sensor's divider.";
  tonesHz.forEach((hz, i) => {
    const tone = formatTone(hz);
    if (hz > sampleRateHz / 2 || meet(hz, sampleRateHz / 2))
      throw badOption(
        `An output at ${formatTone(sampleRateHz)} cannot play ${tone}. Raise the rate above twice the tone.`,
      );
    if (meet(aliasesHz[i]!, 0))
      throw badOption(`${sensor} sees ${tone} as a constant: the tone aliases to 0 Hz. ${remedy}`);
    if (meet(aliasesHz[i]!, sensorHz / 2))
      throw badOption(
        `${sensor} cannot tell the phase of ${tone}: the tone aliases to its Nyquist frequency. ${remedy}`,
      );
    const twinHz = tonesHz.find((_, j) => j < i && meet(aliasesHz[j]!, aliasesHz[i]!));
    if (twinHz === undefined) return;
    if (meet(twinHz, hz)) throw badOption(`The tone at ${tone} is given twice. Give it once.`);
    throw badOption(
      `${sensor} cannot tell ${formatTone(twinHz)} from ${tone}: they share the alias ${formatTone(aliasesHz[i]!)}. ${remedy}`,
    );
  });
}

/** What the worst of the predicted samples makes of white noise in the sensor. */
export function predictorNoiseGain(predictor: readonly (readonly number[])[]): number {
  return Math.max(1, ...predictor.map((weights) => Math.hypot(...weights)));
}

/**
 * The weights of (9), for k from 1. At a root of the tones' polynomial, (2) reads Wₖ(e^(−jωL)) = e^(jωk). These 2m
 * equations are (5) with Fₖ eliminated, and spare us that polynomial, whose coefficients lose low tones to rounding.
 * @throws EvenroomError if a tone aliases to 0 Hz, to the sensor's Nyquist frequency or onto another, or nearly so.
 */
export function designPredictor(tonesHz: readonly number[], sampleRateHz: number, divider: number): number[][] {
  refuseSingular(tonesHz, sampleRateHz, divider);
  const size = 2 * tonesHz.length;
  const wave = (row: number, time: number): number =>
    (row % 2 === 0 ? Math.cos : Math.sin)(radiansOf(tonesHz[row >> 1]!, sampleRateHz) * time);
  const past = rowsOf(size, size, (row, i) => wave(row, -i * divider));
  const predictor = Array.from({ length: divider - 1 }, (_, k) => {
    const ahead = vectorOf(size, (row) => wave(row, k + 1));
    return [...solveEqualities(past, ahead).particular];
  });
  if (!(predictorNoiseGain(predictor) < MOST_NOISE_GAIN))
    throw badOption(
      "The tones' aliases lie so near to 0 Hz, to the sensor's Nyquist frequency or to each other that the predictor " +
        "would raise the sensor's noise by more than 80 dB. Change the rate or the sensor's divider, or drop a tone.",
    );
  return predictor;
}
