import { badOption } from '../../errors.ts';
import { peakIndex, peakOf } from '../../numeric/statistics.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { movingMean } from '../../signal/log-filters.ts';
import { windowGain } from '../../signal/time-window.ts';
import type { Range } from '../../signal/types.ts';
import { extentOf, levelAxis, linearAxis, timeAxis, type GraphAxis, type GraphTrace } from '../graph.ts';
import { impulseOf } from '../requirements.ts';
import { energyTimeCurve, stepResponse } from '../time-curves.ts';
import type { GraphOptions } from './options.ts';
import { delayOnAxis, describeTimeZero, noteOf, overlay, type GraphMaker } from './overlay.ts';

/** Around the peak, unless a range is given. More than is shown at first, to leave room for zooming out. */
const DATA_MS: Range = [-50, 500];
const MOST_POINTS = 4e6;

interface TimeView {
  readonly title: string;
  readonly shownMs: Range;
  note(options: GraphOptions): string;
  axis(options: GraphOptions): GraphAxis;
  /** Of the whole response, relative to its greatest value. `first` is the index of the first sample that is drawn. */
  values(samples: Float64Array, first: number, sampleRateHz: number, options: GraphOptions): Float64Array;
  /** It shows the shape of the time window. */
  readonly hasWindow?: boolean;
}

function windowTrace({ window }: GraphOptions, [fromMs, toMs]: Range): GraphTrace[] {
  const { beforeMs, afterMs } = window;
  if ((beforeMs ?? afterMs) === undefined) return [];
  const side = (ms: number): number[] => Array.from({ length: 203 }, (_, i) => (ms * i) / 200);
  const x = [...side(-(beforeMs ?? Math.abs(fromMs))).reverse(), ...side(afterMs ?? Math.abs(toMs)).slice(1)];
  return [{ label: 'Window', x, y: x.map((ms) => 100 * windowGain(window, ms)), colour: 'accent', style: 'target' }];
}

function timeGraph(view: TimeView): GraphMaker {
  return (measurements, options) => {
    const delayMsOf = delayOnAxis(measurements, options);
    const [earliestMs, latestMs] = extentOf([measurements.map(delayMsOf)]);
    const around = ([fromMs, toMs]: Range): Range => options.timeMs ?? [earliestMs + fromMs, latestMs + toMs];
    const [fromMs, toMs] = around(DATA_MS);
    const drawn = overlay(
      view.title,
      measurements,
      (measurement) => {
        const { samples, sampleRateHz } = impulseOf(measurement, `the ${view.title.toLowerCase()} view`);
        const samplesPerMs = sampleRateHz / 1000;
        const zero = peakIndex(samples) - delayMsOf(measurement) * samplesPerMs;
        const first = Math.max(0, Math.ceil(zero + fromMs * samplesPerMs));
        const end = Math.min(samples.length, Math.floor(zero + toMs * samplesPerMs) + 1);
        if (end <= first || (end - first) * measurements.length > MOST_POINTS) {
          const fault = end <= first ? 'no samples' : 'too many samples to draw';
          const remedy = end <= first ? 'Pick a time nearer to its peak' : 'Pick a shorter time, or fewer measurements';
          throw badOption(`"${measurement.name}" has ${fault} in that time. ${remedy}.`);
        }
        const y = view.values(samples, first, sampleRateHz, options).subarray(first, end);
        return [{ x: y.map((_, n) => (first + n - zero) / samplesPerMs), y }];
      },
      () => ({
        x: timeAxis(around(view.shownMs)),
        y: view.axis(options),
        note: noteOf(view.note(options), describeTimeZero(options)),
      }),
    );
    const window = view.hasWindow && options.timeZero === 'peak' ? windowTrace(options, [fromMs, toMs]) : [];
    return { ...drawn, graph: { ...drawn.graph, traces: [...drawn.graph.traces, ...window] } };
  };
}

function percentOfPeak(values: Float64Array): Float64Array {
  const peak = peakOf(values) || 1;
  return values.map((value) => (100 * value) / peak);
}

const amplitude = {
  note: () => 'Each trace relative to its own peak',
  axis: () => linearAxis('Amplitude', '%', [-110, 110]),
};

export const impulseGraph = timeGraph({
  ...amplitude,
  title: 'Impulse',
  shownMs: [-2, 25],
  values: percentOfPeak,
  hasWindow: true,
});

export const stepGraph = timeGraph({
  ...amplitude,
  title: 'Step',
  shownMs: [-2, 40],
  // From just before the peak, since a long lead of noise would add up to an offset.
  values: (samples, first, sampleRateHz) => {
    const start = Math.min(first, peakIndex(samples) + (DATA_MS[0] * sampleRateHz) / 1000);
    return percentOfPeak(stepResponse(samples.map((value, n) => (n < start ? 0 : value))));
  },
});

export const energyGraph = timeGraph({
  title: 'Energy-time curve',
  shownMs: [-5, 100],
  note: ({ averageMs }) => noteOf(amplitude.note(), averageMs > 0 ? `Averaged over ${averageMs} ms` : ''),
  axis: ({ spanDb = 60 }) => levelAxis([-spanDb, 3]),
  values: (samples, _, sampleRateHz, { averageMs }) => {
    const energy = movingMean(energyTimeCurve(samples), Math.round((averageMs * sampleRateHz) / 2000));
    const peak = peakOf(energy);
    return energy.map((value) => powerToDb(value / peak));
  },
});
