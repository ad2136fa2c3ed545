<script lang="ts">
  import { countOf } from '../../src/wording.ts';
  import Callout from '../controls/Callout.svelte';
  import { current } from './current.svelte.ts';
  import { editDesign, restoreReplaced } from './editing.ts';

  const count = $derived(current.design?.channels.flatMap(({ replaced = [] }) => replaced).length ?? 0);
</script>

{#if count > 0}
  <Callout tone="warning">
    <div class="row wrap">
      <p class="grow">Designing again replaced {countOf(count, 'band')} that you had set by hand and not locked.</p>
      <button onclick={restoreReplaced}>Put back and lock</button>
      <button onclick={() => editDesign(({ channels }) => channels.forEach((channel) => delete channel.replaced))}>
        Discard
      </button>
    </div>
  </Callout>
{/if}
