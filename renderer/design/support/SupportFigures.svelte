<!-- What support wins, where it was measured and where it was not, and what it costs. -->
<script lang="ts">
  import type { SupportDesign } from '../../../src/design/support/report.ts';
  import { outcomeTable } from '../../../src/formats/report/support.ts';
  import { formatDb } from '../../../src/wording.ts';
  import Figures from '../../controls/Figures.svelte';
  import Term from '../../controls/Term.svelte';
  import { downmixFigures } from '../downmix.ts';

  const { result }: { result: SupportDesign } = $props();

  const { columns, rows } = $derived(outcomeTable(result));
  const { latencyMs, delayMs, levelLostDb, preEchoDb, isUsed } = $derived(result);
  const downmix = $derived(downmixFigures());
  const formatMs = (ms: number): string => `${Number(ms.toFixed(1))} ms`;
</script>

<section class="card row wrap" aria-label="What support gives">
  <table class="figures">
    <thead>
      <tr>
        <th>Predicted</th>
        {#each columns as { name, meaning } (name)}<th><Term {name} {meaning} /></th>{/each}
      </tr>
    </thead>
    <tbody>
      {#each rows as { name, cells } (name)}
        <tr>
          <th scope="row">{name}</th>
          {#each cells as { before, after }, k (k)}
            <td><span class="muted">{before && `${before} → `}</span><strong>{after}</strong></td>
          {/each}
        </tr>
      {/each}
    </tbody>
  </table>
  <Figures
    figures={[
      ['Latency', formatMs(latencyMs), `Delay the picture by this much. Support adds ${formatMs(delayMs)} of it`],
      ['Level lost', formatDb(levelLostDb), 'How much further the volume has to be turned up than without support'],
      ...downmix,
      [
        'Pre-echo',
        isUsed ? formatDb(preEchoDb) : '–',
        'The bass that arrives ahead of the direct sound, at the worst seat',
      ],
    ]}
  />
</section>

<style>
  section {
    flex: none;
    justify-content: space-between;
    gap: 6px 16px;
    padding: 7px 14px;
  }
  table {
    border-collapse: collapse;
    line-height: 1.35;
    white-space: nowrap;
  }
  th,
  td {
    padding: 0 16px 0 0;
    text-align: right;
  }
  th {
    font-weight: 400;
  }
  th:first-child {
    text-align: left;
  }
  thead th {
    color: var(--muted);
    font-size: 11px;
  }
  strong {
    font-weight: 600;
  }
</style>
