<!-- Which measurements exist. A cell measures or repeats its own. -->
<script lang="ts">
  import { view } from '../state/view.svelte.ts';
  import { overview } from './overview.svelte.ts';
  import { run } from './run.svelte.ts';
  import { setup } from './setup.svelte.ts';
  import TakeCell from './TakeCell.svelte';

  const { isReady }: { isReady: boolean } = $props();
</script>

<div class="scroller">
  <table aria-label="Measurements by seat and loudspeaker">
    <thead>
      <tr>
        <td></td>
        {#each overview.loudspeakers as { id, name, tag, way, output } (id)}
          <th scope="col" title={name} class:skipped={output && !setup.channels.includes(output)}>
            <span class="unseen">{name}</span>
            <span aria-hidden="true">{tag}{way ? `.${way}` : ''}</span>
          </th>
        {/each}
      </tr>
    </thead>
    <tbody>
      {#each overview.seats as { name: seat, position, takes }, row (row)}
        <tr>
          <th scope="row"><div class="ellipsis" title={seat}>{position ? `${position} ` : ''}{seat}</div></th>
          {#each overview.loudspeakers as { id, name, output }, k (id)}
            {@const take = takes[k]}
            <td
              onpointerenter={() => (view.highlighted = take?.id)}
              onpointerleave={() => (view.highlighted = undefined)}
            >
              <TakeCell
                label="{name}, {seat}"
                {take}
                isNext={run.next?.channel === output && run.next?.position === position}
                disabled={!isReady || run.job.progress !== undefined || output! > setup.outputCount}
                measure={output && position ? () => run.putFirst({ channel: output, position }) : undefined}
              />
            </td>
          {/each}
        </tr>
      {/each}
    </tbody>
  </table>
</div>

<style>
  .scroller {
    position: relative;
    overflow-x: auto;
  }
  table {
    border-spacing: 2px;
    font-size: 11px;
  }
  td,
  th {
    padding: 0;
  }
  thead th {
    font-size: 10px;
    font-weight: 600;
  }
  .skipped {
    color: var(--muted);
    text-decoration: line-through;
  }
  tbody th {
    padding-right: 6px;
    color: var(--muted);
    font-size: 12px;
    font-weight: 400;
    text-align: left;
  }
  .ellipsis {
    max-width: 112px;
  }
</style>
