<!-- The first step that is not what a search would find now, and the way to mend that. -->
<script lang="ts">
  import { countOf } from '../../src/wording.ts';
  import Callout from '../controls/Callout.svelte';
  import { project } from '../state/project.svelte.ts';
  import { current } from './current.svelte.ts';
  import { KINDS } from './kinds.ts';
  import { designJob, dueSteps, redesign, refusalOf, updateDesign } from './running.svelte.ts';
  import { lockStep } from './steps.ts';

  const { steps, standings } = $derived(current);
  const due = $derived(dueSteps());
  const index = $derived(due[0] ? steps.indexOf(due[0]) : standings.findIndex(({ state }) => state !== 'current'));
  const step = $derived(steps[index]);
  const refusal = $derived(refusalOf(step));
  const reason = $derived(refusal?.message ?? standings[index]?.notice?.text ?? 'It has not been designed yet.');

  let isShown = $state(false);
  $effect.pre(() => {
    if (!project.isDragging) isShown = !!step && !designJob.progress && !current.question && !current.stepProblem;
  });

  function designLocked(): void {
    current.show(step!.id);
    redesign();
  }
</script>

{#if step && isShown}
  <Callout tone={refusal ? 'error' : 'warning'}>
    <div class="row wrap">
      <p class="grow">
        {#if steps.length > 1}<strong>{KINDS[step.kind].title}{step.locked ? ', locked' : ''}:</strong>{/if}
        {reason}
      </p>
      {#if due.length === 0}
        <button onclick={designLocked}>Design it again</button>
      {:else}
        <button onclick={() => updateDesign()}>
          Update {steps.length === 1 && current.isEq
            ? 'the bands'
            : due.length > 1
              ? countOf(due.length, 'step')
              : 'the step'}
        </button>
        {#if steps.length > 1 && step.result && !refusal && step.kind !== 'support'}
          <button onclick={() => lockStep(index, true)}>Keep and lock it</button>
        {/if}
      {/if}
    </div>
  </Callout>
{/if}

<style>
  strong {
    font-weight: 600;
  }
</style>
