// A whole system as a PipeWire filter chain. Each stage is a row of nodes, after a mixer if it has several sources.
import { positionOf, type ChannelName } from '../../filters/channels.ts';
import { holdsType } from '../../filters/device.ts';
import { PIPEWIRE_NAMES } from '../../formats/vocabulary.ts';
import { clamp, peakOf, sumOf } from '../../numeric/statistics.ts';
import type { Output, Pipeline } from '../../system/pipeline.ts';
import { signedGain } from '../../system/preset.ts';
import { inputSlots, outputSlots } from '../../system/slots.ts';
import { listOf, oneLine } from '../../wording.ts';
import {
  delayNodes,
  filterChainText,
  filterNode,
  gainNode,
  linksAlong,
  sinkArguments,
  type FilterGraph,
} from '../write/pipewire.ts';
import { withPathsAsTaps } from './paths.ts';
import { blockSamples, DESKTOP_OPERATIONS, loadOf, stageOperations } from './load.ts';
import { stagesOf, toldName, type Stage } from './stages.ts';
import type { RoutedWriter } from './writers.ts';

const MIXER_INPUTS = 8;
/** Each control is a parameter of the chain's node. With more than 4096 it loads but never starts, and it has some of its own. */
const MOST_CONTROLS = 4000;

/** A biquad's coefficients are controls too, except in the oldest versions. */
const controlsOf = (label: string): number => (label.startsWith('bq_') ? 9 : ({ mixer: 8, delay: 3 }[label] ?? 0));

/** Of its convolver's first blocks. Its own 16 blocks of 256 samples take twice the time, and the rest comes in bursts. */
const HEAD_BLOCKS = 32;

/** The convolver cuts off a tail below 1e-6, where taps for the bass still count. So it gets them this much larger. */
const liftOf = (taps: Float64Array): number => 10 ** clamp(Math.floor(-Math.log10(peakOf(taps))), 0, 6);

interface Port {
  readonly name: ChannelName;
  readonly slot: number;
  readonly position: string;
}

/** By position if all have one of their own, and else by number. In the order of the stream. */
function portsOf(strips: readonly Output[], slots: readonly number[]): Port[] {
  const known = strips.map(({ name }) => positionOf(name));
  const areKnown = new Set(known.filter(Boolean)).size === strips.length;
  const ports = strips.map((strip, k) => {
    const position = areKnown ? (PIPEWIRE_NAMES[known[k]!] ?? known[k]!) : `AUX${slots[k]}`;
    return { name: toldName(strip), slot: slots[k]!, position };
  });
  return ports.sort((a, b) => a.slot - b.slot);
}

const sidesOf = (pipeline: Pipeline): [inputs: Port[], outputs: Port[]] => [
  portsOf(pipeline.inputs, inputSlots(pipeline)),
  portsOf(pipeline.outputs, outputSlots(pipeline)),
];

interface Graph extends Pick<FilterGraph, 'links'> {
  readonly nodes: readonly {
    readonly type: string;
    readonly name: string;
    readonly label?: string;
    readonly control?: object;
  }[];
  /** Each stage's last node, and the gain that it leaves to the next mixer so as to need none of its own. */
  readonly ends: ReadonlyMap<string, readonly [node: string, gain: number]>;
}

function graphOf(pipeline: Pipeline, tapsFileOf: (stage: Stage) => string): Graph {
  const { sampleRateHz } = pipeline;
  const blocksize = blockSamples(sampleRateHz);
  const nodes: Graph['nodes'][number][] = [];
  const links: { output: string; input: string }[] = [];
  /** Adds up two or more nodes, or none. */
  const addMixer = (name: string, terms: readonly (readonly [node: string, gain: number])[]): void => {
    if (terms.length > MIXER_INPUTS) {
      const part = `${name}_${terms.length}`;
      addMixer(part, terms.slice(0, MIXER_INPUTS));
      return addMixer(name, [[part, 1], ...terms.slice(MIXER_INPUTS)]);
    }
    const control = Object.fromEntries(terms.map(([, gain], k) => [`Gain ${k + 1}`, Number(gain.toPrecision(9))]));
    nodes.push({ type: 'builtin', name, label: 'mixer', control });
    links.push(...terms.map(([node], k) => ({ output: `${node}:Out`, input: `${name}:In ${k + 1}` })));
  };
  const ends = new Map<string, readonly [node: string, gain: number]>();
  for (const stage of stagesOf(pipeline)) {
    const { id, layer, sources, chain } = stage;
    const terms = [...sources].map(([from, gain]) => [ends.get(from.id)![0], gain * ends.get(from.id)![1]] as const);
    const [first, gain] = terms.length === 1 ? terms[0]! : [id, 1];
    if (layer === 'inputs') nodes.push({ type: 'builtin', name: id, label: 'copy' });
    else if (terms.length !== 1) addMixer(id, terms);
    const lift = chain.taps ? liftOf(chain.taps) : 1;
    const owed = (gain * signedGain(chain)) / lift;
    // An input's copy has room for only 16 links, and an output's port must feed none.
    const isPort = layer === 'inputs' || layer === 'outputs';
    const config = {
      filename: `FOLDER/${tapsFileOf(stage)}`,
      gain: lift,
      blocksize,
      tailsize: HEAD_BLOCKS * blocksize,
    };
    const row = [
      ...(isPort ? [gainNode(owed)] : []),
      ...chain.filters.map(filterNode),
      ...(chain.taps ? [{ label: 'convolver', config }] : []),
      ...delayNodes({ ...chain, sampleRateHz }),
    ].map((node, i) => ({ type: 'builtin', name: `${id}_filter${i + 1}`, ...node }));
    nodes.push(...row);
    links.push(...linksAlong([{ name: first }, ...row]));
    ends.set(id, [row.at(-1)?.name ?? first, isPort ? 1 : owed]);
  }
  return { nodes, links, ends };
}

export const pipeWireSystem: RoutedWriter = {
  extension: '.conf',
  taps: 'beside',
  lacks: ({ type, q }, device) =>
    !(holdsType(device, type) || holdsType(device, 'biquad')) ||
    (type.endsWith('shelf') && device.shelfQ !== undefined && Math.abs(q - device.shelfQ.min) > 1e-3),
  instructions: [
    'If it is a zip file, unpack it into a folder, and put its full path in place of every FOLDER in evenroom.conf.',
    'Move the file that ends in .conf to ~/.config/pipewire/pipewire.conf.d/, and run "systemctl --user restart pipewire".',
    'With the amplifiers off, see in "pw-link -l" that each port of effect_output.evenroom is linked to the right output. Ports named AUX need the card\'s profile "Pro Audio".',
    'Choose the new output, whose name starts with Evenroom, in your sound settings, and start at a low volume.',
  ],
  wiring(pipeline) {
    const [inputs, outputs] = sidesOf(pipeline).map((ports) =>
      listOf(ports.map(({ name, position }) => (name === position ? name : `${position} (${oneLine(name)})`))),
    );
    return [`The inputs are ${inputs}. PipeWire fits each stream to them by position. The outputs are ${outputs}.`];
  },
  fitted(folded, pipeline) {
    const controls = sumOf(graphOf(folded, ({ id }) => id).nodes.map(({ label }) => controlsOf(label!)));
    return controls <= MOST_CONTROLS ? folded : withPathsAsTaps(pipeline);
  },
  // The chain runs within the graph's own cycle, and its convolver adds nothing.
  bufferSamples: () => 0,
  load(pipeline) {
    const operations = stageOperations(stagesOf(pipeline), blockSamples(pipeline.sampleRateHz));
    return loadOf(operations, pipeline.sampleRateHz, DESKTOP_OPERATIONS.single);
  },
  write(pipeline, _, tapsFileOf) {
    const { sampleRateHz } = pipeline;
    const { nodes, links, ends } = graphOf(pipeline, tapsFileOf);
    const [inputs, outputs] = sidesOf(pipeline);
    const stream = (ports: readonly Port[]): object => ({
      'audio.channels': ports.length,
      'audio.position': ports.map(({ position }) => position),
    });
    const { 'audio.channels': count, 'audio.position': positions, ...sink } = sinkArguments(pipeline, []);
    const properties = {
      ...sink,
      // The taps and the delays are for one rate, so the chain keeps it whatever the card runs at.
      'audio.rate': sampleRateHz,
      'capture.props': { ...(sink['capture.props'] as object), ...stream(inputs) },
      // A card that lacks an output must not get it mixed into another, which may drive a tweeter.
      'playback.props': { ...(sink['playback.props'] as object), ...stream(outputs), 'stream.dont-remix': true },
    };
    return filterChainText(pipeline, properties, {
      nodes,
      links,
      inputs: inputs.map(({ slot }) => `in${slot + 1}:In`),
      outputs: outputs.map(({ slot }) => `${ends.get(`out${slot + 1}`)![0]}:Out`),
    });
  },
};
