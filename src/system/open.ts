// Room for parallel routes, which must not pass through what was set for the routes that are there.
import { roundTo } from '../numeric/statistics.ts';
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

function delayedBy<Taps>(blocks: readonly Block<Taps>[], delayMs: number): Block<Taps>[] {
  if (delayMs > 0) return [...blocks, { kind: 'delay', id: 'hold', delayMs }];
  let restMs = -delayMs;
  return blocks.map((block) => {
    if (block.kind !== 'delay' || block.locked || block.protective) return block;
    const takenMs = Math.min(restMs, block.delayMs);
    restMs -= takenMs;
    return takenMs > 0 ? { ...block, delayMs: Math.max(0, roundTo(block.delayMs - takenMs, 9)) } : block;
  });
}

/**
 * An opened pipeline with all but its support later by this much. Below 0 it is sooner: each route into an output
 * gives up as much of its own unlocked delay as it has.
 */
export function held<Taps>(opened: Pipeline<Taps>, delayMs: number): Pipeline<Taps> {
  const routes = opened.routes.map((route) =>
    route.support || route.to === BASS ? route : { ...route, blocks: delayedBy(route.blocks, delayMs) },
  );
  return { ...opened, routes };
}
