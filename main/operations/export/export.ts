import * as z from 'zod';
import { badOption } from '../../../src/errors.ts';
import { rateFor } from '../../../src/filters/device.ts';
import { firOnChannels, isFir } from '../../../src/filters/fir.ts';
import { sampleRateSchema } from '../../../src/filters/preset.ts';
import { builtInDevice } from '../../../src/devices/profiles/index.ts';
import { refitPreset } from '../../../src/devices/profiles/refit.ts';
import { formatDb } from '../../../src/wording.ts';
import { loadPresetOrFir } from '../fir/load.ts';
import { asNumber, deviceFlag, formatFlag, presetChannelFlag, tapsFlag } from '../flags.ts';
import { defineOperation } from '../operation.ts';
import {
  onOutputs,
  outputsFlag,
  outputsSchema,
  PRESET_FLAGS,
  PRESET_HELP,
  presetReadingShape,
  withFlag,
} from '../presets/load.ts';
import { deliver, deliveryShape, describeDelivered, formatFor, loadDevice } from './deliver.ts';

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
      isPreview: z.boolean().optional(),
      ...deliveryShape,
      ...presetReadingShape,
    })
    .refine(({ format, device }) => (format ?? device) !== undefined, {
      path: ['--format <ID>'],
      error: 'it is missing. Give it, or --device',
    }),
  flags: [
    { usage: '<PRESET>', key: 'preset', help: `${PRESET_HELP}; or a FIR filter, as JSON or WAV` },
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
    const { preset: read, isConverted, warnings } = await loadPresetOrFir(options, workspace);
    const { outputs } = options;
    const limits = device ?? builtInDevice(format);
    if (isFir(read) && options.refit) throw badOption('Only bands can be fitted again. Leave --refit out.');
    const preset = isFir(read) ? (outputs ? firOnChannels(read, outputs) : read) : onOutputs(read, outputs);
    const refitted =
      options.refit && !isFir(preset) ? refitPreset(preset, limits, rateFor(limits, options.sampleRateHz)) : undefined;
    const delivery = { ...options, device, isConverted };
    const delivered = await deliver(refitted?.preset ?? preset, format, delivery, workspace).catch(withFlag);
    const ofRefit = refitted
      ? [`The new bands follow the preset's curve within ${formatDb(refitted.errorDb)}, apart from its level.`]
      : [];
    return { ...delivered, warnings: [...warnings, ...ofRefit, ...delivered.warnings] };
  },
  describe: describeDelivered,
});
