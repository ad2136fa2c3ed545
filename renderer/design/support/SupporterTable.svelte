<!-- The supporting loudspeakers, with what each does for the input on screen. -->
<script lang="ts">
  import type { SupportDesign, SupportedInput } from '../../../src/design/support/report.ts';
  import Term from '../../controls/Term.svelte';
  import SupporterRow from './SupporterRow.svelte';
  import Ticks from './Ticks.svelte';

  const { result, input }: { result: SupportDesign; input: SupportedInput } = $props();
</script>

<section class="card">
  <table aria-label="The supporting loudspeakers">
    <thead>
      <tr>
        <th class="tick"><span class="unseen">Supports</span></th>
        <th class="name ellipsis">{result.isUsed ? `Who helps ${input.name}` : 'Loudspeaker'}</th>
        <th class="axis">
          <span class="unseen">By frequency</span>
          {#if result.isUsed}<Ticks ticksHz={[30, 50, 80, 120, 200]} />{/if}
        </th>
        <th class="number">From</th>
        <th class="number">To</th>
        <th class="number">
          <Term name="Limit" meaning="How far all inputs together may drive it, against what its own input does" />
        </th>
      </tr>
    </thead>
    {#each result.speakers as speaker (speaker.way)}
      <SupporterRow {speaker} {input} frequencyHz={result.frequencyHz} />
    {/each}
  </table>
</section>

<style>
  section {
    position: relative;
    flex: 0 1 auto;
    min-height: 84px;
    max-height: 31%;
    overflow: auto;
    scroll-padding-top: 24px;
  }
  table {
    width: 100%;
    min-width: 600px;
    border-collapse: collapse;
    table-layout: fixed;
  }
  th {
    position: sticky;
    z-index: 2;
    top: 0;
    height: 24px;
    padding: 0 11px;
    background: var(--panel);
    color: var(--muted);
    font-size: 11px;
    font-weight: 500;
    text-align: left;
  }
  .tick {
    width: 32px;
  }
  .name {
    width: 23%;
  }
  .number {
    width: 78px;
    text-align: right;
  }
  .axis {
    padding: 0 4px;
  }
</style>
