<!-- One input at one seat, without the step on screen and with it. The host predicts it when it is asked for. -->
<script lang="ts">
  import type { OptionsOf } from '../../main/operations/index.ts';
  import type { Graph } from '../../src/analyze/graph.ts';
  import { partFor } from '../../src/workflow/part.ts';
  import { Answer } from '../analyze/answer.svelte.ts';
  import AnswerPlot from '../analyze/AnswerPlot.svelte';
  import { linkPlots } from '../plot/link.svelte.ts';
  import { Zoom } from '../plot/zoom.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import { current } from './current.svelte.ts';
  import { designJob } from './running.svelte.ts';

  interface Props extends Pick<OptionsOf<'predict-decay'>, 'view' | 'input' | 'way' | 'seat'> {
    /** A step that changes nothing has only the first of the waterfalls. */
    isUsed?: boolean;
  }

  const { view, input, way, seat, isUsed = true }: Props = $props();

  linkPlots({ zoom: new Zoom(), frequencyMarks: [] });
  const answer = new Answer('predict-decay', () => {
    const { design, step } = current;
    if (!design || !step || designJob.progress) return undefined;
    return { project: partFor(project.document, design.id), design: design.id, step: step.id, view, input, way, seat };
  });
  const busy = $derived(answer.isBusy || designJob.progress !== undefined);
  /** The last ones stay, dimmed, while the step is designed again. */
  let last: Graph[] | undefined;
  const graphs = $derived((last = answer.result?.graphs ?? (answer.refusal || answer.isStopped ? undefined : last)));
</script>

<AnswerPlot graph={graphs?.[0]} refusal={answer.refusal} {busy} />
{#if view === 'waterfall' && isUsed && !answer.refusal}
  <AnswerPlot graph={graphs?.[1]} refusal={undefined} {busy} />
{/if}
