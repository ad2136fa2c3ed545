// A preset as the device will hold it. Safety and the prediction are judged on this, not on the design.
import { unsafe } from '../../errors.ts';
import { rawFilter, type Filter } from '../../filters/band.ts';
import { cascadeLevelDb, isStable, UNITY_BIQUAD, type Biquad } from '../../filters/biquad.ts';
import { peakGainDb } from '../../filters/peak-gain.ts';
import { presetPeakDb, type PresetPath } from '../../filters/preset.ts';
import { stepBelow } from '../../filters/steps.ts';
import { maxOf, roundTo } from '../../numeric/statistics.ts';
import {
  fixedPoint,
  float32,
  limitOf,
  mapBiquad,
  roundBiquad,
  withFeedbackNegated,
  wordFor,
} from '../rounding/rounding.ts';
import { tapsLevel, tapsNeeded, tapsOf } from '../rounding/taps.ts';
import { dbToGain } from '../../signal/decibels.ts';
import { readOff } from '../../signal/grid.ts';
import { delaySamples, outputsOf, type Content, type ExportFormat, type Output, type Stored } from './format.ts';
import { checkRange, nameOf, beyondDevice } from './limits.ts';

export interface Predicted extends Stored {
  /** For each output, at the frequencies that were asked for. */
  readonly levelsDb: readonly Float64Array[];
  readonly peakDb: number;
}

export function biquadsOf({ filters }: PresetPath): Biquad[] {
  return filters.map(({ biquad }) => biquad!);
}

export function levelOf(path: PresetPath, frequencyHz: Float64Array): Float64Array {
  return cascadeLevelDb(biquadsOf(path), frequencyHz, path.sampleRateHz).map((db) => db + path.preampDb);
}

const signedGain = ({ preampDb, inverted }: Output): number => (inverted ? -1 : 1) * dbToGain(preampDb);

/** No section is then fuller than the last, which the preamp keeps from clipping. */
function cutsFirst(output: Output): Output {
  const ranked = output.filters.map((filter) => ({
    filter,
    boostDb: roundTo(peakGainDb([filter.biquad!], output.sampleRateHz), 2),
  }));
  return { ...output, filters: ranked.sort((a, b) => a.boostDb - b.boostDb).map(({ filter }) => filter) };
}

/** The first section's numerator carries the preamp, so that nothing after it can clip. */
function withGainInside(output: Output): Output {
  const [first = rawFilter(UNITY_BIQUAD, output.sampleRateHz), ...rest] = output.filters;
  const [b0, b1, b2, a1, a2] = first.biquad!;
  const gain = signedGain(output);
  const biquad: Biquad = [gain * b0, gain * b1, gain * b2, a1, a2];
  return { ...output, preampDb: 0, inverted: false, filters: [{ ...first, biquad }, ...rest] };
}

function withRounding(output: Output, format: ExportFormat): Output {
  const word = wordFor(format.coefficients, biquadsOf(output));
  const quantise = word ? fixedPoint(word) : format.coefficients === 'float32' ? float32 : undefined;
  if (!quantise) return output;
  const round = (filter: Filter): Biquad => {
    const exact = filter.biquad!;
    if (word && exact.some((value) => Math.abs(value) >= limitOf(word))) {
      throw unsafe(`The ${nameOf(filter)} has coefficients too large for ${format.label}. Lower its gain.`);
    }
    if (format.takes === 'coefficients') return roundBiquad(exact, quantise, output.sampleRateHz);
    // The device works them out itself, so there is no choice among neighbours.
    const down = (value: number): number => quantise(value, quantise(value, 0) > value ? -1 : 0);
    const stored = mapBiquad(withFeedbackNegated(exact), format.truncates ? down : (value) => quantise(value, 0));
    return withFeedbackNegated(stored);
  };
  return { ...output, word, filters: output.filters.map((filter) => ({ ...filter, biquad: round(filter) })) };
}

function checkStable({ filters }: Output, { label }: ExportFormat): void {
  const unstable = filters.find(({ biquad }) => !isStable(biquad!));
  if (!unstable) return;
  throw unsafe(`The ${nameOf(unstable)} would be unstable in ${label}. Lower its Q or raise its frequency.`);
}

function withTaps(outputs: readonly Output[], format: ExportFormat, asked: number | undefined): Output[] {
  const needed = Math.max(...outputs.map((output) => tapsNeeded(biquadsOf(output), delaySamples(output))));
  const count = asked ?? Math.min(needed, format.firTaps!);
  return outputs.map((output) => {
    if (delaySamples(output) >= count) {
      throw unsafe(`A delay of ${output.delayMs} ms does not fit into ${count} taps. Set it on the device itself.`);
    }
    return { ...output, values: tapsOf(biquadsOf(output), signedGain(output), delaySamples(output), count) };
  });
}

function withGainsOnSteps(preset: Content, format: ExportFormat): Content {
  const { preampDb: scale } = format;
  if (!scale) return preset;
  // A channel's gain may be of either sign, and only its sum with the preamp must be in range.
  const steps = { min: -1000, max: 1000, step: scale.step };
  const preampDb = stepBelow(scale.step ? steps : undefined, preset.preampDb);
  const channels = preset.channels?.map((channel) => {
    const sumDb = preset.preampDb + channel.gainDb;
    checkRange(format, `The gain in dB of channel ${channel.name}`, sumDb, scale);
    return { ...channel, gainDb: roundTo(stepBelow(scale, sumDb) - preampDb, 9) };
  });
  if (channels) return { ...preset, preampDb, channels };
  checkRange(format, 'The preamp in dB', preset.preampDb, scale);
  return { ...preset, preampDb: stepBelow(scale, preset.preampDb) };
}

function storedOutputs(preset: Content, format: ExportFormat, taps: number | undefined): Output[] {
  const exact = outputsOf(preset);
  exact.forEach((output) => checkStable(output, format));
  if (format.takes === 'taps') return withTaps(exact, format, taps);
  return exact.map((output) => {
    if (format.curveHz) return { ...output, values: levelOf(output, format.curveHz).map((db) => roundTo(db, 1)) };
    const isWords = format.takes === 'coefficients' && wordFor(format.coefficients, []) !== undefined;
    const ordered = format.cutsFirst || isWords ? cutsFirst(output) : output;
    const rounded = withRounding(format.takes === 'coefficients' ? withGainInside(ordered) : ordered, format);
    checkStable(rounded, format);
    return rounded;
  });
}

/** The preset must be within the device's limits. */
export function store(held: Content, format: ExportFormat, frequencyHz: Float64Array, taps?: number): Predicted {
  const preset = withGainsOnSteps(held, format);
  const outputs = storedOutputs(preset, format, taps);
  const responses = outputs.map((output) => {
    const { values, sampleRateHz } = output;
    if (!values) return { levelDb: levelOf(output, frequencyHz), peakDb: presetPeakDb(output) };
    if (!format.curveHz) return tapsLevel({ samples: values, sampleRateHz }, frequencyHz);
    return { levelDb: readOff({ frequencyHz: format.curveHz, levelDb: values }, frequencyHz), peakDb: maxOf(values) };
  });
  const peakDb = Math.max(...responses.map((response) => response.peakDb));
  if (Number.isNaN(peakDb)) throw beyondDevice(`${format.label} cannot compute this preset.`);
  return { preset, outputs, levelsDb: responses.map(({ levelDb }) => levelDb), peakDb };
}
