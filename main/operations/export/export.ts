import * as z from 'zod';
import { EvenroomError } from '../../../src/errors.ts';
import { rateFor } from '../../../src/filters/device.ts';
import { sampleRateSchema } from '../../../src/filters/preset.ts';
import { builtInDevice } from '../../../src/devices/profiles/index.ts';
import { refitPreset } from '../../../src/devices/profiles/refit.ts';
import { REDESIGN } from '../../../src/devices/write/limits.ts';
import { formatDb } from '../../../src/wording.ts';
import { asNumber, deviceFlag, formatFlag, presetChannelFlag, tapsFlag } from '../flags.ts';
import { defineOperation } from '../operation.ts';
import {
  loadPreset,
  onOutputs,
  outputsFlag,
  outputsSchema,
  PRESET_FLAGS,
  PRESET_HELP,
  presetReadingShape,
} from '../presets/load.ts';
import { deliver, deliveryShape, describeDelivered, formatFor, loadDevice } from './deliver.ts';

function withHowToRedesign(error: unknown): never {
  if (!(error instanceof EvenroomError && error.message.endsWith(REDESIGN))) throw error;
  const how = 'with "eq --device" from the measurements, or with "export --refit" from this preset alone.';
  throw new EvenroomError(error.code, `${error.message.slice(0, -1)}: ${how}`);
}

export default defineOperation({
  examples: [
    'evenroom export room.json --format minidsp-2x4hd -o biquads.txt',
    'evenroom export room.json --device my-amplifier.json --refit',
  ],
  options: z
    .object({
      preset: z.string(),
      sampleRateHz: sampleRateSchema.optional(),
      outputs: outputsSchema,
      refit: z.boolean().optional(),
      ...deliveryShape,
      ...presetReadingShape,
    })
    .refine(({ format, device }) => (format ?? device) !== undefined, {
      path: ['--format <ID>'],
      error: 'it is missing. Give it, or --device',
    }),
  flags: [
    { usage: '<PRESET>', key: 'preset', help: PRESET_HELP },
    formatFlag,
    deviceFlag,
    { usage: '-o, --out <FILE>', key: 'file', help: 'where to save it (default: print it)' },
    {
      usage: '--rate <HZ>',
      key: 'sampleRateHz',
      parse: asNumber,
      help: "the rate it will run at (default: the device's own, or the preset's)",
    },
    outputsFlag,
    presetChannelFlag,
    tapsFlag,
    { usage: '--refit', key: 'refit', help: "fit new bands to the preset's curve, within the device's limits" },
    ...PRESET_FLAGS,
  ],
  async run(options, { workspace }) {
    const device = await loadDevice(options.device, workspace);
    const format = formatFor(options, device);
    if (options.file !== undefined) await workspace.checkWritable(options.file);
    const { preset: read, warnings } = await loadPreset(options, workspace);
    const preset = onOutputs(read, options.outputs);
    const limits = device ?? builtInDevice(format);
    const refitted = options.refit ? refitPreset(preset, limits, rateFor(limits, options.sampleRateHz)) : undefined;
    const delivered = await deliver(refitted?.preset ?? preset, format, { ...options, device }, workspace).catch(
      withHowToRedesign,
    );
    const ofRefit = refitted
      ? [`The new bands follow the preset's curve within ${formatDb(refitted.errorDb)}, apart from its level.`]
      : [];
    return { ...delivered, warnings: [...warnings, ...ofRefit, ...delivered.warnings] };
  },
  describe: describeDelivered,
});
