// Room for parallel routes, which must not pass through what was set for the routes that are there.
import { roundTo } from '../numeric/statistics.ts';
import { BASS, type Block, type Pipeline, type Route, type Strip } from './pipeline.ts';
import type { WayId } from './system.ts';

const protecting = <Taps>(blocks: readonly Block<Taps>[]): Block<Taps>[] => blocks.filter((one) => one.protective);
const others = <Taps>(blocks: readonly Block<Taps>[]): Block<Taps>[] => blocks.filter((one) => !one.protective);

/**
 * The same sound, with nothing on the inputs and outputs but what protects a driver. The rest is on the routes. What
 * protects the subwoofers from the bus goes to their outputs, where no route can pass it by.
 */
export function openOutputs<Taps>(pipeline: Pipeline<Taps>): Pipeline<Taps> {
  const { inputs, bass, outputs, routes } = pipeline;
  const isOnBus = (output: Route['to']): boolean => routes.some(({ from, to }) => from === BASS && to === output);
  const canLeaveBus = routes.every(({ from, to }) => from === BASS || !isOnBus(to));
  const moved = (strips: readonly Strip<Taps>[], end: Route['to']): Block<Taps>[] =>
    end === BASS ? [] : others(strips[end]!.blocks);
  return {
    ...pipeline,
    inputs: inputs.map((input) => ({ ...input, blocks: protecting(input.blocks) })),
    bass: canLeaveBus ? others(bass) : bass,
    outputs: outputs.map((output, k) => ({
      ...output,
      blocks: protecting([...(canLeaveBus && isOnBus(k) ? bass : []), ...output.blocks]),
    })),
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

/** By way, for subwoofers that are held otherwise than the rest. */
export type BassDelaysMs = Readonly<Record<WayId, number>>;

/**
 * An opened pipeline with all but its support later by this much. Below 0 it is sooner: each route into an output
 * gives up as much of its own unlocked delay as it has.
 */
export function held<Taps>(opened: Pipeline<Taps>, delayMs: number, bassDelaysMs: BassDelaysMs = {}): Pipeline<Taps> {
  const own = new Map<string | undefined, number>(Object.entries(bassDelaysMs));
  const routes = opened.routes.map((route) =>
    route.support || route.to === BASS
      ? route
      : { ...route, blocks: delayedBy(route.blocks, own.get(opened.outputs[route.to]!.way) ?? delayMs) },
  );
  return { ...opened, routes };
}
