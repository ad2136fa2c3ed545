import * as z from 'zod';
import { badOption } from '../../../src/errors.ts';
import { channelNameSchema } from '../../../src/filters/preset.ts';
import { textsOf } from '../../../src/notice.ts';
import { verdictTitle } from '../../../src/verify/advice.ts';
import { verifyChannels } from '../../../src/verify/index.ts';
import {
  loadSources,
  PCM_FLAGS,
  readingShape,
  requireSoundLevels,
  sourcesSchema,
  warningsOfDistinct,
} from '../files/sources.ts';
import { loadPresetOrFir } from '../fir/load.ts';
import { curveFlag } from '../flags.ts';
import { defineOperation } from '../operation.ts';
import { PRESET_FLAGS, presetReadingShape } from '../presets/load.ts';

const oneOrMore = z.union([sourcesSchema.element, sourcesSchema]);
const forEach = { parse: String, repeatable: true };

export default defineOperation({
  examples: [
    'evenroom verify room.json --before seat.wav --after seat-with-eq.wav',
    'evenroom verify stereo.json --channel L --before left.wav --after left-with-eq.wav --other-before right.wav',
    'evenroom verify stereo.json --before left.wav --after left-with-eq.wav --before right.wav --after right-with-eq.wav',
  ],
  options: z.object({
    preset: z.string(),
    before: oneOrMore,
    after: oneOrMore,
    otherBefore: sourcesSchema.element.optional(),
    channel: z.union([channelNameSchema, z.array(channelNameSchema)]).optional(),
    ...presetReadingShape,
    ...readingShape,
  }),
  flags: [
    { usage: '<PRESET>', key: 'preset', help: 'the preset or FIR filter that the device should hold' },
    {
      usage: '--before <FILE>',
      key: 'before',
      required: true,
      ...forEach,
      help: 'a measurement without the EQ; once for each channel',
    },
    {
      usage: '--after <FILE>',
      key: 'after',
      required: true,
      ...forEach,
      help: 'one through the device, from the same place',
    },
    {
      usage: '--channel <NAME>',
      key: 'channel',
      ...forEach,
      help: "each pair's channel (default: all, in the preset's order)",
    },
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
    const [befores, afters, names] = [[options.before].flat(), [options.after].flat(), [options.channel ?? []].flat()];
    const count = befores.length;
    if (afters.length !== count || ![0, count].includes(names.length))
      throw badOption('Give --before and --after once for each channel, and --channel for all of them or for none.');
    const sources = [...befores, ...afters, ...(options.otherBefore ? [options.otherBefore] : [])];
    const measurements = await loadSources(sources, options, workspace);
    requireSoundLevels(measurements);
    const takes = befores.map((_, k) => ({
      channel: names[k],
      before: measurements[k]!,
      after: measurements[count + k]!,
    }));
    const verification = verifyChannels(preset, takes, measurements.slice(2 * count));
    return {
      ...verification,
      ...(count === 1 && verification.channels[0]),
      simulated: measurements.some(({ simulated }) => simulated),
      warnings: [...warnings, ...warningsOfDistinct(measurements)],
    };
  },
  describe: ({ channels, unchecked, simulated }) =>
    channels
      .flatMap((one) => [
        `${channels.length > 1 ? `${one.channel}: ` : ''}${verdictTitle(one)}${simulated ? ' (simulated)' : ''}.`,
        one.explanation,
        one.remedy,
      ])
      .concat(textsOf(unchecked))
      .filter(Boolean)
      .join('\n'),
});
