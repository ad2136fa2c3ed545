import { axisLabel, type Graph, type GraphMark } from '../../analyze/graph.ts';
import { oneLine } from '../../wording.ts';
import { heatShapes, waterfallShapes } from './draw-surface.ts';
import { traceShapes } from './draw-traces.ts';
import { guideAt, type Frame, type FramedPane } from './frame.ts';
import { filledBox, hairline, label, textWidth, type Line, type Shape } from './shapes.ts';
import { ticksOf } from './ticks.ts';

const GRID_OPACITY = { faint: 0.045, plain: 0.075, strong: 0.12 };
const MOST_LEVELS = 14;

/** On the middle of a pixel, where a thin line is sharp. */
const sharp = (pixel: number): number => Math.floor(pixel) + 0.5;

function horizontalAxis({ x: axis }: Graph, frame: Frame): Shape[] {
  const { left, right } = frame.level.box;
  const { bottom } = frame.area;
  return [
    ...ticksOf(axis, right - left, 60).flatMap((tick): Shape[] => {
      const pixel = sharp(frame.x.pixel(tick.value));
      const line = hairline(guideAt(frame, pixel), 'text', tick.label ? GRID_OPACITY.strong : GRID_OPACITY.faint);
      return tick.label ? [line, label(tick.label, pixel, bottom + 17, 'middle')] : [line];
    }),
    label(axisLabel(axis), (left + right) / 2, bottom + 35, 'middle'),
  ];
}

function verticalAxis({ axis, box, y }: FramedPane, { area, depth, lower }: Frame): Shape[] {
  const wall = (at: number): number[] =>
    depth.up > 0 ? [box.left + depth.right, at - depth.up, area.right, at - depth.up] : [box.right, at];
  return [
    ...ticksOf(axis, box.bottom - box.top, Math.max(24, (box.bottom - box.top) / MOST_LEVELS)).flatMap(
      (tick): Shape[] => {
        const pixel = sharp(y.pixel(tick.value));
        const opacity = tick.value === 0 ? GRID_OPACITY.strong : tick.label ? GRID_OPACITY.plain : GRID_OPACITY.faint;
        const line = hairline([box.left, pixel, ...wall(pixel)], 'text', opacity);
        // Where two panes meet, their labels would collide.
        const isCrowded = lower && Math.abs(pixel - lower.box.top) < 6;
        return tick.label && !isCrowded ? [line, label(tick.label, box.left - 8, pixel + 4, 'end')] : [line];
      },
    ),
    { ...label(axisLabel(axis), box.left - 45, (box.top + box.bottom) / 2, 'middle'), turned: true },
  ];
}

const MARK_LABEL_ROWS = 3;
const MARK_LABEL_GAP = 6;

/** Labels that would overlap move down a row, and are left out when no row has room. A guide ends below the labels in its way. */
function markShapes(marks: readonly GraphMark[], frame: Frame, isOverHeat: boolean): Shape[] {
  const { area, depth, level } = frame;
  const rowEnds = new Array<number>(MARK_LABEL_ROWS).fill(-Infinity);
  return marks
    .toSorted((a, b) => a.at - b.at)
    .flatMap(({ axis, at, to, label: text = '', colour = 'muted' }): Shape[] => {
      const ink = isOverHeat ? '#ffffff' : colour;
      const scale = axis === 'x' ? frame.x : level.y;
      const [from, until] = [sharp(scale.pixel(at)), sharp(scale.pixel(to ?? at))];
      const dashed = (points: Line['points']): Line => ({ ...hairline(points, ink, 0.7), dash: [3, 3] });
      const name = oneLine(text);
      if (axis === 'y') {
        if (until > level.box.bottom || from < level.box.top) return [];
        const stretch = { ...level.box, top: until, bottom: Math.min(from, level.box.bottom) };
        return [
          to === undefined ? dashed([area.left, from, area.right, from]) : filledBox(stretch, ink, 0.1),
          label(name, area.right - 6, until - 4, 'end', ink),
        ];
      }
      if (!(until >= level.box.left && from <= level.box.right)) return [];
      const stretch = { ...area, left: from + depth.right, right: until + depth.right };
      const lowestInTheWay = rowEnds.findLastIndex((end) => end > stretch.left + MARK_LABEL_GAP);
      const guide = [
        ...guideAt(frame, from).slice(0, -1),
        area.top + (lowestInTheWay < 0 ? 0 : 13 * lowestInTheWay + 17),
      ];
      const shape = to === undefined ? dashed(guide) : filledBox(stretch, ink, 0.1);
      const start = Math.min(Math.max(stretch.left, area.left) + 4, area.right - textWidth(name));
      const row = name ? rowEnds.findIndex((end) => end <= start) : -1;
      if (row < 0) return [shape];
      rowEnds[row] = start + textWidth(name) + MARK_LABEL_GAP;
      return [shape, label(name, start, area.top + 13 * (row + 1), 'start', ink)];
    });
}

const panesOf = ({ level, lower }: Frame): FramedPane[] => (lower ? [level, lower] : [level]);

/** What lies under the traces: the axes and any surface. */
export function backdropShapes(graph: Graph, frame: Frame): Shape[] {
  const { area, lower } = frame;
  const { surface } = graph;
  return [
    ...horizontalAxis(graph, frame),
    ...panesOf(frame).flatMap((pane) => verticalAxis(pane, frame)),
    ...(lower ? [hairline([area.left, sharp(lower.box.top), area.right, sharp(lower.box.top)], 'edge', 1)] : []),
    ...(surface ? (surface.kind === 'heat' ? heatShapes : waterfallShapes)(surface, frame) : []),
  ];
}

/** What lies over them. */
export function markLayer({ marks = [], surface }: Graph, frame: Frame): Shape[] {
  return [{ kind: 'clipped', box: frame.area, shapes: markShapes(marks, frame, surface?.kind === 'heat') }];
}

/** The axes and all that lies between them. */
export function graphShapes(graph: Graph, frame: Frame): Shape[] {
  const tracesIn = (pane: FramedPane): Shape[] =>
    graph.traces
      .filter((trace) => (frame[trace.pane ?? 'level'] ?? frame.level) === pane)
      .reverse()
      .flatMap((trace) => traceShapes(trace, frame.x, pane));
  return [
    ...backdropShapes(graph, frame),
    ...panesOf(frame).map((pane): Shape => ({ kind: 'clipped', box: pane.box, shapes: tracesIn(pane) })),
    ...markLayer(graph, frame),
  ];
}
