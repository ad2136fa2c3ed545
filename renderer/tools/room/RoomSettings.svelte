<script lang="ts">
  import Plus from '@lucide/svelte/icons/plus';
  import { MOST_PLACES, playingSources, pointOf } from '../../../src/tools/room/plan.ts';
  import { capitalised } from '../../../src/wording.ts';
  import RoomSize from '../../analyze/views/modes/RoomSize.svelte';
  import Choice from '../../controls/Choice.svelte';
  import LengthSetting from '../../controls/LengthSetting.svelte';
  import NumberSetting from '../../controls/NumberSetting.svelte';
  import Select from '../../controls/Select.svelte';
  import { LOWEST_TOP_HZ, room } from './room.svelte.ts';
  import { KINDS } from './things.ts';

  const { trial, moved, unit } = $derived(room);
</script>

<RoomSize {unit}>
  <Choice
    label="Unit"
    options={[
      ['m', 'Metres'],
      ['ft', 'Feet'],
    ]}
    bind:value={room.unit}
  />
</RoomSize>
{#if trial && moved}
  {@const place = room.dragged?.position ?? room.placeOf(moved)}
  {@const playing = playingSources(trial.plan)}
  <section class="stack">
    <h2>Move</h2>
    <Select
      label="Move"
      value={moved.key}
      options={room.things.map(({ key, name }) => [key, name] as const)}
      onchange={(key) => (room.movedKey = key)}
    />
    {#each ['From the front', 'From the left', 'From the floor'] as label, axis (label)}
      <LengthSetting
        {label}
        {unit}
        rangeM={[0, trial.plan.sizeM[axis]!]}
        metres={place[axis]}
        onchange={(metres) => (room.places[moved.key] = pointOf((k) => (k === axis ? metres : place[k])))}
      />
    {/each}
    <p class="hint">To the middle of the {moved.kind === 'seat' ? "listener's head" : 'woofer'}.</p>
    {#if room.added.some(({ key }) => key === moved.key)}
      <button onclick={() => room.remove(moved)}>Remove {moved.name}</button>
    {/if}
    <div class="row wrap add">
      {#each KINDS as kind (kind)}
        <button
          class="quiet"
          aria-label="Add a {kind}"
          disabled={room.things.length >= MOST_PLACES}
          onclick={() => room.add(kind)}
        >
          <Plus size={14} />{capitalised(kind)}
        </button>
      {/each}
    </div>
  </section>
  <section class="stack">
    <h2>The bass comes from</h2>
    {#each room.sources as { key, name }, k (key)}
      <label class="row">
        <input
          type="checkbox"
          checked={playing.includes(k)}
          disabled={playing.length === 1 && playing[0] === k}
          onchange={({ currentTarget }) => (room.plays[key] = currentTarget.checked)}
        />{name}
      </label>
    {/each}
    <NumberSetting
      label="Up to"
      unit="Hz"
      optional
      min={LOWEST_TOP_HZ}
      max={Math.floor(room.highestHz)}
      step={10}
      automatic={trial.rangeHz[1]}
      bind:value={room.topHz}
    />
    <p class="hint">They play together, equally loud and in phase. One without a tick is mapped alone.</p>
  </section>
{/if}

<style>
  .add,
  .add button {
    gap: 2px;
    font-size: 12px;
  }
</style>
