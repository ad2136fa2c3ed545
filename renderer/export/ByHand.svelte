<script lang="ts">
  import { handTable, REST_IN_FILE, type HandSetting } from '../../src/devices/by-hand.ts';
  import Callout from '../controls/Callout.svelte';

  const { settings = [] }: { settings?: readonly HandSetting[] } = $props();

  const [heading = [], ...rows] = $derived(handTable(settings));
</script>

{#if rows.length > 0}
  <Callout tone="warning">
    <p><strong>Set these by hand.</strong> {REST_IN_FILE}</p>
    <table class="figures" aria-label="Set by hand">
      <thead class="hint">
        <tr>
          {#each heading as name (name)}<th>{name}</th>{/each}
        </tr>
      </thead>
      <tbody>
        {#each rows as cells, row (row)}
          <tr>
            {#each cells as cell, column (column)}<td>{cell}</td>{/each}
          </tr>
        {/each}
      </tbody>
    </table>
  </Callout>
{/if}

<style>
  table {
    align-self: start;
    overflow-wrap: normal;
  }
  tr > * {
    padding: 0 0 0 16px;
    font-weight: 400;
    text-align: right;
  }
  tr > :first-child {
    padding-left: 0;
    text-align: left;
  }
</style>
