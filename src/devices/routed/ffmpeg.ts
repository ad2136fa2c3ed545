// A whole system as an FFmpeg filter graph.
import { positionOf, slotOf } from '../../filters/channels.ts';
import { nextPowerOfTwo } from '../../signal/fft.ts';
import type { Pipeline } from '../../system/pipeline.ts';
import { inputSlots } from '../../system/slots.ts';
import { ffmpegChain } from '../write/command-lines.ts';
import { DESKTOP_OPERATIONS, loadOf, stageOperations } from './load.ts';
import { heardStages, inLayer, onlyInputsInWords, stagesOf, wiringInWords, type Stage } from './stages.ts';
import { UNPACK, type RoutedWriter } from './writers.ts';

/** FFmpeg's names for the channels of 7.1. */
const FFMPEG_CHANNELS = ['FL', 'FR', 'FC', 'LFE', 'BL', 'BR', 'SL', 'SR'];

/** By their count alone FFmpeg would take a fourth channel for the rear centre, and a player would send it there. */
function ffmpegLayout({ outputs }: Pipeline, count: number): string {
  const isSurround =
    outputs.every(({ name }) => slotOf(name) !== undefined) &&
    outputs.some(({ name }) => positionOf(name) && slotOf(name)! >= 2);
  if (!isSurround || count > FFMPEG_CHANNELS.length) return '';
  const layout = FFMPEG_CHANNELS.slice(0, count);
  return `,channelmap=map=${[...layout.keys()].join('|')}:channel_layout=${layout.join('+')}`;
}

/** The usual layout that has exactly these inputs, with or without the LFE. */
function streamLayout(pipeline: Pipeline): string | undefined {
  if (!pipeline.inputs.every(({ name }) => positionOf(name) && slotOf(name) !== undefined)) return undefined;
  const slots = inputSlots(pipeline).sort().join('');
  return Object.entries({ stereo: /^01$/, '5.1': /^0123?45$/, '7.1': /^0123?4567$/ }).find(([, has]) =>
    has.test(slots),
  )?.[0];
}

/** `afir`'s default. */
const PARTITION = 8192;
/** Version 5 opens a file only if it can guess a layout from the number of channels. */
const MOST_IN_BANK = 8;

/**
 * The routes into one stage whose taps are about as long share a file and an `afir`. FFmpeg keeps every file open,
 * where macOS allows 256, and it searches all its filters for each step that one of them takes.
 */
function banksOf(stages: readonly Stage[]): Stage[][] {
  const groups = new Map<string, Stage[][]>();
  for (const stage of stages) {
    if (!stage.chain.taps) continue;
    const into = stage.layer.endsWith('routes') && stages.find(({ sources }) => sources.has(stage));
    const key = into ? `${into.id} ${nextPowerOfTwo(stage.chain.taps.length)}` : stage.id;
    const banks = groups.get(key) ?? [[]];
    if (banks.at(-1)!.length === MOST_IN_BANK) banks.push([]);
    banks.at(-1)!.push(stage);
    groups.set(key, banks);
  }
  return [...groups.values()].flat();
}

const MONO = 'aformat=sample_fmts=dblp:channel_layouts=mono';
const labels = (names: readonly string[]): string => names.map((name) => `[${name}]`).join('');
const split = (names: readonly string[]): string => `asplit=${names.length}${labels(names)}`;

/**
 * Each stage is a mono stream, since `amerge` keeps the order only of those. `unchanged` is for `afir`, and `fromFile`
 * is the option that reads a graph, which may be longer than a command line.
 */
export function ffmpegSystem(unchanged: string, fromFile: string): RoutedWriter {
  return {
    extension: '.txt',
    taps: 'beside',
    banksOf,
    instructions: [
      `Give the text as the complex graph: ffmpeg -i in.wav ${fromFile} evenroom.txt out.wav`,
      `${UNPACK} Run FFmpeg in that folder.`,
    ],
    wiring(pipeline) {
      const layout = streamLayout(pipeline);
      return [
        wiringInWords(pipeline),
        layout ? `Any other stream is first mixed to ${layout}.` : onlyInputsInWords(pipeline),
      ];
    },
    // It keeps the time stamps, so its buffers do not move the sound against the picture.
    bufferSamples: () => 0,
    load(pipeline) {
      const operations = stageOperations(heardStages(stagesOf(pipeline)), PARTITION);
      return loadOf(operations, pipeline.sampleRateHz, DESKTOP_OPERATIONS.double);
    },
    write(pipeline, _, tapsFileOf) {
      // A stream that nothing reads is an error.
      const stages = heardStages(stagesOf(pipeline));
      const banks = banksOf(stages).filter(({ length }) => length > 1);
      const banked = new Set(banks.flat());
      const link = (from: Stage, to: Stage): string => `${from.id}_${to.id}`;
      const filtersOf = ({ chain }: Stage): string[] =>
        ffmpegChain(chain, pipeline.sampleRateHz).filter((filter) => !filter.startsWith('volume=0dB'));
      const chains: string[] = [];
      /** The label of a stream after these filters, whose chain is added if there are any. */
      const through = (label: string, filters: readonly string[]): string => {
        if (filters.length === 0) return label;
        chains.push(`[${label}]${filters.join(',')}[${label}_on]`);
        return `${label}_on`;
      };
      const convolved = (dry: string, stage: Stage): string => {
        chains.push(`${dry}[${stage.id}_dry]`, `amovie=${tapsFileOf(stage)}[${stage.id}_taps]`);
        return `[${stage.id}_dry][${stage.id}_taps]afir=${unchanged}`;
      };
      const sumOfBank = (bank: readonly Stage[]): string => {
        const feeds = bank.map((route) => through(link([...route.sources.keys()][0]!, route), filtersOf(route)));
        const wet = convolved(`${labels(feeds)}amerge=${bank.length}`, bank[0]!);
        chains.push(`${wet},pan=mono|c0=${bank.map((_, k) => `c${k}`).join('+')}[${bank[0]!.id}_bank]`);
        return `${bank[0]!.id}_bank`;
      };
      for (const stage of stages.filter((one) => !banked.has(one))) {
        const { id, layer, slot, sources, chain } = stage;
        const terms = [
          ...[...sources]
            .filter(([from]) => !banked.has(from))
            .map(([from, gain]) => through(link(from, stage), gain === 1 ? [] : [`biquad=b0=${gain}:a0=1`])),
          ...banks.filter(([first]) => sources.has(first!)).map(sumOfBank),
        ];
        const sum =
          terms.length === 0
            ? `[all_${id}]pan=mono|c0=${layer === 'inputs' ? `c${slot}` : '0*c0'}`
            : `${labels(terms)}${terms.length > 1 ? `amix=${terms.length}:normalize=0` : 'anull'}`;
        const readers = stages.filter((other) => other.sources.has(stage)).map((other) => link(stage, other));
        const filtered = [sum, ...filtersOf(stage)].join(',');
        const end = layer === 'outputs' ? `[${id}]` : readers.length > 1 ? `,${split(readers)}` : labels(readers);
        chains.push(`${chain.taps ? convolved(filtered, stage) : filtered},${MONO}${end}`);
      }
      const outputs = inLayer(stages, 'outputs').map(({ id }) => id);
      const format = `aformat=sample_fmts=dblp:sample_rates=${pipeline.sampleRateHz}`;
      // Left and right alone would lack a film's dialogue. The mix is scaled so that it cannot clip.
      const layout = streamLayout(pipeline);
      const taken = layout ? `aresample=rematrix_maxval=1,${format}:channel_layouts=${layout}` : format;
      const first = stages.filter(({ sources }) => sources.size === 0).map(({ id }) => `all_${id}`);
      const merged = `${labels(outputs)}amerge=${outputs.length}${ffmpegLayout(pipeline, outputs.length)}`;
      return `${[`${taken},${split(first)}`, ...chains, merged].join(';\n')}\n`;
    },
  };
}
