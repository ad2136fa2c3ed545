import * as z from 'zod';
import { channelNameSchema } from '../../../src/filters/preset.ts';
import { verdictTitle } from '../../../src/verify/advice.ts';
import { verifyPreset } from '../../../src/verify/index.ts';
import { loadSources, PCM_FLAGS, readingShape, sourcesSchema, warningsOfDistinct } from '../files/sources.ts';
import { loadPresetOrFir } from '../fir/load.ts';
import { curveFlag } from '../flags.ts';
import { defineOperation } from '../operation.ts';
import { PRESET_FLAGS, presetReadingShape } from '../presets/load.ts';

const sourceSchema = sourcesSchema.element;

export default defineOperation({
  examples: [
    'evenroom verify room.json --before seat.wav --after seat-with-eq.wav',
    'evenroom verify stereo.json --channel L --before left.wav --after left-with-eq.wav --other-before right.wav',
  ],
  options: z.object({
    preset: z.string(),
    before: sourceSchema,
    after: sourceSchema,
    otherBefore: sourceSchema.optional(),
    channel: channelNameSchema.optional(),
    ...presetReadingShape,
    ...readingShape,
  }),
  flags: [
    { usage: '<PRESET>', key: 'preset', help: 'the preset or FIR filter that the device should hold' },
    { usage: '--before <FILE>', key: 'before', required: true, help: 'a measurement without the EQ' },
    { usage: '--after <FILE>', key: 'after', required: true, help: 'one through the device, from the same place' },
    { usage: '--channel <NAME>', key: 'channel', help: 'the channel that was measured, if the preset has several' },
    {
      usage: '--other-before <FILE>',
      key: 'otherBefore',
      help: 'the other loudspeaker without the EQ, to recognise swapped cables',
    },
    ...PRESET_FLAGS,
    curveFlag,
    ...PCM_FLAGS,
  ],
  async run(options, { workspace }) {
    const { preset, warnings } = await loadPresetOrFir(options, workspace);
    const sources = [options.before, options.after, ...(options.otherBefore ? [options.otherBefore] : [])];
    const measurements = await loadSources(sources, options, workspace);
    const [before, after, otherBefore] = measurements.map(({ response }) => response);
    return {
      ...verifyPreset(preset, before!, after!, { channel: options.channel, otherBefore }),
      simulated: measurements.some(({ simulated }) => simulated),
      warnings: [...warnings, ...warningsOfDistinct(measurements)],
    };
  },
  describe: (result) =>
    [`${verdictTitle(result)}${result.simulated ? ' (simulated)' : ''}.`, result.explanation, result.remedy ?? '']
      .join('\n')
      .trimEnd(),
});
