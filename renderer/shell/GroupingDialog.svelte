<script lang="ts">
  import { seatCalled } from '../../src/filters/name-parts.ts';
  import { TARGETS } from '../../src/project/names.ts';
  import type { ProjectMeasurement } from '../../src/project/schema.ts';
  import { seatsById } from '../../src/project/seats.ts';
  import Dialog from '../controls/Dialog.svelte';
  import { project } from '../state/project.svelte.ts';

  interface Props {
    onchange: (id: string, changes: Partial<ProjectMeasurement>) => void;
    onclose: () => void;
  }

  const { onchange, onclose }: Props = $props();
  const { measurements } = $derived(project.document);
  const seats = $derived(seatsById(measurements));
</script>

<Dialog title="Loudspeakers and seats" {onclose}>
  <p class="muted">
    The ticked measurements of a loudspeaker are averaged. Loudspeakers are added up at the seats that they share.
  </p>
  <div class="rows">
    <table>
      <thead class="hint"><tr><th>Measurement</th><th>Loudspeaker</th><th>Seat</th></tr></thead>
      <tbody>
        {#each measurements as { id, name, loudspeaker, included } (id)}
          <tr>
            <th scope="row">
              <label class="row">
                <input
                  type="checkbox"
                  checked={included}
                  disabled={loudspeaker === TARGETS}
                  onchange={() => onchange(id, { included: !included })}
                />
                <span class="ellipsis" title={name}>{name}</span>
              </label>
            </th>
            <td>
              <input
                type="text"
                maxlength="200"
                list="loudspeakers"
                aria-label="The loudspeaker of {name}"
                value={loudspeaker}
                onchange={({ currentTarget }) =>
                  onchange(id, { loudspeaker: currentTarget.value.trim() || 'Loudspeaker' })}
              />
            </td>
            <td>
              <input
                type="text"
                maxlength="200"
                list="seats"
                aria-label="The seat of {name}"
                value={seats.get(id) ?? ''}
                disabled={loudspeaker === TARGETS}
                onchange={({ currentTarget }) => onchange(id, { seat: seatCalled(currentTarget.value.trim()) })}
              />
            </td>
          </tr>
        {/each}
      </tbody>
    </table>
  </div>
  <datalist id="seats">
    {#each new Set(seats.values()) as seat (seat)}{#if seat}<option value={seat}></option>{/if}{/each}
  </datalist>
  <div class="row actions"><button class="primary" onclick={onclose}>Done</button></div>
</Dialog>

<style>
  :global(dialog.card):has(.rows) {
    width: min(640px, 92vw);
  }
  .rows {
    max-height: 60vh;
    overflow-y: auto;
  }
  table {
    width: 100%;
    table-layout: fixed;
  }
  tr > * {
    padding: 3px;
    font-weight: 400;
    text-align: left;
  }
  thead th:first-child {
    width: 44%;
  }
  thead th:last-child {
    width: 22%;
  }
  label {
    gap: 8px;
  }
  .actions {
    justify-content: flex-end;
  }
</style>
