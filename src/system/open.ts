// Room for parallel routes, which must not pass through what was set for the routes that are there.
import { BASS, type Block, type Pipeline, type Strip } from './pipeline.ts';

/** The same sound, with nothing left on the inputs and outputs but what protects a driver. The rest is on the routes. */
export function openOutputs<Taps>(pipeline: Pipeline<Taps>): Pipeline<Taps> {
  const { inputs, outputs, routes } = pipeline;
  const moved = (strips: readonly Strip<Taps>[], end: number | typeof BASS): Block<Taps>[] =>
    end === BASS ? [] : strips[end]!.blocks.filter(({ protective }) => !protective);
  const opened = <One extends Strip<Taps>>(strip: One): One => ({
    ...strip,
    blocks: strip.blocks.filter(({ protective }) => protective),
  });
  return {
    ...pipeline,
    inputs: inputs.map(opened),
    outputs: outputs.map(opened),
    routes: routes.map((route) => ({
      ...route,
      blocks: [...moved(inputs, route.from), ...route.blocks, ...moved(outputs, route.to)],
    })),
  };
}
