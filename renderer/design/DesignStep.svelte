<script lang="ts">
  import ArrowRight from '@lucide/svelte/icons/arrow-right';
  import Wand from '@lucide/svelte/icons/wand-sparkles';
  import JobProgress from '../controls/JobProgress.svelte';
  import Empty from '../shell/Empty.svelte';
  import StepLayout from '../shell/StepLayout.svelte';
  import { attempt } from '../state/notices.svelte.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { view } from '../state/view.svelte.ts';
  import { current } from './current.svelte.ts';
  import DesignPicker from './DesignPicker.svelte';
  import { designJob, redesign, startDesign, subjects } from './editing.ts';
  import { kindOf } from './kinds.ts';

  const { design, task } = $derived(current);
  const kind = $derived(kindOf(design));
  const hasData = $derived(subjects().length > 0);

  if (!current.design) attempt(startDesign);
</script>

<StepLayout>
  {#if !design && opening.job.progress}
    <Empty title="Opening the files…"><p>The design starts once they are all here.</p></Empty>
  {:else if !design}
    <Empty title="No design yet">
      <p>
        {hasData ? 'Evenroom can design one from your measurements.' : 'Measure a loudspeaker or open a file first.'}
      </p>
    </Empty>
  {:else}
    <kind.View />
  {/if}

  {#snippet settings()}
    {#if design}
      <DesignPicker {design} />
      <kind.Settings {design} />
    {/if}
  {/snippet}

  {#snippet next()}
    {#if designJob.progress}
      <JobProgress job={designJob} />
    {:else if design && (current.isParametric || !kind.isReady())}
      <button
        title={current.isParametric ? 'Replaces every band that is not locked' : undefined}
        disabled={!task}
        onclick={() => redesign()}
      >
        <Wand size={14} />Design again
      </button>
    {/if}
    {#if design}
      <button
        class="primary"
        disabled={!kind.isReady() || designJob.progress !== undefined}
        onclick={() => view.go('Export')}
      >
        Export the {kind.product}<ArrowRight size={16} />
      </button>
    {:else}
      <button class="primary" disabled={!hasData} onclick={() => attempt(startDesign)}>Design the EQ</button>
    {/if}
  {/snippet}
</StepLayout>
