// The bass of one input at one seat, as waterfalls without bass support and with it.
import { levelAxis, plainGraph, type Graph } from '../analyze/graph.ts';
import { graphOf } from '../analyze/graphs/index.ts';
import { blocksOf } from '../design/steps/pipeline.ts';
import { stepOf, withChosenSums } from '../design/steps/wiring.ts';
import { badOption } from '../errors.ts';
import type { Range } from '../signal/types.ts';
import { predict } from '../system/predict.ts';
import type { Loaded } from './load.ts';

export interface WaterfallsAt {
  readonly step: string;
  readonly input: string;
  /** Default: the main seat. */
  readonly seat?: string;
}

const BASS = { rangeHz: [20, 250] as [number, number], sliceMs: 300, spanDb: 35, smoothing: 'none' } as const;

/** Both are predicted without a preamp and have one scale, so that their heights can be compared. */
export function waterfallsAround({ system, design }: Loaded, at: WaterfallsAt): Record<'before' | 'after', Graph> {
  const kept = design.steps.slice(0, design.steps.indexOf(stepOf(design, at.step)) + 1);
  const [before, after] = [at.step, undefined].map((until) => {
    const pipeline = blocksOf(system, { ...design, steps: kept }, until);
    const input = pipeline.inputs.findIndex(({ name }) => name === at.input);
    const seats = input < 0 ? [] : predict(withChosenSums(system, design), pipeline, design.area).seats(input);
    const heard = seats.find(({ seat }) => at.seat === undefined || seat === at.seat);
    if (!heard) throw badOption(`The input ${at.input} was not measured at that seat. Choose another.`);
    const simulated = heard.takes.some(({ measurement }) => measurement.simulated);
    return graphOf('waterfall', [{ name: at.input, response: heard.bass(), simulated, warnings: [] }], BASS).graph;
  }) as [Graph, Graph];
  const topDb = Math.max(before.y.range[1], after.y.range[1]);
  const range: Range = [topDb - BASS.spanDb, topDb];
  const onScale = (graph: Graph, title: string): Graph => plainGraph({ ...graph, title, y: levelAxis(range) });
  return { before: onScale(before, 'Predicted without support'), after: onScale(after, 'Predicted with support') };
}
