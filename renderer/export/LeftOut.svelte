<script lang="ts">
  import Callout from '../controls/Callout.svelte';
  import { goOnTo, partsLeftOut } from './left-out.ts';

  const parts = $derived(partsLeftOut());
  const pending = $derived(parts.filter(({ wasExported }) => !wasExported));
  const done = $derived(parts.filter(({ wasExported }) => wasExported));
  const listOf = (some: typeof parts): string =>
    new Intl.ListFormat('en-GB').format(some.flatMap(({ loudspeakers }) => loudspeakers));
</script>

{#if parts.length > 0}
  <Callout tone="warning">
    <div class="row wrap">
      <p class="grow">
        <strong>This is not the whole system.</strong>
        {#if pending.length > 0}Nothing has been exported yet for {listOf(pending)}.{/if}
        {#if done.length > 0}Load what you exported for {listOf(done)} as well.{/if}
      </p>
      {#each pending as part (part.label)}<button onclick={() => goOnTo(part)}>Design for {part.label}</button>{/each}
    </div>
  </Callout>
{/if}

<style>
  strong {
    font-weight: 600;
  }
</style>
