<!-- The places, and which of their seats are measured. A cell measures or repeats its own. -->
<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import X from '@lucide/svelte/icons/x';
  import { removePlace, renamePlace } from '../../../src/project/places.ts';
  import { setup } from '../../measure/setup.svelte.ts';
  import TakeCell from '../../measure/TakeCell.svelte';
  import { chooseFiles } from '../../state/files.ts';
  import { attempt, notices } from '../../state/notices.svelte.ts';
  import { places } from './places.svelte.ts';
  import { walk } from './walk.svelte.ts';

  const next = $derived(walk.playing ?? walk.missing[0]);

  function rename(id: string, was: string, field: HTMLInputElement): void {
    const name = field.value.trim();
    field.value = was;
    if (name) attempt(() => places.edit((draft) => renamePlace(draft, id, name)));
  }

  function remove(id: string, name: string): void {
    const takes = places.candidates.measurements.filter(({ loudspeakerId }) => loudspeakerId === id);
    places.edit((draft) => removePlace(draft, id));
    if (takes.length > 0)
      notices.show({ tone: 'done', text: `Removed "${name}" with its measurements. Undo brings it back.` });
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
            <td title={take?.name}>
              <TakeCell
                label="{name}, {column.name}"
                {take}
                isNext={next?.place.id === id && next.position === position}
                disabled={!walk.isReady}
                measure={position && walk.canReach(place) ? () => walk.measure([{ place, position }]) : undefined}
              />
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
</style>
