import type { RingFigures } from '../bass-figures.ts';
import { extentOf, frequencyAxis, linearAxis, type Graph, type GraphTrace } from '../graph.ts';

/** Predicted figures at the bands `x`. The first side lies on top. */
export function bassDecayGraph(
  title: string,
  x: readonly number[],
  sides: readonly (Pick<GraphTrace, 'label' | 'colour'> & { readonly bands: readonly RingFigures[] })[],
  simulated: boolean,
): Graph {
  const tracesOf = (key: keyof RingFigures, pane: GraphTrace['pane']): GraphTrace[] =>
    sides.flatMap(({ bands, ...look }) => {
      const y = bands.map((band) => band[key]);
      return (['predicted', 'circles'] as const).map((style) => ({ ...look, x, y, style, pane }));
    });
  const [decays, lates] = [tracesOf('earlyDecaySeconds', 'level'), tracesOf('lateDb', 'lower')];
  const [, longestSeconds] = extentOf([[0.1], ...decays.map(({ y }) => y)]);
  const [leastDb] = extentOf([[-15], ...lates.map(({ y }) => y)]);
  return {
    title,
    note: 'Predicted, in octave bands. Late is what arrives after 100 ms',
    simulated,
    x: frequencyAxis([x[0]! / 1.2, x.at(-1)! * 1.2]),
    y: linearAxis('Early decay', 's', [0, 1.15 * longestSeconds]),
    lower: linearAxis('Late', 'dB', [Math.max(-60, leastDb - 4), 0]),
    traces: [...decays, ...lates],
  };
}
