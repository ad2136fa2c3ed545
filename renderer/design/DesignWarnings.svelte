<!-- What stands above a design and above its export alike, so that neither is taken without it. -->
<script lang="ts">
  import Callout from '../controls/Callout.svelte';
  import { attempt } from '../state/notices.svelte.ts';
  import { current } from './current.svelte.ts';
  import DesignQuestion from './DesignQuestion.svelte';
  import { designJob, editDesign, redesign, replaceTarget } from './editing.ts';
  import { targetFrom, unseenTarget } from './listed-targets.ts';

  const { warnings = [] }: { warnings?: readonly string[] } = $props();

  const shown = $derived(warnings.filter((warning) => warning !== current.question?.text));
  const unseen = $derived(current.design && unseenTarget(current.design));

  async function useUnseen(): Promise<void> {
    const { name } = unseen!;
    replaceTarget(await targetFrom(unseen!), name);
  }
</script>

{#if current.question}<DesignQuestion question={current.question} />{/if}
{#if current.outdated && !designJob.progress}
  <Callout tone="warning">
    <div class="row wrap">
      <p class="grow">{current.outdated}</p>
      <button onclick={() => redesign()}>Update the bands</button>
    </div>
  </Callout>
{/if}
{#if unseen}
  <Callout tone="warning">
    <div class="row wrap">
      <p class="grow">This design does not aim at “{unseen.name}”, the target that was opened last.</p>
      <button onclick={() => attempt(useUnseen)}>Use that target</button>
      <button onclick={() => editDesign((draft) => (draft.targetChosenAt = new Date().toISOString()))}>
        Keep this one
      </button>
    </div>
  </Callout>
{/if}
{#if shown.length > 0}
  <Callout tone="warning">
    {#each new Set(shown) as warning (warning)}<p>{warning}</p>{/each}
  </Callout>
{/if}
