<!-- One input at one seat, without support and with it. The host works them out when they are asked for. -->
<script lang="ts">
  import type { Graph } from '../../../src/analyze/graph.ts';
  import { partFor } from '../../../src/workflow/part.ts';
  import { Answer } from '../../analyze/answer.svelte.ts';
  import AnswerPlot from '../../analyze/AnswerPlot.svelte';
  import { linkPlots } from '../../plot/link.svelte.ts';
  import { Zoom } from '../../plot/zoom.svelte.ts';
  import { project } from '../../state/project.svelte.ts';
  import { current } from '../current.svelte.ts';
  import { designJob } from '../running.svelte.ts';

  const { input, seat, isUsed }: { input: string; seat: string | undefined; isUsed: boolean } = $props();

  linkPlots({ zoom: new Zoom(), frequencyMarks: [] });
  const answer = new Answer('predict', () => {
    const { design, step } = current;
    if (!design || step?.kind !== 'support' || designJob.progress) return undefined;
    const waterfalls = { step: step.id, input, seat };
    return { project: partFor(project.document, design.id), design: design.id, waterfalls };
  });
  const busy = $derived(answer.isBusy || designJob.progress !== undefined);
  /** The last ones stay, dimmed, while support is designed again. */
  let last: Record<'before' | 'after', Graph> | undefined;
  const graphs = $derived(
    (last = answer.result?.waterfalls ?? (answer.refusal || answer.isStopped ? undefined : last)),
  );
</script>

{#each ['before', 'after'] as const as when (when)}
  {#if when === 'before' || (isUsed && !answer.refusal)}
    <AnswerPlot graph={graphs?.[when]} refusal={answer.refusal} {busy} />
  {/if}
{/each}
