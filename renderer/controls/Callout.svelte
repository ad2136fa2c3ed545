<script lang="ts">
  import Check from '@lucide/svelte/icons/circle-check';
  import Alert from '@lucide/svelte/icons/triangle-alert';
  import type { Snippet } from 'svelte';

  const { tone, children }: { tone: 'done' | 'warning' | 'error'; children: Snippet } = $props();
</script>

<div class="callout {tone}" role={tone === 'error' ? 'alert' : 'status'}>
  {#if tone === 'done'}<Check size={16} />{:else}<Alert size={16} />{/if}
  <div class="grow stack">{@render children()}</div>
</div>

<style>
  .callout {
    --tone: var(--warning);
    display: flex;
    gap: 9px;
    padding: 9px 11px;
    border: 1px solid color-mix(in srgb, var(--tone) 40%, var(--panel));
    border-radius: var(--radius);
    background: color-mix(in srgb, var(--tone) 8%, var(--panel));
    overflow-wrap: anywhere;
  }
  .done {
    --tone: var(--accent);
  }
  .error {
    --tone: var(--danger);
  }
  .callout:has(:global(.row > button)) {
    align-items: center;
  }
  .callout > :global(svg) {
    margin-top: 1px;
    color: var(--tone);
  }
</style>
