import type { Component } from 'svelte';

export const VIEW_GROUPS = ['Summary', 'Frequency', 'Time', 'Decay'] as const;

/** What a folder's view.ts exports as `view`. That file is all it takes to be listed. */
export interface AnalysisView {
  /** What `openView` calls it, and the name of its folder. */
  readonly id: string;
  readonly title: string;
  readonly group: (typeof VIEW_GROUPS)[number];
  /** Its place in its group, the lowest first. The step opens on the very first view. */
  readonly order: number;
  /** For a view of what few projects have. Default: always. */
  isOffered?(): boolean;
  /** Loaded when the view is first opened. It puts its content into a ViewLayout. */
  page(): Promise<{ default: Component }>;
}

export const VIEWS: readonly AnalysisView[] = Object.values(
  import.meta.glob<AnalysisView>('./views/*/view.ts', { eager: true, import: 'view' }),
).sort((a, b) => VIEW_GROUPS.indexOf(a.group) - VIEW_GROUPS.indexOf(b.group) || a.order - b.order);

export function currentView(id: string | undefined): AnalysisView {
  return VIEWS.find((view) => view.id === id) ?? VIEWS[0]!;
}
