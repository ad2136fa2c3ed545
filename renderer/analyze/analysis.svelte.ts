import { SvelteMap } from 'svelte/reactivity';
import * as z from 'zod';
import { frequencyAxis, timeAxis, type GraphMark } from '../../src/analyze/graph.ts';
import type { GraphOptions } from '../../src/analyze/graphs/options.ts';
import type { ProjectMeasurement } from '../../src/project/schema.ts';
import { timeWindowSchema, type TimeWindow } from '../../src/signal/time-window.ts';
import type { Range } from '../../src/signal/types.ts';
import type { PlotLink } from '../plot/link.svelte.ts';
import { Zoom } from '../plot/zoom.svelte.ts';
import { keepInProject } from '../state/kept.svelte.ts';
import { project } from '../state/project.svelte.ts';
import { view } from '../state/view.svelte.ts';

/** What to show of a view. Times count from the response's peak. */
export interface Focus {
  readonly frequencyHz?: Range;
  readonly timeMs?: Range;
  readonly measurementId?: string;
}

const markSources = new SvelteMap<string, () => readonly GraphMark[]>();

/** What the Analyze step shows. */
class Analysis implements PlotLink {
  viewId: string | undefined = $state();
  chosenId: string | undefined = $state();
  /** Graphs that can show several measurements show all that are ticked. */
  isOverlaid = $state(false);
  timeZero: GraphOptions['timeZero'] = $state('peak');
  window: TimeWindow = $state.raw({});
  /** Where the views over time end. */
  untilMs: number | undefined = $state();
  marksModes = $state(true);
  readonly zoom = new Zoom();
  readonly frequencyMarks = $derived([...markSources.values()].flatMap((marksOf) => marksOf()));
  readonly included = $derived(project.document.measurements.filter(({ included }) => included));

  /** For views of a single measurement: the one that was picked, or else the first that is ticked. */
  readonly chosen: ProjectMeasurement | undefined = $derived(
    project.document.measurements.find(({ id }) => id === this.chosenId) ?? this.included[0],
  );
}

export const analysis = keepInProject(
  'analysis',
  () => new Analysis(),
  { window: timeWindowSchema },
  {
    viewId: z.string().optional(),
    chosenId: z.string().optional(),
    isOverlaid: z.boolean(),
    timeZero: z.enum(['peak', 'reference']),
    untilMs: z.number().positive().optional(),
    marksModes: z.boolean(),
  },
);

/** Goes to a view from anywhere in the app. */
export function openView(id: string, { frequencyHz, timeMs, measurementId }: Focus = {}): void {
  analysis.viewId = id;
  if (measurementId !== undefined) [analysis.chosenId, analysis.isOverlaid] = [measurementId, false];
  if (timeMs) analysis.timeZero = 'peak';
  analysis.zoom.reset();
  if (frequencyHz) analysis.zoom.set(frequencyAxis(frequencyHz));
  if (timeMs) analysis.zoom.set(timeAxis(timeMs));
  view.go('Analyze');
}

/**
 * Lays marks over the step's frequency graphs, in place of those that had this name. `marksOf` is asked again whenever
 * the state that it reads changes.
 */
export function markFrequencies(name: string, marksOf: () => readonly GraphMark[]): void {
  markSources.set(name, marksOf);
}
