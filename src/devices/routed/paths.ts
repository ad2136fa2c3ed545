// Each input's whole way to each output, as one set of taps.
import { bandBiquad } from '../../filters/biquad.ts';
import { chainsBetween, type Pipeline } from '../../system/pipeline.ts';
import { atFullRate, chainBlocks, chainOf } from '../../system/preset.ts';
import { pathImpulse } from '../../system/response.ts';
import { tapsNeeded } from '../rounding/taps.ts';
import { delaySamples } from '../write/format.ts';
import { packable } from './support.ts';

/** How many hold all of a path's impulse response. None where no route leads. */
export function pathSamples(pipeline: Pipeline, input: number, output: number): number {
  const { sampleRateHz } = pipeline;
  const lengths = chainsBetween(pipeline, input, output).map((blocks) => {
    const { filters, taps, delayMs } = atFullRate(chainOf(blocks), sampleRateHz);
    const biquads = filters.map((filter) => bandBiquad(filter, sampleRateHz));
    return tapsNeeded(biquads, delaySamples({ delayMs, sampleRateHz }) + (taps?.length ?? 0));
  });
  return Math.max(0, ...lengths);
}

/** The inputs and outputs that any route joins. */
export function joinedPairs(pipeline: Pipeline): [input: number, output: number][] {
  return pipeline.outputs
    .flatMap((_, output) => pipeline.inputs.map((_, input): [number, number] => [input, output]))
    .filter((pair) => chainsBetween(pipeline, ...pair).length > 0);
}

/** The same sound from one set of taps for each of those pairs, and the preamp. */
export function withPathsAsTaps(pipeline: Pipeline): Pipeline {
  const routes = joinedPairs(pipeline).map(([from, to]) => {
    const taps = pathImpulse({ ...pipeline, preampDb: 0 }, from, to, pathSamples(pipeline, from, to));
    return { from, to, blocks: chainBlocks({ taps: packable(taps) }) };
  });
  const bare = (strips: Pipeline['outputs']): Pipeline['outputs'] => strips.map((one) => ({ ...one, blocks: [] }));
  return { ...pipeline, inputs: bare(pipeline.inputs), bass: [], outputs: bare(pipeline.outputs), routes };
}
