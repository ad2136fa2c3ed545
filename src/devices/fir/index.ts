import { firAtRate } from '../../design/fir/rates.ts';
import { badOption, unsafe } from '../../errors.ts';
import { bandBiquad, isStable } from '../../filters/biquad.ts';
import { channelKey, indexOfChannel } from '../../filters/channels.ts';
import { rateFor } from '../../filters/device.ts';
import { firLevelDb, firPeakDb, firPresetSchema, firSlots, foldedTaps, type FirPreset } from '../../filters/fir.ts';
import { CLIPPING_TOLERANCE_DB } from '../../filters/peak-gain.ts';
import { sampleRateSchema, type ChannelName } from '../../filters/preset.ts';
import { peakOf } from '../../numeric/statistics.ts';
import { dbToGain } from '../../signal/decibels.ts';
import { logGrid } from '../../signal/grid.ts';
import { validate } from '../../validate.ts';
import { formatDb } from '../../wording.ts';
import { extensionOf, type NamedFile } from '../../formats/file.ts';
import { zipped } from '../write/convolvers.ts';
import { SIMULATED_NOTICE } from '../write/format.ts';
import { outOfReach } from '../write/limits.ts';
import { CONVOLVER_FORMATS, FEW_TAPS_FORMATS } from './devices.ts';
import { OWN_FORMATS } from './own.ts';
import { PROGRAM_FORMATS } from './programs.ts';
import { namesOf, type FirFormat } from './format.ts';

export const FIR_FORMATS: readonly FirFormat[] = [
  ...CONVOLVER_FORMATS,
  ...PROGRAM_FORMATS,
  ...FEW_TAPS_FORMATS,
  ...OWN_FORMATS,
];

export function firFormat(id: string): FirFormat {
  const format = FIR_FORMATS.find((candidate) => candidate.id === id);
  if (format) return format;
  const ids = FIR_FORMATS.map((candidate) => candidate.id).join(', ');
  throw badOption(`There is no format "${id}" for a FIR filter. Choose from ${ids}.`);
}

export interface FirExportOptions {
  /** Default: the device's own rate, or else the preset's. */
  readonly sampleRateHz?: number;
  /** Write only this channel. A file that is loaded for a whole device keeps it on its own output. */
  readonly channel?: ChannelName;
}

export interface ExportedFir extends Pick<FirFormat, 'label' | 'instructions' | 'confirmation' | 'evidence'> {
  readonly format: string;
  /** The one file, or a zip file of them all. */
  readonly bytes: Uint8Array;
  readonly extension: string;
  readonly contents: readonly string[];
  readonly sampleRatesHz: readonly number[];
  /** At the first of those rates. */
  readonly taps: number;
  readonly preampDb: number;
  /** The largest difference in level from the preset, at any of the rates, from 20 Hz to 20 kHz. */
  readonly levelErrorDb: number;
  readonly figures: readonly (readonly [label: string, value: string])[];
  readonly warnings: readonly string[];
}

const NOTICEABLE_DB = 0.1;

const peakDbOf = ({ channels, sampleRateHz }: FirPreset): number =>
  Math.max(...channels.map((one) => firPeakDb(one, sampleRateHz)));

function checked(input: FirPreset, channel: ChannelName | undefined, { keepsChannel }: FirFormat): FirPreset {
  const preset = validate(firPresetSchema, input, 'The FIR filter', 'unsafe-preset');
  const { channels, sampleRateHz } = preset;
  if (!channels.every(({ filters }) => filters.every((filter) => isStable(bandBiquad(filter, sampleRateHz))))) {
    throw unsafe('A band of this filter is unstable. Design it again.');
  }
  if (channels.some(({ taps }) => peakOf(taps) === 0))
    throw unsafe('A channel of this filter is silent. Design it again.');
  const peakDb = peakDbOf(preset);
  if (!(peakDb <= CLIPPING_TOLERANCE_DB)) {
    throw unsafe(`This filter would clip by ${peakDb.toFixed(2)} dB. Lower its taps by that much, or design it again.`);
  }
  if (channel === undefined) return preset;
  const chosen = channels[indexOfChannel(namesOf(preset), channel)];
  if (chosen) return { ...preset, channels: [keepsChannel ? chosen : { ...chosen, name: undefined }] };
  const names = namesOf(preset);
  const remedy = names.length > 0 ? `Choose ${names.join(' or ')}` : 'Leave the channel out';
  throw badOption(`The filter has no channel ${channel}. ${remedy}.`);
}

function refuseExtraChannels(preset: FirPreset, { label, mostChannels, linked }: FirFormat): void {
  const names = namesOf(preset);
  if (linked && names.length === 1) throw outOfReach({ label, linked }, names[0]!);
  if (mostChannels === undefined || firSlots(preset.channels).every((slot) => slot < mostChannels)) return;
  throw unsafe(`${label} filters only the first ${mostChannels} channels. Choose one channel, or another format.`);
}

/** A file cannot delay the outputs that it does not reach. */
function latencyNotice(preset: FirPreset, { delaysOthers, confirmation }: FirFormat): string[] {
  const isPair = String(namesOf(preset).map(channelKey)) === '0,1';
  if (namesOf(preset).length === 0 || isPair || preset.latencyMs === 0 || delaysOthers || confirmation === 'own')
    return [];
  return [
    `Delay every output that does not play through this export by ${Number(preset.latencyMs.toFixed(2))} ms, to keep it in time.`,
  ];
}

function inFormat(preset: FirPreset, format: FirFormat, sampleRateHz: number): FirPreset {
  const { label, mostTaps = Infinity, keepsBands } = format;
  const refuseIfLong = (count: number): void => {
    if (count <= mostTaps) return;
    throw unsafe(
      `At ${sampleRateHz} Hz this filter has ${count} taps, and ${label} takes ${mostTaps}. Design it again at that rate, with no more taps than that.`,
    );
  };
  refuseIfLong(
    Math.ceil((Math.max(...preset.channels.map(({ taps }) => taps.length)) * sampleRateHz) / preset.sampleRateHz),
  );
  const atRate = firAtRate(preset, sampleRateHz, mostTaps);
  if (keepsBands) return atRate;
  const channels = atRate.channels.map((channel) => ({
    ...channel,
    filters: [],
    taps: foldedTaps(channel, sampleRateHz).subarray(0, mostTaps),
  }));
  return { ...atRate, channels };
}

function levelErrorDb(preset: FirPreset, stored: FirPreset): number {
  const gridHz = logGrid([20, Math.min(20_000, 0.45 * Math.min(preset.sampleRateHz, stored.sampleRateHz))], 48);
  const missesDb = preset.channels.map((channel, k) => {
    if (channel.taps.buffer === stored.channels[k]!.taps.buffer) return 0;
    const storedDb = firLevelDb(stored.channels[k]!, gridHz, stored.sampleRateHz);
    return peakOf(firLevelDb(channel, gridHz, preset.sampleRateHz).map((db, i) => db - storedDb[i]!));
  });
  return Math.max(...missesDb);
}

function lowered(preset: FirPreset, byDb: number): FirPreset {
  const gain = dbToGain(-byDb);
  const channels = preset.channels.map((channel) => ({ ...channel, taps: channel.taps.map((tap) => gain * tap) }));
  return { ...preset, preampDb: preset.preampDb - byDb, channels };
}

function packed(files: readonly NamedFile[]): Pick<ExportedFir, 'bytes' | 'extension'> {
  if (files.length === 1) return { bytes: files[0]!.bytes, extension: extensionOf(files[0]!.name) };
  return { bytes: zipped(Object.fromEntries(files.map(({ name, bytes }) => [name, bytes]))), extension: '.zip' };
}

/**
 * A FIR preset's file for a device or program.
 * @throws EvenroomError if it would clip, holds anything but finite numbers, or is too long for the device.
 */
export function exportFir(input: FirPreset, formatId: string, options: FirExportOptions = {}): ExportedFir {
  const format = firFormat(formatId);
  const preset = checked(input, options.channel, format);
  refuseExtraChannels(preset, format);
  const askedHz = validate(sampleRateSchema.optional(), options.sampleRateHz, 'The sample rate');
  const sampleRatesHz = [...new Set([rateFor(format, askedHz) ?? preset.sampleRateHz, ...(format.otherRatesHz ?? [])])];
  const atRates = sampleRatesHz.map((rateHz) => inFormat(preset, format, rateHz));
  // If one rate has to come down they all do, so that the volume stays when the rate changes.
  const peakDb = Math.max(0, ...atRates.filter((one) => one.sampleRateHz !== preset.sampleRateHz).map(peakDbOf));
  const excessDb = peakDb > CLIPPING_TOLERANCE_DB ? Math.ceil(100 * peakDb) / 100 : 0;
  const safe = atRates.map((one) => (excessDb > 0 ? lowered(one, excessDb) : one)) as [FirPreset, ...FirPreset[]];
  const errorDb = Math.max(...atRates.map((one) => levelErrorDb(preset, one)));
  const { files, figures = [], warnings = [] } = format.write(safe);
  const taps = Math.max(...safe[0].channels.map((channel) => channel.taps.length));
  const isFolded = !format.keepsBands && preset.channels.some(({ filters }) => filters.length > 0);
  const { label, instructions, confirmation, evidence } = format;
  return {
    format: formatId,
    label,
    instructions,
    confirmation,
    evidence,
    sampleRatesHz,
    taps,
    figures,
    ...packed(files),
    contents: files.map(({ name }) => name),
    preampDb: safe[0].preampDb,
    levelErrorDb: errorDb,
    warnings: [
      ...(preset.simulated ? [SIMULATED_NOTICE] : []),
      ...(isFolded
        ? [
            `In this format the bands become part of the taps, which makes ${taps} of them. The format "taps" keeps them apart.`,
          ]
        : []),
      ...(errorDb > NOTICEABLE_DB
        ? [`The file's level is up to ${formatDb(errorDb)} off the design's. Design at the rate that it runs at.`]
        : []),
      ...latencyNotice(preset, format),
      ...warnings,
    ],
  };
}
