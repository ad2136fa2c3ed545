<script lang="ts">
  import { textsOf } from '../../../src/notice.ts';
  import Callout from '../../controls/Callout.svelte';
  import Empty from '../../shell/Empty.svelte';
  import { current } from '../current.svelte.ts';
  import DesignPlot from '../DesignPlot.svelte';
  import DesignWarnings from '../DesignWarnings.svelte';
  import { reasonOf, reportOf, valueOf } from '../fetched.svelte.ts';
  import StepGraphs from '../StepGraphs.svelte';
  import FirOutcome from './FirOutcome.svelte';

  const GRAPHS = [
    ['level', 'Level'],
    ['impulse', 'Impulse'],
    ['step', 'Step'],
    ['decay', 'Decay'],
    ['waterfall', 'Waterfall'],
  ] as const;

  let shown: (typeof GRAPHS)[number][0] = $state('level');
  const { task, step, scope, channel } = $derived(current);
  const report = $derived(current.isAsSet(step!) ? reportOf(step, 'fir') : undefined);
  const result = $derived(valueOf(report));
  const problem = $derived(reasonOf(current.stepProblem, report));
</script>

{#if task && problem}<Callout tone="error">{problem}</Callout>{/if}
<DesignWarnings warnings={textsOf(step!.result?.notices ?? [])} />
{#if !task}
  <Empty title={problem ? 'This cannot be designed' : 'Reading the measurements…'}><p role="alert">{problem}</p></Empty>
{:else if shown === 'level'}
  <DesignPlot {task} />
{:else if step!.result}
  {#key shown}
    <div class="predicted"><StepGraphs view={shown} way={scope[channel]} /></div>
  {/key}
{:else}
  <Empty title="No filter yet"><p>The {shown} is drawn once the filter is designed.</p></Empty>
{/if}
<FirOutcome {result}>
  <div class="row graphs" role="group" aria-label="Graph">
    {#each GRAPHS as [id, label] (id)}
      <button aria-pressed={shown === id} onclick={() => (shown = id)}>{label}</button>
    {/each}
  </div>
</FirOutcome>

<style>
  .predicted {
    display: grid;
    flex: 1;
    grid-auto-columns: minmax(0, 1fr);
    grid-auto-flow: column;
    gap: 10px;
    min-height: 0;
  }
  .graphs {
    gap: 2px;
  }
  button {
    min-height: 26px;
  }
</style>
