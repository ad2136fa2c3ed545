// A channel's number means something else after each mixer. This follows the channels to the outputs.
import { slotOf } from '../../src/filters/channels.ts';
import { lookUp } from '../../src/devices/read/reading.ts';
import { listOf } from '../../src/wording.ts';
import type { Config, Step } from './config.ts';

export const PLACES = ['start', 'end'] as const;
export type Place = (typeof PLACES)[number];

/** The steps from one mixer to the next. */
export interface Stage {
  /** The index of its first step in the pipeline. */
  readonly from: number;
  readonly steps: readonly Step[];
  /** For each of its channels, those of the stage before that feed it. */
  readonly sources: readonly (readonly number[])[];
  /** For each of its channels, the outputs that it reaches. */
  readonly reach: readonly (readonly number[])[];
}

export function stagesOf({ devices, mixers, pipeline }: Config): Stage[] {
  const steps = pipeline ?? [];
  const active = steps.flatMap(({ type, name, bypassed }, index) => {
    const mixer = type === 'Mixer' && !bypassed && lookUp(mixers ?? {}, name);
    return mixer ? [{ index, ...mixer }] : [];
  });
  // A WAV file as the source does not state its channels.
  const inputs = devices.capture?.channels ?? active[0]?.channels.in ?? devices.playback?.channels ?? 2;
  const starts = [
    { from: 0, sources: Array.from({ length: inputs }, (): number[] => []) },
    ...active.map(({ index, channels, mapping }) => ({
      from: index + 1,
      sources: Array.from({ length: channels.out }, (_, channel) =>
        mapping
          .filter(({ dest, mute }) => dest === channel && !mute)
          .flatMap(({ sources }) => sources.filter(({ mute }) => !mute).map((source) => source.channel)),
      ),
    })),
  ];
  return starts.reduceRight((later: Stage[], { from, sources }, k) => {
    const [next] = later;
    const reach = sources.map((_, channel) => {
      const outputs = next?.sources.flatMap((fed, dest) => (fed.includes(channel) ? next.reach[dest]! : []));
      return [...new Set(outputs ?? [channel])].sort((a, b) => a - b);
    });
    return [{ from, steps: steps.slice(from, active[k]?.index), sources, reach }, ...later];
  }, []);
}

/** Such as "outputs 1 and 3". People count from 1. */
export function numbered(noun: string, channels: readonly number[]): string {
  const numbers = channels.map((channel) => String(channel + 1));
  if (numbers.length === 0) return `no ${noun}`;
  return `${noun}${numbers.length > 1 ? 's' : ''} ${listOf(numbers)}`;
}

export const isOutput = (tag: string): boolean => /^\d/.test(tag);

/**
 * Where filters for these channels belong, or undefined if the routing leaves doubt. A number is an output. A
 * loudspeaker's name is an input, as long as that input has its outputs to itself and they are in the inputs' order.
 */
export function placeFor(tags: readonly string[], stages: readonly Stage[]): Place | undefined {
  const { reach } = stages[0]!;
  if (stages.length === 1 || tags.length === 0) return 'start';
  const inputsOf = (output: number): number[] => [...reach.keys()].filter((input) => reach[input]!.includes(output));
  const named = tags.filter((tag) => !isOutput(tag)).map((tag) => ({ tag, slot: slotOf(tag)! }));

  if (named.length === tags.length && named.every(({ slot }) => slot < reach.length)) {
    const isAlone = (input: number): boolean =>
      reach[input]!.length > 0 && reach[input]!.every((output) => inputsOf(output).length === 1);
    const isInOrder = (input: number): boolean =>
      reach.every(([first], other) => first === undefined || other < input === first < reach[input]![0]!);
    return named.every(({ slot }) => isAlone(slot) && isInOrder(slot)) ? 'start' : undefined;
  }
  // Beside an output, a name can only be an output too. It must carry what the name says.
  const fits = named.every(({ tag, slot }) =>
    tag === 'LFE' && slot >= reach.length ? inputsOf(slot).length > 1 : String(inputsOf(slot)) === String(slot),
  );
  return fits ? 'end' : undefined;
}

export function describeRouting([first]: readonly Stage[]): string {
  return first!.reach.map((outputs, input) => `input ${input + 1} to ${numbered('output', outputs)}`).join('; ');
}
