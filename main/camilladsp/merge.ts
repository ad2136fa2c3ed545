// Puts one preset into a configuration. Only Evenroom's filters of the same part on the same channels give way.
import { parse } from 'yaml';
import { EvenroomError } from '../../src/errors.ts';
import { channelTags, slotOf } from '../../src/filters/channels.ts';
import type { Preset } from '../../src/filters/preset.ts';
import { partOf, type Part } from '../../src/devices/read/part.ts';
import { exportPreset } from '../../src/devices/write/index.ts';
import { channelsOf, fragmentSchema, type Config, type Step } from './config.ts';
import { groupsOf } from '../../src/numeric/groups.ts';
import { isOwn, piecesOf, type Piece } from './pieces.ts';
import { describeRouting, isOutput, numbered, placeFor, stagesOf, type Place, type Stage } from './routing.ts';

/** ALSA has the rear pair where a WAV file has the centre and the subwoofer, and drivers differ. */
const MOVED_BY_ALSA = ['C', 'LFE', 'RL', 'RR'];

/** Which of a step's names go, on one of its channels. */
type Goes = (name: string, stage: Stage, channel: number) => boolean;

function withoutNames(step: Step, stage: Stage, goes: Goes): Step[] {
  const channels = channelsOf(step, stage.reach.length);
  const left = (channel: number): string[] => step.names?.filter((name) => !goes(name, stage, channel)) ?? [];
  if (channels.every((channel) => left(channel).length === (step.names?.length ?? 0))) return [step];
  const alike = groupsOf(channels, (channel) => String(left(channel)));
  return alike
    .map((some) => ({ ...step, ...(alike.length > 1 && { channels: some }), names: left(some[0]!) }))
    .filter(({ names }) => names.length > 0);
}

/** For each step of the pipeline, what is left of it. */
function stepsLeft({ pipeline }: Config, stages: readonly Stage[], goes: Goes): Step[][] {
  return (pipeline ?? []).map((step) => {
    const stage = stages.find(({ steps }) => steps.includes(step));
    return stage ? withoutNames(step, stage, goes) : [step];
  });
}

function withPipeline(config: Config, pipeline: Step[], added: Config['filters']): Config {
  const isNeeded = (name: string): boolean => !isOwn(name) || pipeline.some(({ names }) => names?.includes(name));
  const kept = Object.entries(config.filters ?? {}).filter(([name]) => isNeeded(name));
  return { ...config, filters: { ...Object.fromEntries(kept), ...added }, pipeline };
}

/** Without one of Evenroom's parts, or without all of them. */
export function withoutPart(config: Config, part: Part | undefined): Config {
  const stages = stagesOf(config);
  const pieces = stages.flatMap((stage) => piecesOf(config, stage)).filter((piece) => !part || piece.part === part);
  const goes: Goes = (name, stage) => pieces.some((piece) => piece.stage === stage && piece.names.includes(name));
  return withPipeline(config, stepsLeft(config, stages, goes).flat(), {});
}

/** The channels of an earlier piece on which a new one takes its place. */
function replacedChannels(earlier: Piece, piece: Piece): number[] {
  // Subwoofers that got no bands look like an alignment.
  const isTiming = [earlier, piece].every(({ part }) => part === 'subwoofers' || part === 'alignment');
  if (earlier.part !== piece.part && !(isTiming && String(earlier.tags) === String(piece.tags))) return [];
  const isSameKind = earlier.tags.some(isOutput) === piece.tags.some(isOutput);
  return earlier.channels.filter((channel) => {
    if (earlier.stage === piece.stage) return piece.channels.includes(channel);
    if (isSameKind) return earlier.tags.length === 0 || piece.tags.length === 0 || piece.channels.includes(channel);
    return piece.channels.some((other) => String(piece.stage.reach[other]) === String(earlier.stage.reach[channel]));
  });
}

function checkChannels(tags: readonly string[], side: 'capture' | 'playback', width: number, config: Config): void {
  const isAlsa = config.devices[side]?.type === 'Alsa' && width > 4;
  const noun = side === 'capture' ? 'input' : 'output';
  for (const tag of tags) {
    const cause =
      slotOf(tag)! >= width
        ? `has only ${numbered(noun, [...Array(width).keys()])}, so it has no channel ${tag}`
        : isAlsa &&
          MOVED_BY_ALSA.includes(tag) &&
          `uses ALSA, where the number of the channel ${tag} depends on the driver`;
    if (!cause) continue;
    const remedy = `Give the preset's channels the numbers of their ${noun}s${side === 'capture' ? ', and put it at the start' : ''}.`;
    throw new EvenroomError('device-unsupported', `This CamillaDSP ${cause}. Nothing was changed. ${remedy}`);
  }
}

export interface MergeOptions {
  readonly version: string;
  readonly part?: Part;
  readonly place?: Place;
}

export interface Merged {
  readonly next: Config;
  readonly warnings: readonly string[];
  /** Why the user has to choose the place. The configuration is then unchanged. */
  readonly doubt: string | null;
}

export function withPreset(
  config: Config,
  preset: Preset,
  { version, part = partOf(preset), place }: MergeOptions,
): Merged {
  // The same filters as an exported file has, checked for the rate that is running.
  const { text, warnings } = exportPreset(preset, 'camilladsp', { sampleRateHz: config.devices.samplerate });
  const fragment = fragmentSchema.parse(parse(text.replace(/\bevenroom_[a-z]+_/g, `evenroom_${part}_`)));
  const stages = stagesOf(config);
  const pieces = stages.flatMap((stage) => piecesOf(config, stage));
  const tags = channelTags(preset.channels ?? []);

  // Where the user chose a place for these loudspeakers, a revision needs no second answer.
  const chosen = pieces.find(
    (one) =>
      one.part === part &&
      String(one.tags) === String(tags) &&
      !tags.some(isOutput) &&
      (one.isLabelled || one.stage.from > 0),
  );
  const side = place ?? placeFor(tags, stages);
  const stage = (place ? undefined : chosen?.stage) ?? (side && stages.at(side === 'start' ? 0 : -1));
  if (!stage) {
    const doubt = `The channels ${tags.join(', ')} may mean inputs or outputs, since the mixers send ${describeRouting(stages)}.`;
    return { next: config, warnings, doubt };
  }
  const width = stage.reach.length;
  checkChannels(tags, stage === stages.at(-1) ? 'playback' : 'capture', width, config);

  // A fragment cannot know how many channels there are to share its first step.
  const isShared = ({ names = [] }: Step): boolean => /^evenroom_[a-z]+_[\da-f]+_gain$/.test(names[0]!);
  const steps = fragment.pipeline!.map((step) =>
    isShared(step) ? { ...step, channels: [...Array(width).keys()] } : step,
  );
  const piece = { ...piecesOf(config, { ...stage, steps })[0]!, stage };
  const left = stepsLeft(config, stages, (name, at, channel) => {
    const earlier = pieces.find((one) => one.stage === at && one.names.includes(name));
    const replaced = earlier ? replacedChannels(earlier, piece) : [];
    return replaced.includes(channel) || replaced.length === earlier?.channels.length;
  });

  const replacedAt = stage.steps.findIndex((step, k) => left[stage.from + k]![0] !== step);
  const at = place ? (place === 'start' ? 0 : left.length) : stage.from + Math.max(0, replacedAt);
  const inVersion = steps.flatMap(({ channels, ...step }): Step[] =>
    parseInt(version) === 2 ? channels!.map((channel) => ({ ...step, channel })) : [{ ...step, channels }],
  );
  return {
    next: withPipeline(config, left.toSpliced(at, 0, inVersion).flat(), fragment.filters),
    warnings,
    doubt: null,
  };
}
