// From a preset to a device's file, for every operation that ends in one.
import * as z from 'zod';
import { badOption, type EvenroomError } from '../../../src/errors.ts';
import { deviceSchema, type Device } from '../../../src/filters/device.ts';
import { channelNameSchema, makePreset, type ChannelName, type Preset } from '../../../src/filters/preset.ts';
import { builtInDevice, completeDevice, DEVICES, readDevice } from '../../../src/devices/profiles/index.ts';
import { accuracyRows, CONFIRMATION_LABELS } from '../../../src/devices/profiles/wording.ts';
import { extensionOf } from '../../../src/formats/file.ts';
import { encodeText } from '../../../src/formats/text.ts';
import {
  exportFormat,
  exportPreset,
  formatOf,
  type ExportedPreset,
  type ExportOptions,
} from '../../../src/devices/write/index.ts';
import { checkExtension, OTHER_FORMAT } from '../extensions.ts';
import type { Workspace } from '../operation.ts';

const formatSchema = z.enum(DEVICES.map(({ id }) => id));
export const deliveryShape = {
  /** A built-in device's id, the file of a profile, or the profile itself. */
  device: z.union([z.string(), deviceSchema]).optional(),
  format: formatSchema.optional(),
  file: z.string().optional(),
  channel: channelNameSchema.optional(),
  taps: z.int().optional(),
};

export async function loadDevice(
  given: string | Device | undefined,
  workspace: Workspace,
): Promise<Device | undefined> {
  if (typeof given !== 'string') return given && completeDevice(given);
  if (DEVICES.some(({ id }) => id === given)) return builtInDevice(given);
  const file = await workspace.read(given).catch((error: unknown) => {
    if (/[./\\]/.test(given)) throw error;
    throw badOption(`There is no device "${given}". "evenroom profiles" lists them.`);
  });
  return readDevice(file);
}

/**
 * The format asked for, or else the device's own, unless the file's name says that the master copy is meant.
 * @throws EvenroomError if the name promises another format.
 */
export function formatFor(
  { format, file = '' }: { format?: string; file?: string },
  device: Device | undefined,
): string {
  const isMasterCopy = !device || (extensionOf(file) === '.json' && formatOf(device).extension !== '.json');
  const id = format ?? (isMasterCopy ? 'json' : device.format);
  // JSON is text too, but whoever names a text file and no format expects a device's.
  if (format !== 'json' || extensionOf(file) !== '.txt') checkExtension(file, exportFormat(id).extension, OTHER_FORMAT);
  return id;
}

export interface Delivered extends Omit<ExportedPreset, 'bytes' | 'prediction'> {
  /** Null if no file was asked for. */
  readonly file: string | null;
}

function needsName(label: string): EvenroomError {
  return badOption(`The file for ${label} is not text. Give its name with -o.`);
}

/** Exports a flat preset with these channels, so that what `deliver` would refuse of any design is refused before one. */
export function checkDeliverable(
  names: readonly ChannelName[] | undefined,
  format: string,
  options: ExportOptions & { file?: string },
): void {
  const channels = names?.map((name) => ({ name, gainDb: 0, filters: [] }));
  const { bytes, label } = exportPreset(makePreset([], options.sampleRateHz ?? 48_000, channels), format, options);
  if (bytes && options.file === undefined) throw needsName(label);
}

export async function deliver(
  preset: Preset,
  format: string,
  options: ExportOptions & { file?: string },
  workspace: Workspace,
): Promise<Delivered> {
  const { bytes, prediction, ...exported } = exportPreset(preset, format, options);
  if (options.file !== undefined)
    return { ...exported, file: await workspace.write(options.file, bytes ?? encodeText(exported.text)) };
  if (!bytes) return { ...exported, file: null };
  throw needsName(exported.label);
}

export function describeDelivered(delivered: Delivered): string {
  const { file, text, label, instructions, accuracy, confirmation, evidence } = delivered;
  if (file === null) return text.trimEnd();
  return [
    `Saved ${file} for ${label}.`,
    ...instructions.map((step) => `  ${step}`),
    accuracyRows(accuracy)
      .map(([name, figure]) => `${name} ${figure}.`)
      .join(' '),
    `${CONFIRMATION_LABELS[confirmation]}: ${evidence}`,
  ].join('\n');
}
