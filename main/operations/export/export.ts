import * as z from 'zod';
import { badOption } from '../../../src/errors.ts';
import { rateFor } from '../../../src/filters/device.ts';
import { isFir } from '../../../src/filters/fir.ts';
import { sampleRateSchema, type Preset } from '../../../src/filters/preset.ts';
import { builtInDevice, isReceiver } from '../../../src/devices/profiles/index.ts';
import { refitPreset } from '../../../src/devices/profiles/refit.ts';
import type { Pipeline } from '../../../src/system/pipeline.ts';
import { onOutputs, pipelinePreset } from '../../../src/system/preset.ts';
import { formatDb, formatLoss, oneLine } from '../../../src/wording.ts';
import { deviceFlag, flag, formatFlag, presetChannelFlag, tapsFlag } from '../flags.ts';
import { defineOperation } from '../operation.ts';
import {
  checkPlaced,
  designReadingShape,
  loadPipeline,
  outputsFlag,
  outputsSchema,
  PRESET_FLAGS,
  PRESET_HELP,
  presetReadingShape,
  withFlag,
} from '../presets/load.ts';
import { allowStaleFlag, designFlag, isProjectFile } from '../project/load.ts';
import { deliver, deliveryShape, describeDelivered, formatFor, loadDevice } from './deliver.ts';

function bandsOf(pipeline: Pipeline): Preset {
  const preset = pipelinePreset(pipeline);
  if (preset && !isFir(preset)) return preset;
  throw badOption('Only bands can be fitted again, on channels that run straight through. Leave --refit out.');
}

export default defineOperation({
  examples: [
    'evenroom export room.json --format minidsp-2x4hd -o biquads.txt',
    'evenroom export room.json --device my-amplifier.json --refit',
    'evenroom export system.json --format ady --into cinema.ady -o calibrated.ady',
  ],
  options: z
    .object({
      preset: z.string(),
      sampleRateHz: sampleRateSchema.optional(),
      outputs: outputsSchema,
      into: z.string().optional(),
      refit: z.boolean().optional(),
      isPreview: z.boolean().optional(),
      ...deliveryShape,
      ...presetReadingShape,
      ...designReadingShape,
    })
    .refine(({ preset, format, device }) => (format ?? device) !== undefined || isProjectFile(preset), {
      path: ['--format <ID>'],
      error: 'it is missing. Give it, or --device',
    }),
  flags: [
    flag(
      '<PRESET>',
      'preset',
      `${PRESET_HELP}; a FIR filter, as JSON or WAV; a whole system; or a project, by default for its own device`,
    ),
    formatFlag,
    deviceFlag,
    flag('-o, --out <FILE>', 'file', 'where to save it (default: print it)'),
    flag('--rate <HZ>', 'sampleRateHz', "the rate it will run at (default: the device's own, or the preset's)"),
    flag('--into <FILE>', 'into', 'for --format ady, the file of your receiver, of which a changed copy is saved'),
    outputsFlag,
    presetChannelFlag,
    tapsFlag,
    flag('--refit', 'refit', "fit new bands to the preset's curve, within the device's limits"),
    designFlag,
    allowStaleFlag,
    ...PRESET_FLAGS,
  ],
  async run(options, { workspace }) {
    const named = await loadDevice(options.device, workspace);
    if (options.file !== undefined) await workspace.checkWritable(options.file);
    const loaded = await loadPipeline(options.preset, workspace, options);
    const { pipeline: read, isConverted, warnings, design } = loaded;
    const own = (named ?? options.format) ? undefined : design;
    const [device, sampleRateHz] = [named ?? own?.device, options.sampleRateHz ?? own?.exportRateHz];
    const format = formatFor(options, device);
    // A person assigns the channels of these.
    if (!['json', 'matrix', 'table'].includes(format) && !isReceiver(builtInDevice(format)))
      checkPlaced(loaded, options.outputs);
    const pipeline = onOutputs(read, options.outputs);
    const limits = device ?? builtInDevice(format);
    const refitted = options.refit ? refitPreset(bandsOf(pipeline), limits, rateFor(limits, sampleRateHz)) : undefined;
    const into = options.into === undefined ? undefined : await workspace.read(options.into);
    const delivery = { ...options, into, device, sampleRateHz, isConverted };
    const delivered = await deliver(refitted?.preset ?? pipeline, format, delivery, workspace).catch(withFlag);
    const ofRefit = refitted
      ? [`The new bands follow the preset's curve within ${formatDb(refitted.errorDb)}, apart from its level.`]
      : [];
    // Only a project has the measurements that tell it, and new bands have a level of their own.
    const levelLostDb = (!refitted && options.file !== undefined ? await loaded.levelLostDb?.() : undefined) ?? null;
    return {
      ...delivered,
      levelLostDb,
      designName: design?.name,
      warnings: [...warnings, ...ofRefit, ...delivered.warnings],
    };
  },
  describe: (result) =>
    (result.designName && result.file ? `The design is "${oneLine(result.designName)}". ` : '') +
    describeDelivered(result) +
    (result.levelLostDb === null ? '' : `\nThe design plays ${formatLoss(result.levelLostDb)}.`),
});
