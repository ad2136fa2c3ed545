<!-- The frequencies along a strip of help. -->
<script lang="ts">
  import { percentAt } from './help.ts';

  const { ticksHz }: { ticksHz: readonly number[] } = $props();
</script>

<div aria-hidden="true">
  {#each ticksHz as hz (hz)}<span style:left="{percentAt(hz)}%">{hz}{hz === ticksHz.at(-1) ? ' Hz' : ''}</span>{/each}
</div>

<style>
  div {
    position: relative;
    height: 16px;
    color: var(--muted);
    font-size: 11px;
  }
  span {
    position: absolute;
    white-space: nowrap;
    translate: -50%;
  }
</style>
