// The one way from a design to a device: its files, what must be set by hand, and what there is to say of them.
import { badOption, unsafe } from '../errors.ts';
import { indexOfChannel } from '../filters/channels.ts';
import { rateFor, type Device } from '../filters/device.ts';
import { firPresetSchema, isFir, type FirPreset } from '../filters/fir.ts';
import { presetSchema, sampleRateSchema, type ChannelName, type Preset } from '../filters/preset.ts';
import { encodeText } from '../formats/text.ts';
import { notice, type Notice } from '../notice.ts';
import { roundTo } from '../numeric/statistics.ts';
import { chainsBetween, type Pipeline } from '../system/pipeline.ts';
import { isPipeline, pipelinePreset, presetPipeline } from '../system/preset.ts';
import { validate } from '../validate.ts';
import { formatDb } from '../wording.ts';
import { handSettingsInWords, worthSetting, type HandSetting } from './by-hand.ts';
import type { ExportedBands, ExportedFile, ExportedTaps, Part } from './exported-file.ts';
import { tapsFile } from './fir/taps-file.ts';
import { wholePipelineSchema } from './pipeline-file.ts';
import { builtInDevice, completeDevice, firFormatOf, formatOf, receiverWriterOf } from './profiles/index.ts';
import { isDriverHighpass } from './routed/drivers.ts';
import { excessDb } from './routed/held.ts';
import { routedFiles } from './routed/index.ts';
import { SIMULATED_NOTICE, type ExportFormat } from './write/format.ts';
import { bandsFile, type ExportOptions } from './write/bands-file.ts';
import { zipped } from './write/convolvers.ts';
import { needsSplitting } from './write/limits.ts';

export type { ExportedFile, ExportOptions };

export type Standing = Pick<Device, 'format' | 'label' | 'instructions' | 'confirmation' | 'evidence'>;

export interface Export<File = ExportedFile> extends Standing {
  readonly files: readonly File[];
  /** Empty where the files hold everything. Otherwise a setting for each output. */
  readonly byHand: readonly HandSetting[];
  readonly notices: readonly Notice[];
}

export interface DesignExportOptions extends ExportOptions {
  /** Refuse a preset whose channels would each need a file. */
  readonly oneFile?: boolean;
}

/** One file, or one for each channel where a file cannot hold them all. */
function bandsFiles(preset: Preset, format: ExportFormat, options: DesignExportOptions): Part<ExportedBands>[] {
  const { extension } = format;
  const isSplit =
    options.channel === undefined && !options.oneFile && needsSplitting(preset, format) && preset.channels!.length > 1;
  const attempt = (preampDb: number): Part<ExportedBands>[] =>
    (isSplit ? preset.channels!.map(({ name }) => name) : [undefined]).map((channel) => {
      const { stored, ...file } = bandsFile({ ...preset, preampDb }, format, {
        ...options,
        channel: channel ?? options.channel,
      });
      const name = `${preset.name ?? 'Preset'}${channel === undefined ? '' : ` ${channel}`}${extension}`;
      return { ...file, name, extension, channel, bytes: file.bytes ?? encodeText(file.text), isText: !file.bytes };
    });
  const files = attempt(preset.preampDb);
  if (!isSplit || format.preamp === false) return files;
  // If one file needed a lower preamp the others get it too, or the balance would shift.
  const preampsDb = files.map(({ preampDb }, k) => preampDb - preset.channels![k]!.gainDb);
  const lowestDb = Math.min(...preampsDb);
  return Math.max(...preampsDb) - lowestDb < 0.01 ? files : attempt(roundTo(lowestDb, 2));
}

function together<File>(parts: readonly Part<File>[], device: Device, simulated?: boolean): Export<File> {
  const { format, label, instructions, confirmation, evidence } = device;
  const byHand = worthSetting(parts.flatMap((part) => part.byHand));
  const toSet = `A file for ${label} cannot hold all of this. Set ${handSettingsInWords(byHand)} by hand.`;
  const notices = [
    ...(simulated ? [notice('simulated', {}, SIMULATED_NOTICE)] : []),
    ...(byHand.length > 0 ? [notice('by-hand', { outputs: byHand.length }, toSet)] : []),
    ...new Map(parts.flatMap((part) => part.notices).map((one) => [one.text, one])).values(),
  ];
  const files = parts.map(({ byHand, notices, ...file }) => file as File);
  return { format, label, instructions, confirmation, evidence, files, byHand, notices };
}

/** The outputs whose drivers need a block that must not be left out. */
function protectedOutputs(pipeline: Pipeline): ChannelName[] {
  const isProtected = (k: number): boolean =>
    pipeline.inputs.some((_, input) =>
      chainsBetween(pipeline, input, k)
        .flat()
        .some(({ protective }) => protective),
    );
  return pipeline.outputs.filter((_, k) => isProtected(k)).map(({ name }) => name);
}

/** A preset has no marks, so its filters must tell. */
function protectedChannels({ channels = [] }: Preset | FirPreset): ChannelName[] {
  return channels.flatMap(({ name, filters }) => (name && filters.some(isDriverHighpass) ? name : []));
}

function checkProtection(outputs: readonly ChannelName[], channel: ChannelName): void {
  const other = outputs.find((name) => indexOfChannel([name], channel) < 0);
  if (other === undefined) return;
  throw unsafe(
    `Output ${other} has a filter that protects its driver, and channel ${channel} alone would leave that out. Leave the channel out: a device that needs a file for each output gets them all.`,
  );
}

function checked(preset: Preset | FirPreset): Preset | FirPreset {
  return isFir(preset)
    ? validate(firPresetSchema, preset, 'The FIR filter', 'unsafe-preset')
    : validate(presetSchema, preset, 'The preset', 'unsafe-preset');
}

/** A preset cannot say that it may clip, so it gives up the level that its design gained by that. */
function exportUnclipped(
  { allowedClippingDb, ...pipeline }: Pipeline,
  to: Device | string,
  options: DesignExportOptions,
): Export {
  const lowerDb = excessDb(pipeline);
  const exported = exportDesign({ ...pipeline, preampDb: roundTo(pipeline.preampDb - lowerDb, 2) }, to, options);
  if (lowerDb === 0) return exported;
  const text = `A design without routing is exported so that it cannot clip, and so plays ${formatDb(lowerDb)} lower than it allows.`;
  return { ...exported, notices: [...exported.notices, notice('clipping-prevented', { lowerDb }, text)] };
}

export type AnyDesign = Pipeline | Preset | FirPreset;

/**
 * All that a device needs of a design, be it bands, taps or a whole system. The device is a profile, or a built-in one's id.
 * @throws EvenroomError if anything could be neither written nor set by hand, or would be unstable or clip.
 */
export function exportDesign(design: Preset, to: Device | string, options?: DesignExportOptions): Export<ExportedBands>;
export function exportDesign(design: FirPreset, to: Device | string, options?: ExportOptions): Export<ExportedTaps>;
export function exportDesign(design: AnyDesign, to: Device | string, options?: DesignExportOptions): Export;
export function exportDesign(design: AnyDesign, to: Device | string, given: DesignExportOptions = {}): Export {
  const named = typeof to === 'string' ? builtInDevice(to) : completeDevice(to);
  const limits = given.device && completeDevice(given.device);
  const device = limits?.format === named.id ? limits : named;
  const askedHz = validate(sampleRateSchema.optional(), given.sampleRateHz, 'The sample rate');
  const sampleRateHz = rateFor(device, limits ? rateFor(limits, askedHz) : askedHz);
  const options = { ...given, sampleRateHz, device: device === limits ? undefined : limits };
  const forReceiver = receiverWriterOf(device);
  if (given.into && device.format !== 'ady')
    throw badOption(
      `Only an .ady file is written into another. Leave "${given.into.name}" out, or choose that format.`,
    );
  if (isPipeline(design) || device.format === 'matrix' || forReceiver) {
    const whole = isPipeline(design) ? design : presetPipeline(checked(design));
    const pipeline = validate(wholePipelineSchema, whole, 'The system', 'unsafe-preset');
    const bare = pipeline.outputs.find(({ lacksCrossover }) => lacksCrossover);
    if (bare)
      throw unsafe(
        `Output ${bare.name} would send the whole range to its driver. Add a crossover for that loudspeaker's drivers, or remove the driver's steps.`,
      );
    if (forReceiver && (options.channel ?? options.taps) !== undefined)
      throw badOption('A receiver is set for all its loudspeakers at once. Leave the channel and the taps out.');
    if (forReceiver) return together([{ ...forReceiver(pipeline, options), byHand: [] }], device, pipeline.simulated);
    const preset = device.format !== 'matrix' && pipelinePreset(pipeline);
    if (preset && options.channel !== undefined) checkProtection(protectedOutputs(pipeline), options.channel);
    if (preset && pipeline.allowedClippingDb) return exportUnclipped(pipeline, to, given);
    if (preset) return exportDesign(preset, to, given);
    const { parts, instructions } = routedFiles(pipeline, device, options);
    if (given.oneFile && parts.length > 1)
      throw badOption(`${device.label} takes a file for each of its blocks. Save them all, with -o.`);
    return together(parts, { ...device, instructions }, pipeline.simulated);
  }
  const preset = checked(design);
  // A file for a whole device would let the other channels through as they are.
  const { keepsChannel } = isFir(preset) ? firFormatOf(device) : formatOf(device);
  if (keepsChannel && options.channel !== undefined) checkProtection(protectedChannels(preset), options.channel);
  if (!isFir(preset)) {
    return together(bandsFiles(preset, formatOf(device), options), device, preset.simulated);
  }
  if (options.taps !== undefined) throw badOption('A FIR filter keeps its length. Leave the taps out.');
  const format = firFormatOf(device);
  const mostTaps = Math.min(format.mostTaps ?? Infinity, (limits && firFormatOf(limits).mostTaps) ?? Infinity);
  const file = tapsFile(preset, { ...format, mostTaps }, options);
  return together([{ ...file, name: `${preset.name ?? 'Filter'}${file.extension}` }], format, preset.simulated);
}

/** What tells several files apart in their names. It is never the user's own text. */
export function fileTags(files: readonly ExportedFile[]): string[] {
  const names = files.map(
    ({ block, channel }) => block?.replaceAll(' ', '-') ?? (/^\w+$/.test(channel!) ? channel! : ''),
  );
  const areFit = new Set(names.filter(Boolean).map((name) => name.toLowerCase())).size === files.length;
  return areFit ? names : files.map((_, k) => `file${k + 1}`);
}

export function zipOfFiles(files: readonly ExportedFile[]): Uint8Array {
  return zipped(
    Object.fromEntries(fileTags(files).map((tag, k) => [`evenroom-${tag}${files[k]!.extension}`, files[k]!.bytes])),
  );
}
