// Chart.js draws the traces. The axes, marks and surfaces come from the layout that saved graphs share.
import {
  Chart,
  Decimation,
  Filler,
  LinearScale,
  LineController,
  LineElement,
  LogarithmicScale,
  PointElement,
  type ChartDataset,
  type Point,
} from 'chart.js';
import type { Graph, GraphAxis, GraphTrace } from '../../src/analyze/graph.ts';
import { FILL_OPACITY, penOf } from '../../src/formats/graph/draw-traces.ts';
import { backdropShapes, markLayer } from '../../src/formats/graph/draw.ts';
import type { Frame, FramedPane } from '../../src/formats/graph/frame.ts';
import { paintShapes, type Paint } from './canvas.ts';

Chart.register(LineController, LineElement, PointElement, LinearScale, LogarithmicScale, Filler, Decimation);

export interface Scene {
  readonly graph: Graph;
  readonly frame: Frame;
  readonly width: number;
  readonly height: number;
  readonly paint: Paint;
}

const MARKER_RADII: Partial<Record<GraphTrace['style'], number>> = { points: 3.2, circles: 4, crosses: 5.5 };

/** `side` picks an edge of the trace's spread. NaN makes a gap. */
function pointsOf({ x, y, spread, period }: GraphTrace, side: number): Point[] {
  const points: Point[] = [];
  for (let i = 0; i < x.length; i++) {
    if (period && Math.abs(y[i]! - y[i - 1]!) > period / 2) points.push({ x: x[i]!, y: NaN });
    points.push({ x: x[i]!, y: Number.isFinite(y[i]) ? y[i]! + side * (spread?.[i] ?? 0) : NaN });
  }
  return points;
}

function datasetsOf(trace: GraphTrace, { frame, paint }: Scene): ChartDataset<'line', Point[]>[] {
  const { style, colour } = trace;
  const { width, opacity, dash = [] } = penOf(trace);
  const tinted = (share: number): string => paint(colour).replace(/^rgb\((.*)\)$/, `rgba($1, ${share})`);
  const line = (side: number): ChartDataset<'line', Point[]> => ({
    data: pointsOf(trace, side),
    yAxisID: (frame.lower && trace.pane) ?? 'level',
    clip: 0,
    showLine: style !== 'circles' && style !== 'crosses',
    borderColor: tinted(opacity),
    borderWidth: style === 'spread' ? 0 : width,
    borderDash: [...dash],
    borderJoinStyle: 'round',
    backgroundColor: tinted(FILL_OPACITY),
    fill: style === 'filled' ? { value: 0 } : side > 0 && '+1',
    pointRadius: MARKER_RADII[style] ?? 0,
    pointStyle: style === 'crosses' ? 'crossRot' : 'circle',
    pointBorderWidth: width,
    pointBackgroundColor: tinted(style === 'points' ? opacity : 0),
  });
  return style === 'spread' ? [line(1), line(-1)] : [line(0)];
}

function scaleOf({ scale, range: [min, max] }: GraphAxis): object {
  // Even a hidden scale would measure its ticks' labels, for a fifth of each update.
  const ticks = { display: false, callback: (): null => null };
  return { type: scale === 'log' ? 'logarithmic' : 'linear', display: false, min, max, ticks };
}

function paneScale({ axis, box }: FramedPane): object {
  return { ...scaleOf(axis), axis: 'y', position: 'left', stack: 'panes', stackWeight: box.bottom - box.top };
}

export function createChart(canvas: HTMLCanvasElement): { show(scene: Scene): void; destroy(): void } {
  let shown: Scene | undefined;
  const layer = (shapesOf: typeof markLayer) => (drawn: Chart) => {
    if (shown) paintShapes(drawn.ctx, shapesOf(shown.graph, shown.frame), shown.paint);
  };
  const fixed = { animation: false, parsing: false, responsive: false, maintainAspectRatio: false } as const;
  const chart = new Chart<'line', Point[]>(canvas, {
    type: 'line',
    data: { datasets: [] },
    options: { ...fixed, events: [] },
    plugins: [{ id: 'layout', beforeDraw: layer(backdropShapes), afterDraw: layer(markLayer) }],
  });
  return {
    show(scene) {
      // For a dataset that it knows, Chart.js keeps an element for each point. On a linear axis it has also thinned
      // the data out, and would go on showing those.
      const known = shown?.graph.x.scale === 'log' ? chart.data.datasets : [];
      const { graph, frame, width, height } = (shown = scene);
      const { level, lower, area } = frame;
      const { left, top, right } = level.box;
      chart.options = {
        ...fixed,
        events: [],
        devicePixelRatio: devicePixelRatio * (canvas.currentCSSZoom ?? 1),
        layout: { autoPadding: false, padding: { left, top, right: width - right, bottom: height - area.bottom } },
        plugins: { decimation: { enabled: true } },
        scales: { x: scaleOf(graph.x), ...(lower && { lower: paneScale(lower) }), level: paneScale(level) },
      };
      chart.data.datasets = graph.traces
        .flatMap((trace) => datasetsOf(trace, scene))
        .map((dataset, k) => Object.assign(known[k] ?? {}, dataset));
      if (chart.width !== width || chart.height !== height) chart.resize(width, height);
      chart.update();
    },
    destroy: () => chart.destroy(),
  };
}
