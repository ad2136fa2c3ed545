<!-- The places, and which of their seats are measured. A cell measures or repeats its own. -->
<script lang="ts">
  import Check from '@lucide/svelte/icons/check';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Alert from '@lucide/svelte/icons/triangle-alert';
  import X from '@lucide/svelte/icons/x';
  import { removePlace, renamePlace } from '../../../src/project/places.ts';
  import { setup } from '../../measure/setup.svelte.ts';
  import { chooseFiles } from '../../state/files.ts';
  import { attempt, notices } from '../../state/notices.svelte.ts';
  import { project } from '../../state/project.svelte.ts';
  import { places } from './places.svelte.ts';
  import { walk } from './walk.svelte.ts';

  const next = $derived(walk.playing ?? walk.missing[0]);

  function rename(id: string, was: string, field: HTMLInputElement): void {
    const name = field.value.trim();
    field.value = was;
    if (name) attempt(() => places.edit((draft) => renamePlace(draft, id, name)));
  }

  function remove(id: string, name: string): void {
    const isMeasured = places.candidates.measurements.some(({ loudspeakerId }) => loudspeakerId === id);
    places.edit((draft) => removePlace(draft, id));
    const actions = [{ label: 'Undo', run: () => project.undo() }];
    if (isMeasured) notices.show({ tone: 'done', text: `Removed "${name}" with its measurements.`, actions });
  }

  function toggle(id: string): void {
    const { skipped } = places;
    places.skipped = skipped.includes(id) ? skipped.filter((other) => other !== id) : [...skipped, id];
  }
</script>

<fieldset disabled={walk.playing !== undefined}>
  <table aria-label="Measurements by place and seat">
    <thead>
      <tr class="hint">
        <th scope="col" class="place">Place</th>
        {#each walk.columns as { name }, k (k)}<th scope="col">{name}</th>{/each}
        <td></td>
      </tr>
    </thead>
    <tbody>
      {#each places.candidates.loudspeakers as place (place.id)}
        {@const { id, name } = place}
        <tr>
          <th scope="row" class="place">
            <div class="row">
              <input
                type="checkbox"
                aria-label="Rank {name}"
                checked={!places.skipped.includes(id)}
                onchange={() => toggle(id)}
              />
              <input
                type="text"
                maxlength="100"
                aria-label="Name of {name}"
                value={name}
                readonly={setup.isSimulated && !walk.isFromFiles}
                onchange={({ currentTarget }) => rename(id, name, currentTarget)}
              />
            </div>
          </th>
          {#each walk.columns as column, k (k)}
            {@const { position } = column}
            {@const take = walk.takeAt(place, column)}
            {@const doubts = take?.capture?.warnings ?? []}
            {@const label = `${name}, ${column.name}`}
            {#snippet mark()}
              {#if doubts.length > 0}<Alert size={13} />{:else if take}<Check size={14} />{/if}
            {/snippet}
            <td>
              {#if position && walk.canReach(place)}
                <button
                  class="cell"
                  class:measured={take}
                  class:doubtful={doubts.length > 0}
                  class:next={next?.place.id === id && next.position === position}
                  aria-label="{take ? 'Repeat' : 'Measure'} {label}"
                  title={[`${take ? 'Repeat' : 'Measure'} ${label}.`, ...doubts].join(' ')}
                  disabled={!walk.isReady}
                  onclick={() => walk.measure([{ place, position }])}
                >
                  {@render mark()}
                </button>
              {:else}
                <span
                  class="cell"
                  class:measured={take}
                  role="img"
                  aria-label="{label}: {take?.name ?? 'not measured'}"
                  title={take?.name}
                >
                  {@render mark()}
                </span>
              {/if}
            </td>
          {/each}
          <td>
            <div class="row actions">
              <button
                class="quiet"
                aria-label="Choose files for {name}"
                title="Choose files for this place"
                onclick={() => attempt(async () => places.open(await chooseFiles({ multiple: true }), name))}
              >
                <FolderOpen size={14} />
              </button>
              <button class="quiet" aria-label="Remove {name}" title="Remove" onclick={() => remove(id, name)}>
                <X size={14} />
              </button>
            </div>
          </td>
        </tr>
      {/each}
    </tbody>
  </table>
</fieldset>

<style>
  fieldset {
    overflow-x: auto;
  }
  table {
    border-spacing: 4px 2px;
  }
  th {
    width: 64px;
    padding: 0;
    font-weight: 400;
    line-height: 1.2;
    vertical-align: bottom;
  }
  .place {
    width: 210px;
    min-width: 150px;
    text-align: left;
  }
  .actions {
    gap: 0;
  }
  .cell {
    display: flex;
    align-items: center;
    justify-content: center;
    width: 44px;
    min-height: calc(var(--control) - 2px);
    margin: auto;
    padding: 0;
    border: 1px dashed var(--edge);
    border-radius: 5px;
    background: none;
    opacity: 1;
  }
  .measured {
    border-color: transparent;
    background: var(--accent-wash);
    color: var(--accent);
  }
  .doubtful {
    background: color-mix(in srgb, var(--warning) 18%, transparent);
    color: var(--warning);
  }
  .next {
    border: 2px solid var(--accent);
  }
</style>
