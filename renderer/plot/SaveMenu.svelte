<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import type { Graph } from '../../src/analyze/graph.ts';
  import { GRAPH_FORMATS, PNG_SCALE, writeGraphAsText, type GraphFormat } from '../../src/formats/graph/file.ts';
  import { paperColour } from '../../src/formats/graph/palette.ts';
  import { sheetOf } from '../../src/formats/graph/sheet.ts';
  import { saveFile } from '../state/files.ts';
  import { attempt } from '../state/notices.svelte.ts';
  import { paintCanvas } from './canvas.ts';

  const { graph }: { graph: Graph } = $props();

  const PURPOSES = { png: 'picture', svg: 'drawing', csv: 'numbers' };
  let menu: HTMLDetailsElement;

  /** The page has fonts for every script, which the library's own PNG lacks. */
  function pictureOf(shown: Graph): Promise<Blob> {
    const canvas = document.createElement('canvas');
    paintCanvas(canvas, sheetOf(shown), PNG_SCALE, paperColour);
    return new Promise((resolve) => canvas.toBlob((blob) => resolve(blob!)));
  }

  function close(): void {
    if (menu.contains(document.activeElement)) menu.querySelector('summary')!.focus();
    menu.open = false;
  }

  async function save(format: GraphFormat): Promise<void> {
    close();
    const name = `${graph.title.slice(0, 120)}${graph.simulated ? ' (simulated)' : ''}.${format}`;
    saveFile(name, format === 'png' ? await pictureOf(graph) : writeGraphAsText(graph, format).slice());
  }
</script>

<svelte:window
  onpointerdown={({ target }) => (menu.open &&= menu.contains(target as Node))}
  onkeydown={({ key }) => key === 'Escape' && close()}
/>

<details bind:this={menu}>
  <summary aria-label="Save the graph" title="Save the graph"><Download size={15} /></summary>
  <div class="card">
    {#each GRAPH_FORMATS as format (format)}
      <button class="quiet" onclick={() => attempt(() => save(format))}>
        <strong>{format.toUpperCase()}</strong>
        {PURPOSES[format]}
      </button>
    {/each}
  </div>
</details>

<style>
  details {
    position: relative;
  }
  summary {
    display: grid;
    place-items: center;
    width: var(--control);
    height: var(--control);
    border-radius: var(--radius);
    color: var(--muted);
    cursor: pointer;
  }
  summary::-webkit-details-marker {
    display: none;
  }
  summary:hover,
  [open] summary {
    background: var(--raised);
    color: var(--text);
  }
  .card {
    position: absolute;
    z-index: 3;
    right: 0;
    display: grid;
    width: max-content;
    padding: 4px;
    box-shadow: 0 4px 14px #0003;
  }
  button {
    justify-content: start;
    font-weight: 400;
  }
  strong {
    width: 30px;
    color: var(--text);
    font-weight: 600;
    text-align: left;
  }
</style>
