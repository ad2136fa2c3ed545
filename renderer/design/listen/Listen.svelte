<script lang="ts">
  import Fold from '../../controls/Fold.svelte';
  import { current } from '../current.svelte.ts';
  import Listening from './Listening.svelte';

  let isOpen = $state(false);
  const isPart = $derived(!current.showsResult && current.step !== current.steps.at(-1));
</script>

<Fold title={isPart ? 'Listen up to this step' : 'Listen'} bind:open={isOpen}>
  {#if isOpen}<Listening />{/if}
</Fold>
