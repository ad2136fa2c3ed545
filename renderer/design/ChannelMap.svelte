<!-- Which channel each loudspeaker of the design goes to. -->
<script lang="ts">
  import { MOST_SUBS } from '../../src/design/subs/options.ts';
  import ChannelSelect from '../controls/ChannelSelect.svelte';
  import { current } from './current.svelte.ts';
  import { routing } from './routing.svelte.ts';

  const { routes, isSettled } = $derived(routing);
  const isSubs = $derived(current.design?.kind === 'subs');
  const open = $derived(routes.filter(({ output }) => output === undefined).map(({ loudspeaker }) => loudspeaker));
</script>

{#if routes.length > 0}
  <section class="card stack" class:asks={!isSettled} aria-label="Channels">
    {#if open.length > 0}
      <h3>Which channel of your device feeds {open.join(', and which ')}?</h3>
      <p class="muted">The measurements do not tell, and on another channel the EQ would harm the sound.</p>
    {:else if !isSettled}
      <h3>Two loudspeakers are on one channel. Give each its own.</h3>
    {/if}
    <div class="row wrap routes">
      {#each routes as { loudspeaker, output }, index (loudspeaker)}
        <div class="row">
          <span class="ellipsis"><strong>{loudspeaker}</strong> goes to</span>
          <ChannelSelect
            label="The channel of {loudspeaker}"
            value={output}
            outputs={isSubs ? MOST_SUBS : undefined}
            offersEvery={!isSubs && routes.length === 1}
            onchange={(name) => routing.choose(index, name)}
          />
        </div>
      {/each}
    </div>
  </section>
{/if}

<style>
  section {
    flex: none;
    padding: 10px 18px;
  }
  .asks {
    padding-block: 16px;
    border-color: var(--accent);
  }
  h3 {
    font-size: 15px;
    overflow-wrap: anywhere;
  }
  h3,
  strong {
    font-weight: 600;
  }
  .routes {
    column-gap: 24px;
  }
  .routes > div {
    max-width: 100%;
  }
  .routes :global(select) {
    flex: none;
    width: 250px;
  }
</style>
