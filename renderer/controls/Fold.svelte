<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import type { Snippet } from 'svelte';

  let { title, open = $bindable(false), children }: { title: string; open?: boolean; children: Snippet } = $props();
</script>

<details bind:open>
  <summary>
    <h2>{title}</h2>
    <ChevronRight size={14} />
  </summary>
  <div class="stack">{@render children()}</div>
</details>

<style>
  summary {
    display: flex;
    align-items: center;
    justify-content: space-between;
    margin: -10px 0;
    padding: 10px 0;
    color: var(--muted);
    cursor: pointer;
  }
  summary::-webkit-details-marker {
    display: none;
  }
  details[open] summary :global(svg) {
    rotate: 90deg;
  }
  .stack {
    margin-top: 10px;
  }
</style>
