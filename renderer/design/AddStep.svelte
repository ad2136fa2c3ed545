<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import type { StepKind } from '../../src/design/steps/schema.ts';
  import { KINDS } from './kinds.ts';
  import { addStep } from './steps.ts';

  /** Bass support has its switch. */
  const OFFERED = Object.entries(KINDS).filter(([kind]) => kind !== 'support');

  let isOpen = $state(false);
</script>

<button class="quiet add" aria-expanded={isOpen} onclick={() => (isOpen = !isOpen)}>
  <Plus size={14} />Add a step
</button>
{#if isOpen}
  <div class="kinds" role="group" aria-label="The kind of step to add">
    {#each OFFERED as [kind, { title, about }] (kind)}
      <button class="quiet" onclick={() => ((isOpen = false), addStep(kind as StepKind))}>
        <strong>{title}</strong><span class="hint">{about}</span>
      </button>
    {/each}
  </div>
{/if}

<style>
  .add {
    align-self: start;
    margin: 0 0 -6px -6px;
    padding-inline: 6px;
  }
  .kinds button {
    display: grid;
    width: 100%;
    justify-content: start;
    gap: 0;
    padding: 4px 8px;
    text-align: left;
  }
  strong {
    color: var(--text);
    font-weight: 600;
  }
</style>
