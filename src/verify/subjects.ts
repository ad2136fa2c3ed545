// What one sweep through a pipeline makes sound: all that an input feeds, or one output.
import { badOption } from '../errors.ts';
import { indexOfChannel, type ChannelName } from '../filters/channels.ts';
import { BASS, chainsBetween, withoutSupport, EVERY_CHANNEL, type Output, type Pipeline } from '../system/pipeline.ts';
import type { Chain } from '../system/preset.ts';
import { chainsTo } from '../system/response.ts';
import type { WayId } from '../system/system.ts';

export interface Subject {
  readonly name: ChannelName;
  readonly kind: 'input' | 'output';
  /** Indices. There are two inputs only for a pair that was measured as one. */
  readonly inputs: readonly number[];
  /** Those that play it. */
  readonly outputs: readonly number[];
  /** The others that sound, since they help with its bass. */
  readonly supporters: readonly number[];
}

/** One path from the input to a way, as a device runs it. */
export interface Part extends Chain {
  readonly output: ChannelName;
  readonly way: WayId;
  readonly sampleRateHz: number;
  readonly isOnBus: boolean;
  /** It is a support route. */
  readonly isSupport: boolean;
  /** How many times too fast its `bassTaps` run. */
  readonly bassSpeed?: number;
}

/** A preset knows no ways, so there an output stands for what it drives. */
export const wayOf = ({ way, name }: Output<unknown>): WayId => way ?? name;

export const hasSupport = ({ routes }: Pipeline<unknown>): boolean => routes.some(({ support }) => support);

/** The outputs that help any input, in their order. */
export function supportersIn({ outputs, routes }: Pipeline<unknown>): number[] {
  return [...outputs.keys()].filter((k) => routes.some(({ to, support }) => support && to === k));
}

export function inputSubjects(pipeline: Pipeline<unknown>): Subject[] {
  const { inputs, outputs, routes } = pipeline;
  const plain = withoutSupport(pipeline);
  const fed = inputs.map((_, i) => [...outputs.keys()].filter((k) => chainsBetween(plain, i, k).length > 0));
  const namesOf = (i: number): string => String(fed[i]!.map((k) => wayOf(outputs[k]!)).sort());
  const isPair = (i: number, j: number): boolean => namesOf(i) === namesOf(j) && String(fed[i]) !== String(fed[j]);
  return fed.flatMap((own, i): Subject[] => {
    const joined = [...inputs.keys()].filter((j) => j === i || isPair(i, j));
    const name = joined.map((j) => inputs[j]!.name).join('+');
    const supporters = [...outputs.keys()].filter(
      (k) => !own.includes(k) && routes.some(({ from, to }) => to === k && joined.some((j) => j === from)),
    );
    return own.length > 0 && joined[0] === i ? [{ name, kind: 'input', inputs: joined, outputs: own, supporters }] : [];
  });
}

/** Each as the first input that feeds it makes it sound. */
export function outputSubjects(pipeline: Pipeline<unknown>): Subject[] {
  const inputs = inputSubjects(pipeline);
  return pipeline.outputs.flatMap(({ name }, k): Subject[] => {
    const feed = inputs.find(({ outputs }) => outputs.includes(k));
    return feed ? [{ name, kind: 'output', inputs: feed.inputs, outputs: [k], supporters: [] }] : [];
  });
}

/** What a sound card can play. Where the user's own routing feeds the outputs, it reaches each by itself. */
export function playedSubjects(pipeline: Pipeline<unknown>): Subject[] {
  return pipeline.isRoutedElsewhere ? outputSubjects(pipeline) : inputSubjects(pipeline);
}

/** The one that goes by this name. Without a name, the only one. */
export function subjectNamed(subjects: readonly Subject[], name: ChannelName | undefined): Subject {
  const names = subjects.map((subject) => subject.name);
  const subject = subjects[names[0] === EVERY_CHANNEL ? 0 : indexOfChannel(names, name)];
  if (subject) return subject;
  const cause = name === undefined ? 'The design has several channels.' : `The design has no channel ${name}.`;
  throw badOption(`${cause} Name the channel that was measured: ${[...new Set(names)].join(' or ')}.`);
}

/** Of everything that sounds. */
export function waysOf(pipeline: Pipeline<unknown>, { outputs, supporters }: Subject): WayId[] {
  return [...new Set([...outputs, ...supporters].map((k) => wayOf(pipeline.outputs[k]!)))];
}

/** Those that play it come first, and then the support. */
export function partsOf(pipeline: Pipeline, { inputs, outputs, supporters }: Subject): Part[] {
  const { sampleRateHz, routes } = pipeline;
  return [false, true].flatMap((isSupport) => {
    const some = { ...pipeline, routes: routes.filter(({ support = false }) => support === isSupport) };
    return [...outputs, ...supporters].flatMap((k) => {
      const output = pipeline.outputs[k]!;
      const isOnBus = routes.some(({ from, to }) => from === BASS && to === k);
      const about = { output: output.name, way: wayOf(output), sampleRateHz, isOnBus, isSupport };
      return chainsTo(some, inputs, k).map((chain) => ({ ...chain, ...about }));
    });
  });
}

export const ownParts = (parts: readonly Part[]): Part[] => parts.filter(({ isSupport }) => !isSupport);

/** Of a sum. */
export const hasSeveralWays = (parts: readonly Part[]): boolean => parts.some(({ way }) => way !== parts[0]!.way);

/**
 * A device that was not loaded gives a driver all that is played. So nothing may go below where the driver is safe
 * without its protective high-pass, until that has been seen at work. Undefined if there is nothing to hold back.
 * @param sweptFromHz Where the driver's own sweeps started, if that is known.
 */
export function safeStartHz(pipeline: Pipeline<unknown>, output: number, sweptFromHz?: number): number | undefined {
  const cornersHz = pipeline.inputs
    .flatMap((_, input) => chainsBetween(pipeline, input, output).flat())
    .flatMap((block) => (block.protective && block.kind === 'bands' ? block.filters : []))
    .map(({ frequencyHz }) => frequencyHz);
  const cornerHz = Math.max(0, ...cornersHz);
  // A whole sweep that it once survived may have been quieter, or have gone through a capacitor.
  const startHz = Math.max(sweptFromHz ?? cornerHz, cornerHz / 2);
  return cornerHz > 0 && startHz > 20 ? startHz : undefined;
}
