import * as z from 'zod';
import { eqSettingsSchema } from '../../../src/design/options.ts';
import { systemSettingsSchema, type FixedWay } from '../../../src/design/system/options.ts';
import { writePipeline } from '../../../src/devices/pipeline-file.ts';
import { mixLossesOf } from '../../../src/devices/routed/index.ts';
import { badOption } from '../../../src/errors.ts';
import { sampleRateSchema } from '../../../src/filters/preset.ts';
import { extensionOf } from '../../../src/formats/file.ts';
import { encodeText } from '../../../src/formats/text.ts';
import { textsOf } from '../../../src/notice.ts';
import { calibrateSystem } from '../../../src/workflow/calibrate.ts';
import { asBand, eqFlags } from '../design/eq-flags.ts';
import { loadTarget } from '../design/target.ts';
import { deliveryShape, loadDevice } from '../export/deliver.ts';
import { readingShape } from '../files/sources.ts';
import { asList, asNamed, asNumber, asSwitch, flag } from '../flags.ts';
import { defineOperation, type Flag } from '../operation.ts';
import { byName, valuesByName } from './by-name.ts';
import { describeSystem } from './describe.ts';
import { loadLoudspeakers } from './load.ts';
import { supportFlags, supportFrom, supportShape } from './support-flags.ts';

const fixedSchema = systemSettingsSchema.shape.fixed.unwrap().valueType.shape;

const fixSchema = z.object({
  gainDb: byName(fixedSchema.gainDb),
  delayMs: byName(fixedSchema.delayMs),
  inverted: byName(fixedSchema.inverted),
  crossoverHz: byName(fixedSchema.crossoverHz),
  bands: byName(fixedSchema.bands),
});

function fixFlag(usage: string, key: keyof FixedWay, help: string, parse: (text: string) => unknown): Flag {
  return flag(usage, `fix.${key}`, help, { parse: asNamed(parse), repeatable: true });
}

export default defineOperation({
  examples: [
    'evenroom system cinema.ady -o system.json',
    'evenroom system measurements/ --crossover L,R=60 --clipping 6 -o system.json',
    'evenroom system measurements/ --support on --latency-ms 20 --support-off C -o system.json',
    'evenroom system --speaker L=L1.wav,L2.wav --speaker R=R1.wav,R2.wav --speaker SW1=S1.wav,S2.wav -o system.json',
  ],
  options: eqSettingsSchema
    .pick({ target: true, bands: true, rangeHz: true, windowCycles: true, maxBoostDb: true, effort: true })
    .extend({
      files: z.array(z.string()).max(1000).default([]),
      speakers: z
        .array(z.tuple([z.string(), z.array(z.string()).max(256)]))
        .max(32)
        .default([]),
      ...systemSettingsSchema.pick({ lfe: true, clippingDb: true }).shape,
      fix: fixSchema.default({}),
      ...supportShape,
      targetFile: z.string().optional(),
      device: deliveryShape.device,
      sampleRateHz: sampleRateSchema.optional(),
      file: z.string().optional(),
      ...readingShape,
    })
    .refine(({ files, speakers }) => files.length > 0 !== speakers.length > 0, {
      path: ['--speaker <NAME=SEAT1,SEAT2,...>'],
      error: 'give it for each output, or else give files that name their loudspeakers, but not both',
    }),
  flags: [
    flag('[FILE...]', 'files', 'an .ady or .mdat file, or files or folders with names such as SL-pos2.wav'),
    flag(
      '--speaker <NAME=SEAT1,SEAT2,...>',
      'speakers',
      'once for each output, in their order, with the main seat first: L, R, C, SL, SR, BL, BR, a wide or a height such as WL or TFL, SW1, or L.1 for the lowest way of an active loudspeaker',
      { parse: asNamed(asList), repeatable: true },
    ),
    ...eqFlags('cal', 'curve', 'pcm-rate', 'pcm-encoding', 'target', 'tilt', 'bass', 'bass-corner', 'target-points'),
    ...eqFlags(
      'treble',
      'target-highpass',
      'target-lowpass',
      'range',
      'window-cycles',
      'max-boost',
      'effort',
      'device',
      'rate',
    ),
    flag('--bands <N>', 'bands', 'the most bands for each loudspeaker'),
    flag('--lfe <on|off>', 'lfe', 'an LFE input at +10 dB (default: with subwoofers and more than two others)'),
    flag(
      '--clipping <DB>',
      'clippingDb',
      'win back level: how far an output may pass full scale if all inputs peak at once (default: 0)',
    ),
    fixFlag('--crossover <NAME=HZ|full>', 'crossoverHz', 'fix a crossover, as in C=100 or L,R=full', (text) =>
      text === 'full' ? null : asNumber(text),
    ),
    fixFlag('--gain <NAME=DB>', 'gainDb', "fix a loudspeaker's gain", asNumber),
    fixFlag('--delay <NAME=MS>', 'delayMs', 'fix its delay', asNumber),
    fixFlag('--invert <NAME=on|off>', 'inverted', 'fix its polarity', asSwitch),
    fixFlag('--lock <NAME=TYPE:HZ:DB:Q>', 'bands', 'fix one of its bands; all five may be repeated', (text) => {
      const band = asBand(text);
      return band && [band];
    }),
    ...supportFlags,
    flag('-o, --out <FILE>', 'file', 'where to save the system, as JSON'),
  ],
  async run(options, { workspace, report }) {
    const { file } = options;
    if (file !== undefined && extensionOf(file) !== '.json')
      throw badOption(`"${file}" must end in .json. For a device's file, "evenroom export" that one.`);
    if (file !== undefined) await workspace.checkWritable(file);
    const support = supportFrom(options);
    const device = await loadDevice(options.device, workspace);
    const target = await loadTarget(options, workspace);
    const speakers = options.speakers.map(([name, files]) => ({ name, files }));
    report({ stage: 'Reading the measurements', fraction: 0 });
    const loaded = await loadLoudspeakers({ ...options, speakers }, workspace);

    const started = performance.now();
    const settings = { ...options, device, target, fixed: valuesByName<FixedWay>(options.fix), support };
    const whole = calibrateSystem(loaded.given, settings, (fraction) =>
      report({ stage: 'Designing the system', fraction }),
    );
    const designMs = performance.now() - started;
    const { inputs, outputs, pipeline, crossovers } = whole;
    const notices = [...loaded.notices, ...whole.notices];
    return {
      ...{ ...whole.report, inputs, outputs, crossovers, sampleRateHz: pipeline.sampleRateHz, designMs, notices },
      support: whole.support,
      mixLosses: device ? mixLossesOf(pipeline, device) : [],
      file: file === undefined ? null : await workspace.write(file, encodeText(writePipeline(pipeline))),
      warnings: textsOf(notices),
    };
  },
  describe: describeSystem,
});
