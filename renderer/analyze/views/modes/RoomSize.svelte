<script lang="ts">
  import type { Snippet } from 'svelte';
  import { ROOM_SIDE_M, SIDES } from '../../../../src/identify/modes/dimensions.ts';
  import { roomSizeOf } from '../../../../src/project/simulated.ts';
  import type { LengthUnit } from '../../../../src/tools/room/plan.ts';
  import LengthSetting from '../../../controls/LengthSetting.svelte';
  import { project } from '../../../state/project.svelte.ts';

  const { unit = 'm', children }: { unit?: LengthUnit; children: Snippet } = $props();

  const sizeM = $derived(roomSizeOf(project.document));
  /** The project takes the size only once all three sides are there. */
  let typed: (number | undefined)[] = $derived([...(sizeM ?? [])]);

  function change(axis: number, metres: number): void {
    const [length, width, height] = (typed = SIDES.map((_, k) => (k === axis ? metres : typed[k])));
    if (length && width && height) project.edit((draft) => (draft.roomSizeM = [length, width, height]));
  }
</script>

<section class="stack">
  <h2>Room</h2>
  {#each ['Length', 'Width', 'Height'] as label, axis (label)}
    <LengthSetting
      {label}
      {unit}
      rangeM={ROOM_SIDE_M}
      metres={typed[axis]}
      onchange={(metres) => change(axis, metres)}
    />
  {/each}
  {@render children()}
</section>
