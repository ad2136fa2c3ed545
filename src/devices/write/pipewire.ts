import type { Filter } from '../../filters/band.ts';
import { CHANNEL_NAMES, slotOf, tagOf, type ChannelName } from '../../filters/channels.ts';
import { holdsType, type Device } from '../../filters/device.ts';
import type { Preset } from '../../filters/preset.ts';
import { roundTo } from '../../numeric/statistics.ts';
import { textOf } from '../../formats/text.ts';
import { PIPEWIRE_NAMES, PIPEWIRE_TYPES } from '../../formats/vocabulary.ts';
import { commentLines, delayToTruncate, listed, titleLines, type Output, type Writer } from './format.ts';
import { rawAtEveryRate } from './rates.ts';

export function filterNode(filter: Filter): object {
  const { type, frequencyHz, q, gainDb } = filter;
  if (type === 'biquad') {
    const coefficients = rawAtEveryRate(filter).map(({ biquad, sampleRateHz }) => {
      const [b0, b1, b2, a1, a2] = biquad!;
      return { rate: sampleRateHz, b0, b1, b2, a0: 1, a1, a2 };
    });
    return { label: 'bq_raw', config: { coefficients } };
  }
  return { label: PIPEWIRE_TYPES[type], control: { Freq: frequencyHz, Q: q, Gain: gainDb } };
}

export function delayNodes(path: Pick<Output, 'delayMs' | 'sampleRateHz'>): object[] {
  const seconds = delayToTruncate(path, 1);
  return seconds > 0
    ? [{ label: 'delay', config: { 'max-delay': roundTo(seconds + 0.1, 8) }, control: { 'Delay (s)': seconds } }]
    : [];
}

/** In 0.3.65 a mixer with one source ignores its gain, so it adds two halves. */
export function gainNode(gain: number): object {
  const half = Number((gain / 2).toPrecision(9));
  return { label: 'mixer', control: { 'Gain 1': half, 'Gain 2': half } };
}

interface GraphNode {
  readonly name: string;
  readonly label?: string;
}

function chain(output: Output, position: string, device: Device): GraphNode[] {
  // A version without raw biquads may lack "invert" too.
  const invert = holdsType(device, 'biquad') ? { label: 'invert' } : gainNode(-1);
  const { preampDb, filters, inverted } = output;
  return [
    // A high shelf at 0 Hz is a plain gain in every version.
    { label: 'bq_highshelf', control: { Freq: 0, Q: 1, Gain: roundTo(preampDb, 6) } },
    ...filters.map(filterNode),
    ...(inverted ? [invert] : []),
    ...delayNodes(output),
  ].map((node, i) => ({ type: 'builtin', name: `${position}_${i}`, ...node }));
}

/**
 * A sink's positions, each with the index of its channel or -1. They make up stereo, 5.1 or 7.1, with any heights,
 * because PipeWire would mix the channels that a sink lacks into those that it has.
 */
export function sinkPositions(names: readonly ChannelName[]): [position: string, index: number][] {
  const tags = names.map((name) => {
    const slot = slotOf(name);
    return slot === undefined ? tagOf(name)! : (CHANNEL_NAMES[slot] ?? `AUX${slot}`);
  });
  const last = Math.max(...names.map((name) => slotOf(name) ?? Infinity));
  const usual = CHANNEL_NAMES.slice(0, last < 2 ? 2 : last < 6 ? 6 : 8);
  return [...new Set([...usual, ...tags])].map((tag) => [PIPEWIRE_NAMES[tag] ?? tag, tags.indexOf(tag)]);
}

/** What makes a filter chain an output that can be chosen. */
export function sinkArguments(
  preset: Pick<Preset, 'name' | 'simulated'>,
  positions: readonly string[],
): Record<string, unknown> {
  return {
    'node.description': titleLines(preset)[0],
    'audio.channels': positions.length,
    'audio.position': positions,
    'capture.props': { 'node.name': 'effect_input.evenroom', 'media.class': 'Audio/Sink' },
    'playback.props': { 'node.name': 'effect_output.evenroom', 'node.passive': true },
  };
}

export interface FilterGraph {
  readonly nodes: readonly object[];
  readonly links: readonly { readonly output: string; readonly input: string }[];
  readonly inputs: readonly string[];
  readonly outputs: readonly string[];
}

/** A mixer in a row gets its one source twice. */
export function linksAlong(nodes: readonly GraphNode[]): FilterGraph['links'] {
  return nodes.slice(1).flatMap(({ name, label }, i) =>
    (label === 'mixer' ? ['In 1', 'In 2'] : ['In']).map((port) => ({
      output: `${nodes[i]!.name}:Out`,
      input: `${name}:${port}`,
    })),
  );
}

/** PipeWire's own syntax includes JSON, so JSON's quoting keeps the user's text a string. */
export function filterChainText(
  preset: Pick<Preset, 'name' | 'simulated'>,
  sink: Record<string, unknown>,
  { nodes, links, inputs, outputs }: FilterGraph,
): string {
  const field = (key: string, value: unknown): string => `${key} = ${JSON.stringify(value)}`;
  const nested = (opening: string, lines: readonly string[]): string[] => [
    opening,
    ...lines.map((line) => `  ${line}`),
    opening.endsWith('[') ? ']' : '}',
  ];
  const list = (key: string, items: readonly object[]): string[] =>
    nested(
      `${key} = [`,
      items.map((item) => JSON.stringify(item)),
    );
  const graph = [...list('nodes', nodes), ...list('links', links), field('inputs', inputs), field('outputs', outputs)];
  const args = [...Object.entries(sink).map(([key, value]) => field(key, value)), ...nested('filter.graph = {', graph)];
  const module = nested('{', ['name = libpipewire-module-filter-chain', ...nested('args = {', args)]);
  return textOf([...commentLines(preset), ...nested('context.modules = [', module)]);
}

export const pipeWire: Writer = {
  extension: '.conf',
  takes: 'parameters',
  rawAtEveryRate: true,
  keepsChannel: true,
  channelsBy: 'position',
  write({ preset, outputs }, device) {
    const own = preset.channels ? listed(outputs) : [];
    const places = sinkPositions(own.map(({ channel }) => channel!));
    const chains = places.map(([position, k]) => chain(own[k] ?? preset, position, device));
    const positions = places.map(([position]) => position);
    return filterChainText(preset, sinkArguments(preset, positions), {
      nodes: chains.flat(),
      links: chains.flatMap(linksAlong),
      inputs: chains.map((nodes) => `${nodes[0]!.name}:In`),
      outputs: chains.map((nodes) => `${nodes.at(-1)!.name}:Out`),
    });
  },
};
