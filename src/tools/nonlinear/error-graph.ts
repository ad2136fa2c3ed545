import {
  frequencyAxis,
  linearAxis,
  levelRange,
  extentOf,
  traceColour,
  type Graph,
  type GraphTrace,
} from '../../analyze/graph.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { binFrequenciesHz, nextFastSize } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import { smoothedLevelDb } from '../../signal/response.ts';
import type { Range } from '../../signal/types.ts';
import { clamp, sumOf } from '../../numeric/statistics.ts';
import type { Pair } from './model.ts';
import { meanPower } from './spectra.ts';

export interface HeldOutSignals {
  readonly heard: Float64Array;
  readonly linearError: Float64Array;
  /** A model that failed has none, and keeps its colour. */
  readonly errors: readonly { readonly label: string; readonly error?: Float64Array }[];
  readonly noise?: Float64Array;
}

/** Where in frequency each model goes wrong. */
export function errorGraph({ sampleRateHz, bandHz }: Pair, signals: HeldOutSignals): Omit<Graph, 'simulated'> {
  const { heard, linearError, errors, noise } = signals;
  const size = nextFastSize(Math.min(sampleRateHz / 2, heard.length));
  const binsHz = binFrequenciesHz(size, sampleRateHz).subarray(1);
  const rangeHz: Range = [Math.max(binsHz[1]!, bandHz[0] / 2), 0.45 * sampleRateHz];
  const x = logGrid(rangeHz, 24);
  const total = sumOf(meanPower(heard, size));
  const trace = (
    label: string,
    signal: Float64Array,
    colour: GraphTrace['colour'],
    style: GraphTrace['style'],
  ): GraphTrace => {
    // Per octave, in which pink noise is level.
    const levelDb = meanPower(signal, size)
      .subarray(1)
      .map((power, bin) => powerToDb((power * (bin + 1) * Math.LN2) / total));
    return { label, x, y: smoothedLevelDb({ kind: 'curve', frequencyHz: binsHz, levelDb }, '1/6', x), colour, style };
  };
  const traces = [
    ...errors.flatMap(({ label, error }, i) => (error ? [trace(label, error, traceColour(i), 'measured')] : [])),
    trace('Linear', linearError, 'muted', 'measured'),
    trace('Response', heard, 'text', 'measured'),
    ...(noise ? [trace('Noise', noise, 'muted', 'position')] : []),
  ];
  const curves = traces.map(({ y }) => y);
  const [lowestDb, highestDb] = extentOf(curves);
  return {
    title: 'What each model leaves unexplained',
    note: 'Errors on the held-out part, against the whole response',
    x: frequencyAxis(rangeHz),
    y: linearAxis(
      'Power per octave',
      'dB',
      levelRange(curves, clamp(10 * Math.ceil((highestDb - lowestDb) / 10 + 0.5), 40, 110)),
    ),
    traces,
  };
}
