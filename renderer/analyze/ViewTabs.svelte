<script lang="ts">
  import Tabs from '../controls/Tabs.svelte';
  import { analysis, openView } from './analysis.svelte.ts';
  import { currentView, VIEW_GROUPS, VIEWS, type AnalysisView } from './views.ts';

  const current = $derived(currentView(analysis.viewId));
  const offered = $derived(VIEWS.filter((view) => view === current || (view.isOffered?.() ?? true)));
  const groups = $derived(
    VIEW_GROUPS.map((group) => [group, offered.filter((view) => view.group === group)] as const).filter(
      ([, views]) => views.length > 0,
    ),
  );

  /** The same stretch of frequency or time stays in view from one graph of it to the next. */
  function open({ id, group }: AnalysisView): void {
    const { 'Frequency (Hz)': frequencyHz, 'Time (ms)': timeMs } = analysis.zoom.ranges;
    openView(id, group === current.group && group !== 'Decay' ? { frequencyHz, timeMs } : {});
  }
</script>

<nav class="row wrap" aria-label="Views">
  {#each groups as [group, views] (group)}
    <Tabs label={group} value={current} options={views.map((view) => [view, view.title])} onchange={open} />
  {/each}
</nav>
