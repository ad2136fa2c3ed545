<!-- The modes along a frequency axis, a row for each kind. One that is picked shows its pressure on the plan. -->
<script lang="ts">
  import { describeWave, kindOfWave } from '../../../src/identify/modes/dimensions.ts';
  import type { RoomMode } from '../../../src/measure/modal.ts';
  import { indexOfMax } from '../../../src/numeric/statistics.ts';
  import type { RoomCheck } from '../../../src/tools/room/check.ts';
  import { formatLength } from '../../../src/tools/room/plan.ts';
  import { capitalised, formatHz, listOf } from '../../../src/wording.ts';
  import Select from '../../controls/Select.svelte';
  import { placeIn } from '../../plot/scales.ts';
  import { room } from './room.svelte.ts';

  interface Props {
    modes: readonly RoomMode[];
    shown: RoomMode | undefined;
    measured: RoomCheck['measuredModes'];
  }

  const { modes, shown, measured }: Props = $props();

  const [LEFT, ROW] = [72, 19];
  const TICKS_HZ = [5, 10, 15, 20, 30, 40, 50, 60, 80, 100, 120, 140];
  let width = $state(0);
  const rows = $derived(['axial', 'tangential', 'oblique', ...(measured.length > 0 ? ['measured'] : [])]);
  const lowHz = $derived(0.85 * Math.min(modes[0]?.frequencyHz ?? 40, measured[0]?.frequencyHz ?? 40));
  const xOf = (hz: number): number =>
    LEFT + ((width - LEFT - 6) * Math.log(hz / lowHz)) / Math.log(room.highestHz / lowHz);
  const yOf = (row: string): number => ROW * (rows.indexOf(row) + 0.5);
  const idOf = ({ orders }: RoomMode): string => orders.join('-');

  const about = $derived.by(() => {
    if (!shown) return 'Pick a mode to see its pressure on the plan.';
    const up = shown.orders[2];
    const nulls = Array.from({ length: up }, (_, k) => formatLength(((k + 0.5) * room.sizeM![2]) / up, room.unit));
    const found =
      room.check?.verdict === 'agrees' && measured.find(({ model }) => model && idOf(model) === idOf(shown));
    return [
      `Modelled T60 ${shown.decaySeconds.toFixed(2)} s.`,
      found && `Measured: ${formatHz(found.frequencyHz)}, ${found.decaySeconds.toFixed(2)} s.`,
      up > 0 && `Null at a height of ${listOf(nulls)}.`,
    ]
      .filter(Boolean)
      .join(' ');
  });

  function pick({ currentTarget, clientX, clientY }: MouseEvent & { currentTarget: Element }): void {
    const [x, y] = placeIn(currentTarget, clientX, clientY);
    const nearest =
      modes[indexOfMax(modes.map((one) => -Math.hypot(xOf(one.frequencyHz) - x, yOf(kindOfWave(one.orders)) - y)))];
    room.shownMode = nearest && nearest !== shown ? idOf(nearest) : '';
  }
</script>

<section class="card stack" aria-label="Modes">
  <div class="row wrap">
    <span class="choice">
      <Select
        label="The plan shows"
        value={shown ? idOf(shown) : ''}
        options={[
          ['', 'How even the bass is'],
          ...modes.map((one) => [idOf(one), `${formatHz(one.frequencyHz)}: ${describeWave(one.orders)}`] as const),
        ]}
        onchange={(id) => (room.shownMode = id)}
      />
    </span>
    <span class="hint">{about}</span>
  </div>
  <!-- The list above does the same from the keyboard. -->
  <div role="presentation" bind:clientWidth={width} onclick={pick}>
    <svg width="100%" height={ROW * rows.length + 18} aria-hidden="true">
      {#each TICKS_HZ.filter((hz) => hz >= lowHz && hz <= room.highestHz) as hz, k (hz)}
        <line class="grid" x1={xOf(hz)} x2={xOf(hz)} y2={ROW * rows.length} />
        <text x={xOf(hz)} y={ROW * rows.length + 10} text-anchor="middle">{hz}{k === 0 ? ' Hz' : ''}</text>
      {/each}
      {#each rows as row (row)}<text y={yOf(row)}>{capitalised(row)}</text>{/each}
      {#each modes as mode (idOf(mode))}
        {@const [x, y] = [xOf(mode.frequencyHz), yOf(kindOfWave(mode.orders))]}
        <line class="mode" class:shown={mode === shown} x1={x} x2={x} y1={y - 6} y2={y + 6} />
      {/each}
      {#each measured as { frequencyHz } (frequencyHz)}
        <circle cx={xOf(frequencyHz)} cy={yOf('measured')} r="3.5" />
      {/each}
    </svg>
  </div>
</section>

<style>
  section {
    padding: 10px 14px 6px;
  }
  .choice {
    width: 270px;
    margin-right: 6px;
  }
  svg {
    display: block;
    cursor: pointer;
  }
  text {
    fill: var(--muted);
    font-size: 11px;
    dominant-baseline: central;
  }
  .grid {
    stroke: var(--grid-major);
  }
  .mode {
    stroke: var(--trace-0);
    stroke-width: 2;
    stroke-linecap: round;
  }
  .shown {
    stroke: var(--trace-1);
    stroke-width: 6;
  }
  circle {
    fill: var(--text);
  }
</style>
