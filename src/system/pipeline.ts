// All that a processor does between its inputs and its outputs. A preset is a pipeline whose routes run straight through.
import * as z from 'zod';
import { filterSchema, sampleRateSchema, type Filter } from '../filters/band.ts';
import { MOST_OUTPUTS, type ChannelName } from '../filters/channels.ts';
import { channelNameSchema } from '../filters/preset.ts';
import { BASS_RATE_HZ } from './taps.ts';

/** In place of a channel's name, for what the whole stream goes through. It is then the only input and output. */
export const EVERY_CHANNEL = 'all';
/** Where the bass of several inputs is gathered, so that what all subwoofers share stands once. */
export const BASS = 'bass';

/** `Taps` is the samples, or in a project the reference to their file. */
export type Processing<Taps = Float64Array> =
  | { readonly kind: 'gain'; readonly gainDb: number; readonly inverted?: boolean }
  | { readonly kind: 'delay'; readonly delayMs: number }
  | { readonly kind: 'bands'; readonly filters: readonly Filter[] }
  | {
      readonly kind: 'taps';
      readonly taps: Taps;
      readonly latencyMs: number;
      /** For taps that pass only the bass, and hold at any rate. Default: the pipeline's. */
      readonly sampleRateHz?: typeof BASS_RATE_HZ;
    };

export type Block<Taps = Float64Array> = Processing<Taps> & {
  /** By which a later step revises it. */
  readonly id?: string;
  /** No later step may change it. */
  readonly locked?: boolean;
  /** It keeps a driver from harm, so nothing may change it or leave it out. */
  readonly protective?: boolean;
};

/** An input or an output. */
export interface Strip<Taps = Float64Array> {
  readonly name: ChannelName;
  readonly blocks: readonly Block<Taps>[];
}

export interface Output<Taps = Float64Array> extends Strip<Taps> {
  /** The id of the way that it drives. */
  readonly way?: string;
  /** That way's name, where the output's own is another, such as a number. */
  readonly drives?: string;
  /** It drives a driver that no crossover protects yet. Such a pipeline can be predicted, but not exported. */
  readonly lacksCrossover?: boolean;
}

/** From an input's index or the bus, to an output's index or the bus. Routes that meet are added. */
export interface Route<Taps = Float64Array> {
  readonly from: number | typeof BASS;
  readonly to: number | typeof BASS;
  readonly blocks: readonly Block<Taps>[];
  /** It helps with the input's bass, beside the routes that play that input. */
  readonly support?: boolean;
}

export interface Pipeline<Taps = Float64Array> {
  readonly sampleRateHz: number;
  /** Ahead of every input. */
  readonly preampDb: number;
  /** The user has traded safety for level: with all inputs at full scale, an output may pass it by this much. */
  readonly allowedClippingDb?: number;
  readonly inputs: readonly Strip<Taps>[];
  readonly bass: readonly Block<Taps>[];
  readonly outputs: readonly Output<Taps>[];
  readonly routes: readonly Route<Taps>[];
  /** Each output already gets its signal by the user's own routing, which the routes only describe. */
  readonly isRoutedElsewhere?: boolean;
  readonly name?: string;
  /** Designed for the simulated room, and of no use on a real loudspeaker. */
  readonly simulated?: boolean;
}

const MOST_BLOCKS = 64;
/** Several may join one input to one output. */
const MOST_ROUTES = 8 * MOST_OUTPUTS ** 2;

export function blockSchema<Taps>(taps: z.ZodType<Taps>): z.ZodType<Block<Taps>> {
  const block = z.object({
    id: z.string().max(200).optional(),
    locked: z.boolean().optional(),
    protective: z.boolean().optional(),
  });
  return z.discriminatedUnion('kind', [
    block.extend({ kind: z.literal('gain'), gainDb: z.number().min(-150).max(60), inverted: z.boolean().optional() }),
    block.extend({ kind: z.literal('delay'), delayMs: z.number().min(0).max(1000) }),
    block.extend({ kind: z.literal('bands'), filters: z.array(filterSchema).max(500) }),
    block.extend({
      kind: z.literal('taps'),
      taps,
      latencyMs: z.number().min(0),
      sampleRateHz: z.literal(BASS_RATE_HZ).optional(),
    }),
  ]) as z.ZodType<Block<Taps>>;
}

export function pipelineSchema<Taps>(taps: z.ZodType<Taps>): z.ZodType<Pipeline<Taps>> {
  const blocks = z.array(blockSchema(taps)).max(MOST_BLOCKS);
  const strip = z.object({ name: channelNameSchema, blocks });
  const end = z.union([z.int().min(0), z.literal(BASS)]);
  return z
    .object({
      sampleRateHz: sampleRateSchema,
      preampDb: z.number().min(-150).max(60),
      allowedClippingDb: z.number().min(0).max(30).optional(),
      inputs: z.array(strip).min(1).max(MOST_OUTPUTS),
      bass: blocks,
      outputs: z
        .array(
          strip.extend({
            way: z.string().max(200).optional(),
            drives: z.string().optional(),
            lacksCrossover: z.boolean().optional(),
          }),
        )
        .min(1)
        .max(MOST_OUTPUTS),
      routes: z.array(z.object({ from: end, to: end, blocks, support: z.boolean().optional() })).max(MOST_ROUTES),
      isRoutedElsewhere: z.boolean().optional(),
      name: z.string().max(500).optional(),
      simulated: z.boolean().optional(),
    })
    .refine(
      ({ inputs, outputs, routes }) =>
        routes.every(
          ({ from, to }) => (from === BASS ? to !== BASS : from in inputs) && (to === BASS || to in outputs),
        ),
      { path: ['routes'], error: 'a route names an input or an output that is not there' },
    );
}

export function withRoutes<Taps>(pipeline: Pipeline<Taps>, counts: (route: Route<Taps>) => boolean): Pipeline<Taps> {
  return { ...pipeline, routes: pipeline.routes.filter(counts) };
}

export function withoutSupport<Taps>(pipeline: Pipeline<Taps>): Pipeline<Taps> {
  return withRoutes(pipeline, ({ support }) => !support);
}

/** The blocks along each way from an input to an output, in the signal's order and without the preamp. */
export function chainsBetween<Taps>(pipeline: Pipeline<Taps>, input: number, output: number): Block<Taps>[][] {
  const { inputs, bass, outputs, routes } = pipeline;
  const between = (from: Route['from'], to: Route['to']): (readonly Block<Taps>[])[] =>
    routes.filter((route) => route.from === from && route.to === to).map(({ blocks }) => blocks);
  const overBus = between(input, BASS).flatMap((into) => between(BASS, output).map((on) => [...into, ...bass, ...on]));
  return [...between(input, output), ...overBus].map((blocks) => [
    ...inputs[input]!.blocks,
    ...blocks,
    ...outputs[output]!.blocks,
  ]);
}
