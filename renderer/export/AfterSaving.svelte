<!-- What follows an export: the subwoofers, while they have none, and then verifying. -->
<script lang="ts">
  import ArrowRight from '@lucide/svelte/icons/arrow-right';
  import { view } from '../state/view.svelte.ts';
  import { goOnTo, pendingSubs } from './left-out.ts';

  const { isSaved, disabled = false }: { isSaved: boolean; disabled?: boolean } = $props();

  const subs = $derived(pendingSubs());
</script>

{#if subs}
  <button class:primary={isSaved} {disabled} onclick={() => goOnTo(subs)}>
    <span class="ellipsis">Go on to {subs.label}</span><ArrowRight size={16} />
  </button>
{/if}
<button class:primary={isSaved && !subs} {disabled} onclick={() => view.go('Verify')}>
  Verify that it works<ArrowRight size={16} />
</button>
