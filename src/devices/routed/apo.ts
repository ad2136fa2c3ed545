// A whole system for Equalizer APO, which filters all the channels of a Windows device in place.
import { CHANNEL_NAMES, positionOf, slotOf, STAND_INS } from '../../filters/channels.ts';
import { textOf } from '../../formats/text.ts';
import { dbToGain, gainToDb } from '../../signal/decibels.ts';
import type { Pipeline } from '../../system/pipeline.ts';
import { outputPeaksDb } from '../../system/response.ts';
import { inputSlots, outputSlots } from '../../system/slots.ts';
import { formatDb, listOf } from '../../wording.ts';
import { apoChain } from '../write/equalizer-apo.ts';
import { commentLines } from '../write/format.ts';
import { guardsDriver } from './drivers.ts';
import { DESKTOP_OPERATIONS, loadOf, stageOperations } from './load.ts';
import { inLayer, socketsInWords, stagesOf, type Stage } from './stages.ts';
import { UNPACK, type RoutedWriter } from './writers.ts';

/** What Windows sends to a device of at least this many channels: stereo, quadraphonic, 5.1 and 7.1. */
const STREAMS: Readonly<Record<number, readonly string[]>> = {
  2: ['L', 'R'],
  4: ['L', 'R', 'RL', 'RR'],
  6: ['L', 'R', 'C', 'LFE', 'SL', 'SR'],
  8: CHANNEL_NAMES,
};

/** What becomes of the stream on a device with `count` channels, or more up to the next. Channels count from 0. */
interface Width {
  readonly count: number;
  /** Each input's channel. */
  readonly taken: readonly number[];
  /** Those that the design neither takes nor drives. */
  readonly alone: ReadonlyMap<number, string>;
  /** Those whose output is not free for them, each with the inputs that get it. */
  readonly mixed: readonly { channel: number; name: string; into: readonly number[]; gain: number }[];
  /** At which the mix cannot clip. */
  readonly mixDb: number;
}

/** The file, its instructions and its figures all ask, and a large system's peaks take a while. */
const knownWidths = new WeakMap<Pipeline, Width[]>();

function widthsOf(pipeline: Pipeline): Width[] {
  if (!knownWidths.has(pipeline)) knownWidths.set(pipeline, findWidths(pipeline));
  return knownWidths.get(pipeline)!;
}

function findWidths(pipeline: Pipeline): Width[] {
  const [positions, driven] = [pipeline.inputs.map(({ name }) => positionOf(name)), outputSlots(pipeline)];
  const takenOn = (count: number): number[] => inputSlots(pipeline, count >= 8);
  // With fewer than six channels Windows has no centre or LFE, and with seven no side pair.
  const fits = (count: number): boolean =>
    driven.every((slot) => slot < count) &&
    takenOn(count).every((slot, k) => slot < count && (!positions[k] || slot < 2 || (count >= 6 && count !== 7)));
  let least = 1;
  while (!fits(least)) least++;
  const isByPosition = pipeline.inputs.every(({ name }, k) => positions[k] && slotOf(name) !== undefined);
  // Beside an active loudspeaker, an output that the design does not know may drive a tweeter.
  const { inputs, routes, outputs } = pipeline;
  const hasDrivers = [...inputs, ...routes, ...outputs].some(({ blocks }) => blocks.some(guardsDriver));
  const inputsAt = (...names: (string | undefined)[]): number[] =>
    [...positions.keys()].filter((k) => positions[k] && names.includes(positions[k]));
  const nearest = (name: string): number[] => {
    if (!(name in STAND_INS)) return name === 'C' || name === 'LFE' ? inputsAt('L', 'R') : [];
    const otherPair = inputsAt(STAND_INS[name]);
    return otherPair.length > 0 ? otherPair : inputsAt(name.at(-1));
  };
  return [least, ...[2, 4, 6, 8].filter((count) => count > least)].map((count) => {
    const taken = takenOn(count);
    const stream = isByPosition ? (STREAMS[Math.min(8, count - (count % 2))] ?? []) : [];
    const others = [...stream.entries()].filter(([channel]) => !taken.includes(channel));
    const alone = new Map(others.filter(([channel]) => !hasDrivers && !driven.includes(channel)));
    const mixed = others
      .filter(([channel]) => !alone.has(channel))
      .map(([channel, name]) => ({ channel, name, into: nearest(name), gain: name === 'LFE' ? 0.5 : Math.SQRT1_2 }));
    return { count, taken, alone, mixed, mixDb: mixDbOf(pipeline, mixed) };
  });
}

/** No output gets more than it could without the mix, or than full scale. */
function mixDbOf(pipeline: Pipeline, mixed: Width['mixed']): number {
  if (mixed.every(({ into }) => into.length === 0)) return 0;
  const inputs = pipeline.inputs.map(({ name, blocks }, k) => {
    const most = mixed.reduce((sum, { into, gain }) => sum + (into.includes(k) ? gain : 0), 1);
    return { name, blocks: [...blocks, { kind: 'gain', gainDb: gainToDb(most) } as const] };
  });
  const [before, after] = [pipeline, { ...pipeline, inputs }].map((one) => Math.max(0, ...outputPeaksDb(one)));
  return Math.floor(10 * (before! - after!)) / 10;
}

const MIX_COMMENT = '# The channels that the design has no input for are mixed in here.';

/** `terms` are channels from 0, or names. */
function sumOf(terms: readonly (readonly [source: number | string, gain: number])[]): string {
  return (
    terms.map(([from, gain]) => `${gain.toFixed(10)}*${typeof from === 'number' ? from + 1 : from}`).join('+') || '0.0'
  );
}

function mixLines({ taken, alone, mixed, mixDb }: Width): string[] {
  if (mixed.every(({ into }) => into.length === 0)) return [];
  const scale = dbToGain(mixDb);
  const assignments = [...taken, ...alone.keys()].map((own, k) => {
    const added = mixed
      .filter(({ into }) => into.includes(k))
      .map(({ channel, gain }) => [channel, scale * gain] as const);
    return `${own + 1}=${sumOf([[own, scale], ...added])}`;
  });
  return [MIX_COMMENT, `Copy: ${assignments.join(' ')}`];
}

function widthInWords({ count, alone, mixed, mixDb }: Width): string[] {
  const namesOf = (isHeard: boolean): string[] =>
    mixed.filter(({ into }) => into.length > 0 === isHeard).map(({ name }) => name);
  const parts = [
    alone.size > 0 && `leaves ${listOf([...alone.values()])} alone but for the preamp`,
    namesOf(true).length > 0 &&
      `mixes in ${listOf(namesOf(true))}${mixDb < 0 ? `, for which all plays ${formatDb(-mixDb)} lower` : ''}`,
    namesOf(false).length > 0 && `mutes ${listOf(namesOf(false))}`,
  ].filter((part) => part !== false);
  return parts.length > 0 ? [`On a device with ${count} channels it ${parts.join('; it ')}.`] : [];
}

/**
 * Each stage is a virtual channel. Real ones go by number, behind a check of their count: a source that it does not know
 * becomes full-scale DC. At another rate it would skip taps and raw biquads, and with them a driver's protection.
 */
export const apoSystem: RoutedWriter = {
  extension: '.txt',
  taps: 'beside',
  instructions: [
    `Put the file in Equalizer APO's config folder. ${UNPACK}`,
    'Set the Windows device to the rate and the channels that the first line "If:" asks for. With any others it stays silent.',
    'Add a line "Include: " with the text file\'s name to config.txt, and remove other filters and bass management.',
  ],
  wiring(pipeline) {
    const widths = widthsOf(pipeline);
    const isByName = pipeline.inputs.every(({ name }) => slotOf(name) !== undefined);
    const inputs = isByName ? "The inputs are Windows' own channels." : socketsInWords(pipeline, 'inputs');
    const regain =
      'If nothing plays on the channels that are mixed in, delete each line after "are mixed in here" to get that level back.';
    return [
      `${inputs} ${socketsInWords(pipeline, 'outputs')}`,
      ...widths.flatMap(widthInWords),
      ...(widths.some(({ mixDb }) => mixDb < 0) ? [regain] : []),
    ];
  },
  mixLosses: (pipeline) =>
    widthsOf(pipeline).flatMap(({ count, mixDb }) => (mixDb < 0 ? { channels: count, lossDb: -mixDb } : [])),
  // It filters each of Windows' blocks of 10 ms in place.
  bufferSamples: () => 0,
  load(pipeline) {
    const operations = stageOperations(stagesOf(pipeline), pipeline.sampleRateHz / 100);
    return loadOf(operations, pipeline.sampleRateHz, DESKTOP_OPERATIONS.single);
  },
  write(pipeline, _, tapsFileOf, unfolded) {
    const [stages, widths] = [stagesOf(pipeline), widthsOf(unfolded)];
    const [inputs, outputs] = [inLayer(stages, 'inputs'), inLayer(stages, 'outputs')];
    const virtual = ({ id }: Stage): string => `EV${id.toUpperCase()}`;
    const byWidth = (linesOf: (width: Width) => string[]): string[] =>
      widths.flatMap((width, k) => {
        const upTo = widths[k + 1] ? ` and outputChannelCount < ${widths[k + 1]!.count}` : '';
        return widths.length > 1
          ? [`If: outputChannelCount >= ${width.count}${upTo}`, ...linesOf(width), 'EndIf:']
          : linesOf(width);
      });
    const takenLine = ({ taken }: Width): string =>
      `Copy: ${inputs.map((input, k) => `${virtual(input)}=1.0*${taken[k]! + 1}`).join(' ')}`;
    const givenLine = ({ count, alone }: Width): string => {
      const sourceOf = (k: number): string =>
        alone.has(k)
          ? sumOf([[k, dbToGain(Math.min(0, pipeline.preampDb))]])
          : outputs[k]
            ? virtual(outputs[k])
            : '0.0';
      return `Copy: ${Array.from({ length: count }, (_, k) => `${k + 1}=${sourceOf(k)}`).join(' ')}`;
    };
    return textOf([
      ...commentLines(pipeline),
      `If: sampleRate == ${pipeline.sampleRateHz} and outputChannelCount >= ${widths[0]!.count}`,
      ...byWidth((width) => [...mixLines(width), takenLine(width)]),
      ...stages.flatMap((stage) => {
        const isInput = stage.layer === 'inputs';
        const sum = sumOf([...stage.sources].map(([from, gain]) => [virtual(from), gain]));
        return [
          `# ${isInput ? `Input ${positionOf(pipeline.inputs[inputs.indexOf(stage)]!.name) ?? stage.slot! + 1}` : stage.label}`,
          ...(isInput ? [] : [`Copy: ${virtual(stage)}=${sum}`]),
          `Channel: ${virtual(stage)}`,
          ...apoChain(stage.chain),
          ...(stage.chain.taps ? [`Convolution: ${tapsFileOf(stage)}`] : []),
        ];
      }),
      ...byWidth((width) => [givenLine(width)]),
      ...['Else:', 'Channel: all', 'Preamp: -200 dB', 'EndIf:', 'Channel: all'],
    ]);
  },
};
