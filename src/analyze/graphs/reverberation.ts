import { EvenroomError } from '../../errors.ts';
import type { Measurement, Range } from '../../signal/types.ts';
import { formatHz } from '../../wording.ts';
import { DECAY_FIGURES, roomDecay, WITHHOLDING_REASONS, type BandDecay, type DecayFigure } from '../decay/index.ts';
import { extentOf, frequencyAxis, levelAxis, linearAxis, timeAxis, traceColour, type GraphTrace } from '../graph.ts';
import { impulseOf } from '../requirements.ts';
import type { GraphOptions } from './options.ts';
import { overlay, titled, type GraphMaker, type Line } from './overlay.ts';
import { onlyOne } from './surfaces.ts';

const BANDS_HZ: Range = [42, 12_000];

function decayOf(measurement: Measurement, { bands }: GraphOptions): BandDecay[] {
  return roomDecay(impulseOf(measurement, 'decay'), bands);
}

function noteFor({ bands }: GraphOptions): string {
  return `ISO 3382, in ${bands === 'third' ? 'third ' : ''}octaves. A gap is a figure that the data cannot support`;
}

/** A single measurement shows all the figures, each in its colour. In an overlay, each shows the first. */
function figureLines(
  measurements: readonly Measurement[],
  options: GraphOptions,
  ids: readonly DecayFigure[],
): (measurement: Measurement) => Line[] {
  return (measurement) => {
    const bands = decayOf(measurement, options)
      .map(({ figures }) => figures)
      .slice(0, -1);
    const shown = measurements.length === 1 ? ids : ids.slice(0, 1);
    if (shown.every((id) => bands.every((band) => band[id] === null))) {
      const reason = WITHHOLDING_REASONS[bands[bands.length >> 1]!.withheld[shown[0]!]!];
      const label = DECAY_FIGURES[shown[0]!].label;
      throw new EvenroomError('bad-file', `"${measurement.name}" gives no ${label} in any band. ${reason}`);
    }
    const x = bands.map(({ frequencyHz }) => frequencyHz!);
    return shown.map((id, i): Line => {
      const { label, unit } = DECAY_FIGURES[id];
      return {
        x,
        y: bands.map((band) => band[id] ?? NaN),
        style: 'points',
        pane: unit === '%' ? 'lower' : 'level',
        ...(measurements.length === 1 ? { label, colour: traceColour(i) } : { label: `${measurement.name}, ${label}` }),
      };
    });
  };
}

const extentIn = (traces: readonly GraphTrace[]): Range =>
  extentOf([[0], ...traces.filter(({ pane }) => pane === 'level').map(({ y }) => y)]);

export const decayTimesGraph: GraphMaker = (measurements, options) =>
  overlay(
    'Decay times',
    measurements,
    figureLines(measurements, options, ['t20Seconds', 't30Seconds', 'edtSeconds']),
    (traces) => ({
      note: noteFor(options),
      x: frequencyAxis(options.rangeHz ?? BANDS_HZ),
      y: linearAxis('Decay time', 's', [0, 1.2 * extentIn(traces)[1]]),
    }),
  );

export const clarityGraph: GraphMaker = (measurements, options) =>
  overlay('Clarity', measurements, figureLines(measurements, options, ['c50Db', 'c80Db', 'd50Percent']), (traces) => ({
    note: noteFor(options),
    x: frequencyAxis(options.rangeHz ?? BANDS_HZ),
    y: linearAxis('Clarity', 'dB', [extentIn(traces)[0] - 2, extentIn(traces)[1] + 2]),
    lower: measurements.length === 1 ? linearAxis('Definition', '%', [0, 115]) : undefined,
  }));

/** Schroeder's backward integrals, each as far as it stands above the noise. */
export const decayCurvesGraph: GraphMaker = (measurements, options) => {
  const measurement = onlyOne(measurements, 'graph of decay curves');
  const traces = decayOf(measurement, { ...options, bands: 'octave' }).flatMap(
    ({ figures, curve }, i): GraphTrace[] => {
      if (!curve || figures.rangeDb < 10) return [];
      const { frequencyHz } = figures;
      return [
        {
          label: frequencyHz === null ? 'Unfiltered' : formatHz(frequencyHz),
          x: curve.levelDb.map((_, step) => 1000 * step * curve.stepSeconds),
          y: curve.levelDb,
          colour: frequencyHz === null ? 'text' : i < 6 ? traceColour(i) : i === 6 ? 'accent' : 'muted',
          style: frequencyHz !== null && i > 6 ? 'target' : 'measured',
        },
      ];
    },
  );
  if (traces.length === 0)
    throw new EvenroomError('bad-file', `"${measurement.name}" shows no decay. ${WITHHOLDING_REASONS.noise}`);
  const { spanDb = 60 } = options;
  const endsMs = traces.map(({ x, y }) => x[Array.from(y).findLastIndex((db) => db > -spanDb)] ?? 0);
  return {
    graph: {
      ...titled('Decay curves', measurements),
      note: 'Backward integrals in octaves, with the noise taken out',
      x: timeAxis(options.timeMs ?? [0, Math.max(10, ...endsMs)]),
      y: levelAxis([-spanDb, 2]),
      traces,
    },
    leftOut: [],
  };
};
