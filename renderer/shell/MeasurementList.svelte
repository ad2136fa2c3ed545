<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import { TARGETS } from '../../src/project/names.ts';
  import JobProgress from '../controls/JobProgress.svelte';
  import { loudspeakersOf, STEREO_PAIR } from '../state/loudspeakers.ts';
  import { attempt } from '../state/notices.svelte.ts';
  import { opening } from '../state/opening.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import Bin from './Bin.svelte';
  import { rename, showGrouping } from './grouping.ts';
  import MeasurementRow from './MeasurementRow.svelte';

  const loudspeakers = $derived(loudspeakersOf(project.document.measurements));
  const isAllSimulated = $derived(
    loudspeakers.length > 0 && project.document.measurements.every(({ simulated }) => simulated),
  );
  let renaming: string | undefined = $state();

  function finishRenaming(typed: string): void {
    const from = renaming;
    renaming = undefined;
    if (from !== undefined && typed) attempt(() => rename(from, typed));
  }
</script>

<aside aria-label="Measurements" tabindex="-1">
  <header class="row wrap">
    <h2>Measurements</h2>
    {#if isAllSimulated}<span class="badge">Simulated</span>{/if}
  </header>
  <div class="groups">
    {#each loudspeakers as { name, colour, measurements } (name)}
      <section>
        <div class="row heading">
          <h3 class="row grow">
            <span class="swatch" style:background="var(--{colour})"></span>
            {#if renaming === name}
              <input
                class="grow"
                type="text"
                maxlength="200"
                aria-label="The new name of {name}"
                value={name}
                {@attach (field) => (field.focus(), field.select())}
                onblur={({ currentTarget }) => finishRenaming(currentTarget.value.trim())}
                onkeydown={({ key, currentTarget }) => {
                  if (key === 'Escape') finishRenaming('');
                  else if (key === 'Enter') currentTarget.blur();
                }}
              />
            {:else}
              <span class="grow">{name}</span>
            {/if}
            {#if !isAllSimulated && measurements.some(({ simulated }) => simulated)}<span class="badge">
                Simulated
              </span>{/if}
          </h3>
          {#if name !== TARGETS && renaming !== name}
            <button class="quiet" aria-label="Rename {name}" title="Rename" onclick={() => (renaming = name)}>
              <svg width="15" height="13" fill="none" stroke="currentColor" stroke-linejoin="round" aria-hidden="true">
                <path d="m2.5 11.5.7-3 7-7 2.3 2.3-7 7z" />
              </svg>
            </button>
          {/if}
        </div>
        <ul>
          {#each measurements as measurement (measurement.id)}<MeasurementRow {measurement} />{/each}
        </ul>
      </section>
    {:else}
      <p class="hint">None yet. Measure, or drop files anywhere in this window.</p>
    {/each}
  </div>
  <footer class="stack">
    <Bin />
    <JobProgress job={opening.job} />
    {#if project.document.measurements.length > 1}
      <button title="Set each measurement's loudspeaker and seat" onclick={showGrouping}>Group…</button>
    {/if}
    <button onclick={() => attempt(() => opening.openByDialog())}><FolderOpen size={15} />Open files…</button>
  </footer>
  <datalist id="loudspeakers">
    {#each new Set([...STEREO_PAIR, TARGETS, ...loudspeakers.map(({ name }) => name)]) as name (name)}<option
        value={name}
      ></option>{/each}
  </datalist>
</aside>

<style>
  aside {
    display: flex;
    flex-direction: column;
    grid-area: list;
    min-height: 0;
    border-right: 1px solid var(--line);
    background: var(--panel);
  }
  header,
  footer {
    padding: 14px;
  }
  /* Beside its button, the progress would have room for half a word. */
  footer > :global(div) {
    flex-direction: column;
    align-items: stretch;
    gap: 6px;
  }
  .groups {
    position: relative;
    display: flex;
    flex: 1;
    flex-direction: column;
    gap: 14px;
    padding: 4px 6px 0;
    overflow-y: auto;
  }
  h3,
  .hint {
    padding: 0 8px 3px;
  }
  h3 {
    gap: 8px;
    overflow-wrap: anywhere;
    font-size: 13px;
    font-weight: 600;
  }
  .heading {
    gap: 0;
  }
  .heading button {
    margin-block: -6px -3px;
  }
  .swatch {
    width: 13px;
    height: 4px;
    border-radius: 2px;
  }
  ul {
    list-style: none;
  }
</style>
