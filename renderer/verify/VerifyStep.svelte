<script lang="ts">
  import ChannelMap from '../design/ChannelMap.svelte';
  import { current } from '../design/current.svelte.ts';
  import { kindOf } from '../design/kinds.ts';
  import { routing } from '../design/routing.svelte.ts';
  import Empty from '../shell/Empty.svelte';
  import StepLayout from '../shell/StepLayout.svelte';
  import { view } from '../state/view.svelte.ts';
  import ChannelsVerify from './ChannelsVerify.svelte';

  const Verify = $derived(kindOf(current.design).Verify ?? ChannelsVerify);
</script>

{#if routing.isSettled}
  <Verify />
{:else}
  <StepLayout>
    <ChannelMap />
    <Empty title="Nothing to verify yet"><p>Choose the channel above.</p></Empty>
    {#snippet settings()}{/snippet}
    {#snippet next()}<button onclick={() => view.go('Design')}>Go to Design</button>{/snippet}
  </StepLayout>
{/if}
