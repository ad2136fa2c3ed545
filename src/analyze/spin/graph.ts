import { spanOf, within } from '../../signal/grid.ts';
import { frequencyAxis, levelAxis, levelRange, linearAxis, type Colour, type Graph } from '../graph.ts';
import { SPIN_CURVE_IDS, SPIN_LABELS, spinCurves, type Spin, type SpinCurveId } from './curves.ts';

/** An index has the colour of its curve. */
const COLOURS: Readonly<Record<SpinCurveId, Colour>> = {
  onAxis: 'text',
  listeningWindow: 'trace-0',
  earlyReflections: 'trace-1',
  soundPower: 'trace-2',
  soundPowerIndex: 'trace-2',
  earlyReflectionsIndex: 'trace-1',
  inRoom: 'trace-3',
};

/** The five levels, and the two directivity indices below them. */
export function spinGraph(name: string, spin: Spin): Graph {
  const curves = spinCurves(spin);
  const { frequencyHz, levelDb } = curves.onAxis;
  const [, topDb] = levelRange([within(frequencyHz, curves.soundPowerIndex.levelDb, [100, 16_000])], 0);
  return {
    title: `CTA-2034 curves of ${name}`,
    simulated: false,
    x: frequencyAxis([Math.min(20, spanOf(curves.onAxis)[0]), 20_000]),
    y: levelAxis(levelRange([levelDb], 40)),
    lower: linearAxis('Directivity', 'dB', [-5, Math.max(10, topDb)]),
    traces: SPIN_CURVE_IDS.map((id) => ({
      label: SPIN_LABELS[id],
      x: frequencyHz,
      y: curves[id].levelDb,
      colour: COLOURS[id],
      style: id === 'inRoom' ? 'predicted' : 'measured',
      ...(id.endsWith('Index') && { pane: 'lower' }),
    })),
  };
}
