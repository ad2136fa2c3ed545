// A response's impulse and step, without a filter and with it.
import { levelAxis, linearAxis, timeAxis, type Graph, type GraphTrace } from '../../analyze/graph.ts';
import { peakOf } from '../../numeric/statistics.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { movingMean } from '../../signal/log-filters.ts';
import { delayed } from '../../signal/resample.ts';
import type { Range, Signal } from '../../signal/types.ts';
import { directIndex } from './excess-phase.ts';

export type TimeShape = 'impulse' | 'step';

const SHOWN_MS: Range = [-50, 100];
const ENVELOPE_MS = 0.25;

export interface TimeView {
  /** From the direct sound, with the filter's latency taken out. */
  readonly timeMs: Float64Array;
  /** Each is scaled to a peak of 1. */
  readonly impulse: Readonly<Record<'before' | 'after', Float64Array>>;
  readonly step: Readonly<Record<'before' | 'after', Float64Array>>;
}

function normalised(samples: Float64Array): Float64Array {
  const peak = peakOf(samples) || 1;
  return samples.map((value) => value / peak);
}

function integrated(samples: Float64Array): Float64Array {
  let sum = 0;
  return samples.map((value) => (sum += value));
}

/** Both responses have one rate and one time axis. */
export function timeView(
  without: Signal,
  filtered: Signal,
  latencyMs: number,
  [fromMs, toMs]: Range = SHOWN_MS,
): TimeView {
  const perMs = without.sampleRateHz / 1000;
  const [start, length] = [
    directIndex(without.samples) + Math.round(fromMs * perMs),
    Math.ceil((toMs - fromMs) * perMs),
  ];
  const before = delayed(without.samples, -start, length);
  const after = delayed(filtered.samples, -start - latencyMs * perMs, length);
  return {
    timeMs: before.map((_, n) => fromMs + n / perMs),
    impulse: { before: normalised(before), after: normalised(after) },
    step: { before: normalised(integrated(before)), after: normalised(integrated(after)) },
  };
}

/** The impulse has its envelope below it, where pre-ringing can be seen. */
export function timeGraph(
  time: TimeView,
  shape: TimeShape,
  subject: string,
  simulated: boolean,
  before: Pick<GraphTrace, 'label' | 'style'>,
): Graph {
  const { timeMs } = time;
  const radius = Math.round(ENVELOPE_MS / 2 / (timeMs[1]! - timeMs[0]!));
  const looks = [
    [time[shape].after, { label: 'Predicted', colour: 'accent', style: 'predicted' }],
    [time[shape].before, { ...before, colour: 'muted' }],
  ] as const;
  const envelopes = looks.map(([values, look]): GraphTrace => {
    const power = Float64Array.from(values, (value) => value * value);
    return { ...look, x: timeMs, y: movingMean(power, radius).map(powerToDb), pane: 'lower' };
  });
  const isImpulse = shape === 'impulse';
  return {
    title: `The ${shape} of ${subject}`,
    note: "The filter's latency is taken out",
    simulated,
    x: timeAxis(isImpulse ? [-10, 10] : [-10, 30]),
    y: linearAxis('Share of the peak', undefined, [-1.1, 1.1]),
    lower: isImpulse ? levelAxis([-100, 0]) : undefined,
    traces: [...looks.map(([y, look]) => ({ ...look, x: timeMs, y })), ...(isImpulse ? envelopes : [])],
  };
}
