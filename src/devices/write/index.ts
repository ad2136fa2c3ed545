import * as z from 'zod';
import { badOption, unsafe } from '../../errors.ts';
import { rateFor, type Device } from '../../filters/device.ts';
import { CLIPPING_TOLERANCE_DB, preampForPeakDb } from '../../filters/peak-gain.ts';
import {
  presetAtRate,
  presetSchema,
  sampleRateSchema,
  soleChannel,
  type ChannelName,
  type Preset,
} from '../../filters/preset.ts';
import { shownQ } from '../../filters/steps.ts';
import { roundTo } from '../../numeric/statistics.ts';
import { logGrid } from '../../signal/grid.ts';
import type { Curve } from '../../signal/types.ts';
import { validate } from '../../validate.ts';
import { formatDb } from '../../wording.ts';
import { builtInDevice, completeDevice, DEVICES, writerOf } from '../profiles/index.ts';
import { assess, AUDIBLE_DB, describeDifference, largestDifference, type Accuracy } from './accuracy.ts';
import {
  listed,
  loudestDb,
  mapFilters,
  outputsOf,
  SIMULATED_NOTICE,
  type Content,
  type ExportFormat,
  type Stored,
} from './format.ts';
import { checkNoBoost, chosenPart, nameOf, withinLimits, withoutGains } from './limits.ts';
import { levelOf, store, type Predicted } from './store.ts';

export function formatOf(device: Device): ExportFormat {
  return { ...device, ...writerOf(device) };
}

/** Every built-in device is also a format of the same id. */
export const EXPORT_FORMATS: readonly ExportFormat[] = DEVICES.map(formatOf);

export function exportFormat(id: string): ExportFormat {
  return formatOf(builtInDevice(id));
}

export interface ExportedPreset extends Pick<Device, 'label' | 'instructions' | 'confirmation' | 'evidence'> {
  readonly format: string;
  /** The file, or a description of it where there are `bytes`. */
  readonly text: string;
  /** The file, where it is not text. */
  readonly bytes?: Uint8Array;
  readonly sampleRateHz: number;
  /** What the file attenuates by. It is lower than the preset's if the format's rate or rounding called for that. */
  readonly preampDb: number;
  readonly accuracy: Accuracy;
  /** What each channel in the file will do, worked out from what the device stores. */
  readonly prediction: readonly Curve[];
  readonly warnings: string[];
}

export interface ExportOptions {
  /** Default: the device's own rate, or else the preset's. */
  readonly sampleRateHz?: number;
  /** Write only this channel of a preset that has several. */
  readonly channel?: ChannelName;
  /** Hold the preset to this device's limits, whichever format is written. */
  readonly device?: Device;
  /** The length of a FIR filter. Default: as long as the bands ring, or the most that the device takes. */
  readonly taps?: number;
}

/** Coefficients that a device rounds itself can lift a cut's skirts this far above 0 dB. */
const ROUNDING_LIFT_DB = 0.05;

function checkTaps({ label, firTaps, takes }: ExportFormat, taps: number | undefined): void {
  if (taps === undefined) return;
  if (takes !== 'taps') throw badOption(`${label} is not a FIR filter. Leave the taps out.`);
  validate(z.int().min(16).max(firTaps!), taps, `The number of taps for ${label}`);
}

/** That of a preset for one channel alone is the channel's gain, so that lowering it leaves the others as they are. */
const preampOf = (preset: Content): number => soleChannel(preset)?.gainDb ?? preset.preampDb;

function withPreamp(preset: Content, preampDb: number): Content {
  const sole = soleChannel(preset);
  return sole ? { ...preset, channels: [{ ...sole, gainDb: preampDb }] } : { ...preset, preampDb };
}

/** Stores the preset at each rate, and lowers its preamp for as long as a rate or the rounding lifts the peak. */
function storeSafely(
  atRates: readonly Content[],
  format: ExportFormat,
  gridHz: Float64Array,
  taps: number | undefined,
): Predicted[] {
  const held = atRates.map((preset) => withinLimits(preset, format));
  let preampDb = preampOf(held[0]!);
  for (;;) {
    const stored = held.map((preset) => store(withPreamp(preset, preampDb), format, gridHz, taps));
    const peakDb = Math.max(...stored.map((one) => one.peakDb));
    if (format.preamp === false) checkNoBoost(peakDb, format, ROUNDING_LIFT_DB);
    if (format.preamp === false || peakDb <= CLIPPING_TOLERANCE_DB) return stored;
    preampDb = roundTo(preampDb + preampForPeakDb(peakDb), 2);
  }
}

/** With each peak's Q as the device wants it entered. */
function inDeviceTerms({ preset, outputs }: Stored, device: Device): Stored {
  const convert = (content: Content): Content =>
    mapFilters(content, (filters) => filters.map((filter) => ({ ...filter, q: shownQ(device, filter) })));
  return { preset: convert(preset), outputs: outputs.map(convert) };
}

function cautions(designed: Content, { outputs, preset }: Stored, format: ExportFormat): string[] {
  const raw = outputs.flatMap(({ filters }) => filters).find(({ type }) => type === 'biquad');
  const followsTheStream =
    format.takes === 'parameters' && format.sampleRateHz === undefined && !['json', 'ffmpeg'].includes(format.format);
  const gains = listed(outputsOf(designed))
    .filter(({ preampDb }) => format.preamp === false && Math.abs(preampDb) >= 0.05)
    .map(({ channel, preampDb }) => `${formatDb(preampDb)}${channel === undefined ? '' : ` on channel ${channel}`}`);
  const sole = format.preamp !== false && soleChannel(preset);
  return [
    ...(sole && sole.gainDb <= -0.5
      ? [
          `Channel ${sole.name} alone is lowered by ${formatDb(-sole.gainDb)}. Check its level against the other loudspeakers.`,
        ]
      : []),
    ...(designed.simulated ? [SIMULATED_NOTICE] : []),
    ...(raw && followsTheStream
      ? [`The file has a ${nameOf(raw)}, which is only right at ${preset.sampleRateHz} Hz. Play it at that rate.`]
      : []),
    ...(gains.length > 0
      ? [`${format.label} has no preamp. Set the preset's ${gains.join(' and ')} with the volume or balance control.`]
      : []),
  ];
}

/**
 * A preset's file for a device or program.
 * @throws EvenroomError if anything would be dropped, unstable or above half the sample rate, or the preset would clip.
 */
export function exportPreset(input: Preset, formatId: string, options: ExportOptions = {}): ExportedPreset {
  const device = options.device && completeDevice(options.device);
  const format = device?.format === formatId ? formatOf(device) : exportFormat(formatId);
  const askedHz = validate(sampleRateSchema.optional(), options.sampleRateHz, 'The sample rate');
  checkTaps(format, options.taps);
  const preset = chosenPart(validate(presetSchema, input, 'The preset', 'unsafe-preset'), format, options.channel);
  const designed: Content = presetAtRate(preset, preset.sampleRateHz);
  const excessDb = loudestDb(designed);
  if (excessDb > CLIPPING_TOLERANCE_DB) {
    const safeDb = Math.floor(10 * (input.preampDb - excessDb)) / 10;
    throw unsafe(`This preset would clip by ${excessDb.toFixed(2)} dB. Set its preamp to ${safeDb} dB or lower.`);
  }

  const sampleRateHz = rateFor(format, device ? rateFor(device, askedHz) : askedHz) ?? preset.sampleRateHz;
  const wanted = format.preamp === false ? withoutGains(designed) : designed;
  const hasRaw = outputsOf(preset).some(({ filters }) => filters.some(({ type }) => type === 'biquad'));
  const atRates = [...new Set([sampleRateHz, ...((!hasRaw && format.otherRatesHz) || [])])].map((rateHz) =>
    presetAtRate(wanted, rateHz),
  );
  const gridHz = logGrid([20, Math.min(20_000, 0.45 * Math.min(preset.sampleRateHz, sampleRateHz))], 96);
  const limited = device && device.format !== formatId ? atRates.map((one) => withinLimits(one, device)) : atRates;
  const [stored, ...atOtherRates] = storeSafely(limited, format, gridHz, options.taps) as [Predicted, ...Predicted[]];

  const preampDb = preampOf(stored.preset);
  const levelsOf = (one: Content): Float64Array[] =>
    outputsOf(withPreamp(one, preampDb)).map((path) => levelOf(path, gridHz));
  const ofListed = (levelsDb: readonly Float64Array[]): Float64Array[] =>
    levelsDb.filter((_, k) => !stored.outputs[k]!.isUnlisted);
  const [exactDb, storedDb] = [ofListed(levelsOf(atRates[0]!)), ofListed(stored.levelsDb)];
  const [accuracy, warnings] = assess(stored, format, largestDifference(exactDb, storedDb, gridHz));
  const ofRate = largestDifference(ofListed(levelsOf(wanted)), exactDb, gridHz);
  if (ofRate.db > AUDIBLE_DB) {
    warnings.push(
      `The file ${describeDifference(ofRate)}, because it runs at another sample rate. Design at ${sampleRateHz} Hz to avoid that.`,
    );
  }
  const file = format.write(inDeviceTerms(stored, format), format, atOtherRates);
  const { label, instructions, confirmation, evidence } = format;
  return {
    format: formatId,
    label,
    ...(typeof file === 'string' ? { text: file } : file),
    sampleRateHz,
    preampDb,
    accuracy,
    prediction: storedDb.map((levelDb) => ({ kind: 'curve', frequencyHz: gridHz, levelDb })),
    instructions,
    confirmation,
    evidence,
    warnings: [...cautions(designed, stored, format), ...warnings],
  };
}
