import * as z from 'zod';
import { badOption } from '../../../src/errors.ts';
import { channelNameSchema } from '../../../src/filters/preset.ts';
import { textsOf } from '../../../src/notice.ts';
import type { Pipeline } from '../../../src/system/pipeline.ts';
import { verdictTitle } from '../../../src/verify/advice.ts';
import { decaySentence, hiddenByNoise } from '../../../src/verify/decay-words.ts';
import { verifyPipeline, type PipelineTake, type Verification } from '../../../src/verify/index.ts';
import { formatHz } from '../../../src/wording.ts';
import {
  loadSources,
  PCM_FLAGS,
  readingShape,
  requireSoundLevels,
  sourcesSchema,
  warningsOfDistinct,
} from '../files/sources.ts';
import { curveFlag, flag } from '../flags.ts';
import { defineOperation } from '../operation.ts';
import { loadPipeline, PRESET_FLAGS, presetReadingShape } from '../presets/load.ts';
import { designFlag, isProjectFile, loadProject, projectRefSchema } from '../project/load.ts';
import { textTable } from '../table.ts';
import { designIn, onChannels, systemFrom, systemWith } from './befores.ts';

const oneOrMore = z.union([sourcesSchema.element, sourcesSchema]);
const forEach = { parse: String, repeatable: true };

const optionsSchema = z.object({
  preset: z.string(),
  design: z.string().optional(),
  seat: z.string().optional(),
  before: oneOrMore.optional(),
  after: oneOrMore,
  otherBefore: sourcesSchema.element.optional(),
  channel: z.union([channelNameSchema, z.array(channelNameSchema)]).optional(),
  alone: z.boolean().optional(),
  /** The page's way to give the first measurements, and to say what each second one is of. */
  project: projectRefSchema.optional(),
  beforeIds: z.array(z.string()).default([]),
  takes: z.array(z.object({ input: z.string(), output: z.string(), seat: z.string() }).partial()).optional(),
  ...presetReadingShape,
  ...readingShape,
});

function playedOf(
  { outputs }: Pipeline,
  names: readonly string[],
  count: number,
  isAlone?: boolean,
): Omit<PipelineTake, 'measurement'>[] {
  if (![0, count].includes(names.length)) throw badOption('Give --channel for each --after, or for none.');
  if (isAlone && names.length === 0 && count !== outputs.length)
    throw badOption('Name the output of each --after with --channel, or give one for every output.');
  return Array.from({ length: count }, (_, k) =>
    isAlone ? { output: names[k] ?? outputs[k]!.name } : { input: names[k] },
  );
}

/** Each figure as before, predicted and measured. */
function decayTable(channels: readonly Verification[]): string {
  const rows = channels.flatMap(({ channel, decay }) =>
    (decay?.bands ?? []).map((band) => {
      const [all, { isEarly, isLate }] = [[band.before, band.predicted, band.measured], hiddenByNoise(band)];
      const marked = (cells: string[], isHidden: boolean): string[] =>
        isHidden ? cells.with(2, `< ${cells[2]}`) : cells;
      return [
        `${channels.length > 1 ? `${channel}, ` : ''}${formatHz(band.frequencyHz)}`,
        ...marked(
          all.map(({ earlyDecaySeconds }) => (1000 * earlyDecaySeconds).toFixed(0)),
          isEarly,
        ),
        ...marked(
          all.map(({ lateDb }) => lateDb.toFixed(1)),
          isLate,
        ),
        band.noiseDb.toFixed(0),
      ];
    }),
  );
  const heading = [
    'Octave',
    'Decay before (ms)',
    'predicted',
    'measured',
    'Late before (dB)',
    'predicted',
    'measured',
    'Noise',
  ];
  return rows.length > 0 ? `\n\n${textTable(heading, rows)}` : '';
}

export default defineOperation({
  examples: [
    'evenroom verify room.json --before seat.wav --after seat-with-eq.wav',
    'evenroom verify stereo.json --channel L --before left.wav --after left-with-eq.wav --other-before right.wav',
    'evenroom verify stereo.json --before left.wav --after left-with-eq.wav --before right.wav --after right-with-eq.wav',
  ],
  options: optionsSchema,
  flags: [
    flag('<PRESET>', 'preset', 'what the device should hold: a preset, a FIR filter, a whole system or a project'),
    flag(
      '--before <FILE>',
      'before',
      'an output measured without the design; once for each, unless a project has them',
      forEach,
    ),
    flag('--after <FILE>', 'after', 'an input measured through the device, from the same place; once for each', {
      ...forEach,
      required: true,
    }),
    flag('--channel <NAME>', 'channel', "the input of each --after (default: all, in the design's order)", forEach),
    flag('--alone', 'alone', 'each --after is of one output alone, which --channel then names'),
    flag('--other-before <FILE>', 'otherBefore', 'the other loudspeaker without the EQ, to recognise swapped cables'),
    designFlag,
    flag('--seat <NAME>', 'seat', "with a project: where the microphone stood (default: the design's main seat)"),
    ...PRESET_FLAGS,
    curveFlag,
    ...PCM_FLAGS,
  ],
  async run(options, { workspace }) {
    const [befores, afters, names] = [
      [options.before ?? []].flat(),
      [options.after].flat(),
      [options.channel ?? []].flat(),
    ];
    const isOwn = isProjectFile(options.preset) && befores.length === 0;
    if (!isOwn && options.seat !== undefined)
      throw badOption("--seat chooses among a project's measurements. Leave it out.");
    const own = isOwn ? await designIn(await loadProject(options.preset, workspace), options) : undefined;
    const { pipeline: given, warnings } =
      own ?? (await loadPipeline(options.preset, workspace, { ...options, allowStale: true }));
    const pipeline = own
      ? given
      : onChannels(
          given,
          afters.map((_, k) => names[k] ?? String(k + 1)),
        );
    const played = options.takes ?? playedOf(pipeline, names, afters.length, options.alone);

    const loaded = await loadSources(
      [...afters, ...befores, ...[options.otherBefore ?? []].flat()],
      options,
      workspace,
    );
    const takes = afters.map((_, k) => ({
      seat: own?.seat,
      ...played[k],
      measurement: own?.calibrated(loaded[k]!) ?? loaded[k]!,
    }));
    const firsts = loaded.slice(afters.length);
    const system =
      own?.system ??
      (options.project
        ? await systemWith(await loadProject(options.project, workspace), options.beforeIds)
        : systemFrom(pipeline, takes, firsts.slice(0, befores.length), firsts[befores.length]));
    // A sum that a step has chosen stands in the system twice.
    const distinctTakes = new Map(system.takes.map((take) => [take.id, take])).values();
    const measurements = [...distinctTakes, ...takes].map(({ measurement }) => measurement);
    requireSoundLevels(measurements);
    const verification = verifyPipeline(system, pipeline, takes);
    return {
      ...verification,
      ...(takes.length === 1 && verification.channels[0]),
      ...(own && { design: own.name }),
      simulated: measurements.some(({ simulated }) => simulated),
      warnings: [...warnings, ...warningsOfDistinct(measurements)],
    };
  },
  describe: ({ design, channels, unchecked, simulated }) =>
    (design ? `Design "${design}"\n` : '') +
    channels
      .flatMap((one) => [
        `${channels.length > 1 ? `${one.channel}: ` : ''}${verdictTitle(one)}${simulated ? ' (simulated)' : ''}.`,
        one.explanation,
        one.remedy,
        one.decay && decaySentence(one.decay),
      ])
      .concat(textsOf(unchecked))
      .filter(Boolean)
      .join('\n') +
    decayTable(channels),
});
