import * as z from 'zod';
import { badOption } from '../../../src/errors.ts';
import type { FirPreset } from '../../../src/filters/fir.ts';
import { channelNameSchema, sampleRateSchema, type ChannelName } from '../../../src/filters/preset.ts';
import { CONFIRMATION_LABELS } from '../../../src/devices/profiles/wording.ts';
import { badFile, extensionOf, tagAt } from '../../../src/formats/file.ts';
import {
  exportFir,
  FIR_FORMATS,
  firFormat,
  type ExportedFir,
  type FirExportOptions,
} from '../../../src/devices/fir/index.ts';
import { readFir } from '../../../src/devices/fir/master.ts';
import { checkExtension, OTHER_FORMAT } from '../extensions.ts';
import { asNumber, presetChannelFlag } from '../flags.ts';
import { defineOperation, type Flag, type Workspace } from '../operation.ts';

const FORMAT_IDS = FIR_FORMATS.map(({ id }) => id);

export const firDeliveryShape = {
  format: z.enum(FORMAT_IDS).optional(),
  sampleRateHz: sampleRateSchema.optional(),
  channel: channelNameSchema.optional(),
};

export const FIR_DELIVERY_FLAGS: readonly Flag[] = [
  {
    usage: '--format <ID>',
    key: 'format',
    help: `${FORMAT_IDS.join(', ')} (default: wav, or json or taps for a name that ends in .json or .txt)`,
  },
  presetChannelFlag,
];

export function firFormatFor({ format, file = '' }: { format?: string; file?: string }): string {
  return format ?? { '.json': 'json', '.txt': 'taps' }[extensionOf(file)] ?? 'wav';
}

export interface DeliveredFir extends Omit<ExportedFir, 'bytes'> {
  /** Null if the page only asked what the file would be. */
  readonly file: string | null;
}

/** Exports a short flat filter with these channels, so that a wrong length, channel or name is refused before a design. */
export function checkFirDeliverable(
  names: readonly (ChannelName | undefined)[],
  options: FirExportOptions & { format?: string; file: string; sampleRateHz: number; taps: number },
): void {
  const { id, label, keepsBands, mostTaps = Infinity } = firFormat(firFormatFor(options));
  if (options.taps > mostTaps) throw badOption(`${label} takes ${mostTaps} taps. Ask for no more than that.`);
  const channels = names.map((name) => ({ name, filters: [], taps: Float64Array.of(0.5, 0) }));
  const flat = { sampleRateHz: options.sampleRateHz, preampDb: 0, latencyMs: 0, channels };
  // Measuring a low-rate filter's aliasing takes a second, and like JSON it is one file for any channels.
  const { extension } = exportFir(flat, id === 'low-rate' ? 'json' : id, options);
  // Bands that are kept beside the taps make a zip file, and only the design tells whether there are any.
  if (!(keepsBands && extensionOf(options.file) === '.zip')) checkExtension(options.file, extension, OTHER_FORMAT);
}

export async function deliverFir(
  preset: FirPreset,
  options: FirExportOptions & { format?: string; file?: string },
  workspace: Workspace,
): Promise<DeliveredFir> {
  const { bytes, ...exported } = exportFir(preset, firFormatFor(options), options);
  if (options.file === undefined) return { ...exported, file: null };
  checkExtension(options.file, exported.extension, OTHER_FORMAT);
  return { ...exported, file: await workspace.write(options.file, bytes) };
}

export function describeDeliveredFir(delivered: DeliveredFir): string {
  const { file, label, taps, sampleRatesHz, instructions, figures, confirmation, evidence } = delivered;
  const [rateHz, ...othersHz] = sampleRatesHz;
  const others = othersHz.length > 0 ? `, and the same filter at ${othersHz.join(', ')} Hz` : '';
  return [
    `Saved ${file} for ${label}: ${taps} taps at ${rateHz} Hz${others}.`,
    ...instructions.map((step) => `  ${step}`),
    ...figures.map(([name, figure]) => `${name}: ${figure}`),
    `${CONFIRMATION_LABELS[confirmation]}: ${evidence}`,
  ].join('\n');
}

export default defineOperation({
  examples: [
    'evenroom export-fir room.json --format camilladsp -o room.zip',
    'evenroom export-fir taps.wav --rate 44100 -o taps-44100.wav',
  ],
  options: z.object({ filter: z.string(), file: z.string().optional(), ...firDeliveryShape }),
  flags: [
    { usage: '<FILTER>', key: 'filter', help: 'a filter that "fir" saved as JSON, or any taps in a WAV file' },
    { usage: '-o, --out <FILE>', key: 'file', required: true, help: 'where to save it' },
    {
      usage: '--rate <HZ>',
      key: 'sampleRateHz',
      parse: asNumber,
      help: "the rate it will run at (default: the device's own, or the filter's)",
    },
    ...FIR_DELIVERY_FLAGS,
  ],
  async run(options, { workspace }) {
    if (options.file !== undefined) await workspace.checkWritable(options.file);
    const file = await workspace.read(options.filter);
    if (tagAt(file.bytes, 0, 200).includes('"evenroom-preset"'))
      throw badFile(
        file,
        'holds parametric bands and no FIR filter. Write it with "export", which can also make taps.',
      );
    return deliverFir(readFir(file), options, workspace);
  },
  describe: describeDeliveredFir,
});
