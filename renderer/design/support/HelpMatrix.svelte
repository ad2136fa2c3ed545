<!-- Who helps whom: a row for each loudspeaker, a column for each input, and in each cell the bass from low to high. -->
<script lang="ts">
  import type { SupportDesign, SupportedInput } from '../../../src/design/support/report.ts';
  import { helpInWords, shadeOf, SHARE_DB, sharesOf, SHOWN_HZ, stripOf } from './help.ts';
  import Ticks from './Ticks.svelte';

  interface Props {
    result: SupportDesign;
    chosen: SupportedInput;
    onchoose: (input: SupportedInput) => void;
  }

  const { result, chosen, onchoose }: Props = $props();
  const { frequencyHz, inputs, speakers } = $derived(result);
  const isRoomy = $derived(inputs.length <= 8);
  let pointed: string | undefined = $state();
</script>

<section class="card" aria-label="Who helps whom">
  <div>
    <table style:min-width="{150 + 34 * inputs.length}px" onpointerleave={() => (pointed = undefined)}>
      <thead>
        <tr>
          <th class="hint corner">Helps the input</th>
          {#each inputs as input (input.input)}
            <th>
              <button class="quiet" title={input.name} aria-pressed={input === chosen} onclick={() => onchoose(input)}>
                <span class="ellipsis">{isRoomy ? input.name : input.input}</span>
              </button>
            </th>
          {/each}
        </tr>
      </thead>
      <tbody>
        {#each speakers as { way, name } (way)}
          <tr>
            <th scope="row" class="ellipsis" title={name}>{name}</th>
            {#each inputs as input (input.input)}
              {@const sharesDb = sharesOf(input, way)}
              {@const words = helpInWords(frequencyHz, sharesDb, name, input.way === way ? 'itself' : input.name)}
              <td
                class:own={input.way === way}
                style:background={stripOf(frequencyHz, sharesDb)}
                onpointerenter={() => (pointed = words)}
              >
                <span class="unseen">{words}</span>
              </td>
            {/each}
          </tr>
        {/each}
      </tbody>
      {#if isRoomy}
        <tfoot aria-hidden="true">
          <tr>
            <th></th>
            {#each inputs as { input } (input)}<th><Ticks ticksHz={[30, 60, 150]} /></th>{/each}
          </tr>
        </tfoot>
      {/if}
    </table>
  </div>
  <footer class="row hint">
    <p class="grow ellipsis">
      {pointed ?? `Each cell runs from ${SHOWN_HZ.join(' to ')} Hz. A frame marks the input's own loudspeaker.`}
    </p>
    {SHARE_DB[0]}
    <span class="scale" style:background="linear-gradient(to right, {SHARE_DB.map(shadeOf).join()})"></span>
    {SHARE_DB[1]} dB
  </footer>
</section>

<style>
  section {
    display: flex;
    flex: 1 0 auto;
    flex-direction: column;
    padding: 4px 11px 8px;
  }
  div {
    position: relative;
    display: grid;
    flex: 1;
    overflow-x: auto;
  }
  table {
    width: 100%;
    height: 100%;
    border-spacing: 3px 2px;
    font-size: 12px;
    line-height: 1.2;
    table-layout: fixed;
  }
  thead tr {
    height: var(--control);
  }
  tfoot tr {
    height: 16px;
  }
  th {
    padding: 0;
    font-weight: 400;
    text-align: left;
  }
  .corner {
    width: 130px;
  }
  th button.quiet[aria-pressed] {
    width: 100%;
    padding: 0;
    font-size: 11px;
  }
  td {
    border-radius: 3px;
  }
  .own {
    box-shadow: inset 0 0 0 1px var(--muted);
  }
  td:hover {
    box-shadow: inset 0 0 0 1px var(--text);
  }
  footer {
    padding: 6px 3px 0;
  }
  .scale {
    width: 70px;
    height: 8px;
    border-radius: 2px;
  }
</style>
