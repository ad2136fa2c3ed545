import * as z from 'zod';
import { badOption } from '../../../src/errors.ts';
import { readWav, writeWav } from '../../../src/formats/wav.ts';
import { textsOf } from '../../../src/notice.ts';
import type { Signal } from '../../../src/signal/types.ts';
import { circularExcerpt } from '../../../src/signal/window.ts';
import { channelCountFor, renderAudition } from '../../../src/system/audition.ts';
import { filterVersions, runsStraight, type Versions } from '../../../src/system/versions.ts';
import { periodicPinkNoise } from '../../../src/tools/live/noise.ts';
import { listOf } from '../../../src/wording.ts';
import { flag } from '../flags.ts';
import { defineOperation, type Workspace } from '../operation.ts';
import { designReadingShape, loadPipeline, PRESET_FLAGS, PRESET_HELP, presetReadingShape } from '../presets/load.ts';
import { allowStaleFlag, designFlag, isProjectFile, loadProject } from '../project/load.ts';
import { pickSeat, pickStep } from '../project/picks.ts';

const NOISE_PERIODS = 8;

const schema = z.object({
  preset: z.string(),
  music: z.string().optional(),
  file: z.string(),
  withoutFile: z.string(),
  headphones: z.boolean().optional(),
  seat: z.string().optional(),
  step: z.string().optional(),
  ...presetReadingShape,
  ...designReadingShape,
});
type Options = z.output<typeof schema>;

interface Chosen {
  readonly versions: Versions;
  readonly isAtSeat: boolean;
  readonly warnings: string[];
}

async function ofFile(options: Options, piece: Signal[], workspace: Workspace): Promise<Chosen> {
  if (options.headphones || (options.seat ?? options.step) !== undefined)
    throw badOption(`"${options.preset}" has no steps and no measurements. For those, give an .evenroom project.`);
  const { pipeline, warnings } = await loadPipeline(options.preset, workspace, options);
  const playing = { sampleRateHz: piece[0]!.sampleRateHz, channelCount: channelCountFor(pipeline, piece) };
  return { versions: filterVersions(pipeline, playing), isAtSeat: false, warnings };
}

async function ofProject(options: Options, piece: Signal[], workspace: Workspace): Promise<Chosen> {
  // These are large, and a preset does not need them.
  const [{ loadDesign }, { pipelinesCompared, versionsAtSeat }, open] = await Promise.all([
    import('../../../src/workflow/design.ts'),
    import('../../../src/workflow/listen.ts'),
    loadProject(options.preset, workspace),
  ]);
  const loaded = await loadDesign(open, { design: options.design, allowStale: options.allowStale });
  const { sampleRateHz } = piece[0]!;
  const compared = { step: pickStep(loaded.design, options.step), againstEarlier: options.step !== undefined };
  const { pipeline, against } = pipelinesCompared(loaded.system, loaded.design, compared);
  const isAtSeat = options.headphones || options.seat !== undefined || !runsStraight(pipeline);
  if (isAtSeat && piece.length > 2)
    throw badOption(`"${options.music}" has ${piece.length} channels, and headphones have two. Give a stereo piece.`);
  const versions = isAtSeat
    ? versionsAtSeat(loaded, { ...compared, sampleRateHz, seat: pickSeat(loaded.system, options.seat) })
    : filterVersions(pipeline, { sampleRateHz, against, channelCount: channelCountFor(pipeline, piece) });
  return { versions, isAtSeat, warnings: [...new Set(textsOf(loaded.notices))] };
}

function noise(): Signal[] {
  const { sampleRateHz, samples } = periodicPinkNoise();
  return [{ sampleRateHz, samples: circularExcerpt(samples, 0, NOISE_PERIODS * samples.length) }];
}

export default defineOperation({
  examples: [
    'evenroom audition room.json song.wav -o with.wav --without without.wav',
    'evenroom audition studio.evenroom --headphones -o with.wav --without without.wav',
  ],
  options: schema,
  flags: [
    flag('<PRESET>', 'preset', `${PRESET_HELP}; a FIR filter; or a project`),
    flag('[MUSIC.wav]', 'music', 'the piece to listen to (default: pink noise)'),
    flag('-o, --out <WITH.wav>', 'file', 'the piece through the design', { required: true }),
    flag('--without <WITHOUT.wav>', 'withoutFile', 'the piece without it, as loud and in step', { required: true }),
    flag('--headphones', 'headphones', "add a project's room as it is predicted (default for a design that routes)"),
    flag('--seat <NAME>', 'seat', 'the same at another seat than the main one'),
    flag('--step <STEP>', 'step', 'compare the design up to this step with the steps before it. By number or kind'),
    designFlag,
    allowStaleFlag,
    ...PRESET_FLAGS,
  ],
  async run(options, { workspace, report }) {
    for (const name of [options.file, options.withoutFile]) await workspace.checkWritable(name, '.wav');
    const piece = options.music === undefined ? noise() : readWav(await workspace.read(options.music)).channels;
    const choose = isProjectFile(options.preset) ? ofProject : ofFile;
    const { versions, isAtSeat, warnings } = await choose(options, piece, workspace);
    const onProgress = (fraction: number): void => report({ stage: 'Filtering the music', fraction });
    const { withEq, withoutEq } = renderAudition(versions, piece, onProgress, options.music === undefined);
    report({ stage: 'Saving', fraction: 0 });
    const [withBytes, withoutBytes] = [writeWav(withEq), writeWav(withoutEq)];
    const { unheard } = versions;
    const left = `The piece has no channel for ${listOf(unheard)}, so that part of the design is not heard.`;
    return {
      file: await workspace.write(options.file, withBytes),
      withoutFile: await workspace.write(options.withoutFile, withoutBytes),
      isAtSeat,
      warnings: [...warnings, ...(unheard.length > 0 ? [left] : [])],
    };
  },
  describe: ({ file, withoutFile, isAtSeat }) =>
    `Saved ${file} with the correction and ${withoutFile} without it, equally loud and in step.` +
    (isAtSeat ? ' They hold the room as it is predicted, so listen on headphones.' : ''),
});
