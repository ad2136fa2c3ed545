// The sound field of point sources that play through their filters.
import { extentOf, linearAxis, type Graph, type GraphTrace } from '../../analyze/graph.ts';
import type { Complex } from '../../numeric/complex.ts';
import { SPEED_OF_SOUND_M_PER_S } from '../../signal/air.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { formatHz } from '../../wording.ts';
import type { Layout, Place } from './options.ts';

const MAP = { columns: 270, rows: 90, marginMetres: 0.4, rangeDb: [-40, 10] } as const;

/** The level at any place, where one loudspeaker without a filter gives 0 dB at a metre. */
export function fieldAt(
  { loudspeakers, sampleRateHz }: Pick<Layout, 'loudspeakers' | 'sampleRateHz'>,
  filters: readonly ArrayLike<number>[],
  frequencyHz: number,
): (place: Place) => number {
  const drives = filters.map((taps): Complex => {
    let [re, im] = [0, 0];
    for (let n = 0; n < taps.length; n++) {
      const angle = (2 * Math.PI * frequencyHz * n) / sampleRateHz;
      re += taps[n]! * Math.cos(angle);
      im -= taps[n]! * Math.sin(angle);
    }
    return { re, im };
  });
  const wavenumber = (2 * Math.PI * frequencyHz) / SPEED_OF_SOUND_M_PER_S;
  return ([x, y]) => {
    let [re, im] = [0, 0];
    drives.forEach((drive, k) => {
      // A point source is infinitely loud at its own place.
      const metres = Math.max(0.01, Math.hypot(x - loudspeakers[k]![0], y - loudspeakers[k]![1]));
      const [cos, sin] = [Math.cos(wavenumber * metres) / metres, Math.sin(wavenumber * metres) / metres];
      re += drive.re * cos + drive.im * sin;
      im += drive.im * cos - drive.re * sin;
    });
    return powerToDb(re * re + im * im);
  };
}

/** Seen from above at one frequency, with the middle of the bright zone at 0 dB. */
export function fieldMap(layout: Layout, filters: readonly ArrayLike<number>[], frequencyHz: number): Graph {
  const { loudspeakers, bright, quiet, radiusMetres } = layout;
  const levelAt = fieldAt(layout, filters, frequencyHz);
  const brightDb = levelAt(bright);
  const extents = [0, 1].map((axis) => extentOf([[...loudspeakers, bright, quiet].map((place) => place[axis]!)]));
  const counts = [MAP.columns, MAP.rows];
  // The cells are square, and the map about as wide as the graphs that it is drawn in.
  const cellMetres = Math.max(
    ...extents.map(([low, high], axis) => (high - low + 2 * (radiusMetres + MAP.marginMetres)) / counts[axis]!),
  );
  const [xs, ys] = extents.map(([low, high], axis) =>
    Array.from({ length: counts[axis]! + 1 }, (_, i) => (low + high) / 2 + (i - counts[axis]! / 2) * cellMetres),
  ) as [number[], number[]];
  const angles = Array.from({ length: 49 }, (_, i) => (i * Math.PI) / 24);
  const outline = ([x, y]: Place): Pick<GraphTrace, 'x' | 'y'> => ({
    x: angles.map((angle) => x + radiusMetres * Math.cos(angle)),
    y: angles.map((angle) => y + radiusMetres * Math.sin(angle)),
  });
  return {
    title: `The field at ${formatHz(frequencyHz)}`,
    simulated: false,
    note: `Predicted for point sources in free field, at ${formatHz(frequencyHz)}`,
    x: linearAxis('Across', 'm', [xs[0]!, xs.at(-1)!]),
    y: linearAxis('Ahead', 'm', [ys[0]!, ys.at(-1)!]),
    traces: [
      { label: 'Bright zone', ...outline(bright), colour: 'trace-0', style: 'measured' },
      { label: 'Quiet zone', ...outline(quiet), colour: 'trace-2', style: 'measured' },
      {
        label: 'Loudspeakers',
        x: loudspeakers.map(([x]) => x),
        y: loudspeakers.map(([, y]) => y),
        colour: 'muted',
        style: 'circles',
      },
    ],
    surface: {
      kind: 'heat',
      z: linearAxis('Level', 'dB', MAP.rangeDb),
      x: xs,
      rows: ys.map((y) => ({ at: y, values: xs.map((x) => levelAt([x, y]) - brightDb) })),
    },
  };
}
