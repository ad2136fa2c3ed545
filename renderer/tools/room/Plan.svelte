<!-- The room from above and to scale, with the front at the top. -->
<script lang="ts">
  import { heatInk, heatRgb } from '../../../src/formats/graph/palette.ts';
  import type { Point } from '../../../src/measure/modal.ts';
  import { roundTo } from '../../../src/numeric/statistics.ts';
  import type { Range } from '../../../src/signal/types.ts';
  import type { AdvisedPlace } from '../../../src/tools/room/advice.ts';
  import type { FloorMap } from '../../../src/tools/room/map.ts';
  import { formatLength } from '../../../src/tools/room/plan.ts';
  import Handle from '../../design/Handle.svelte';
  import { room } from './room.svelte.ts';
  import { letterOf, type Thing } from './things.ts';

  interface Props {
    title: string;
    /** Its magnitudes are drawn. */
    map: FloorMap;
    range: Range;
    /** What the two ends of the colours mean. */
    ends: readonly [string, string];
    /** Why the map is not to be trusted. */
    standing: string | undefined;
    advice?: readonly AdvisedPlace[];
  }

  const { title, map, range, ends, standing, advice = [] }: Props = $props();

  const MARGIN_PIXELS = 22;
  const GRADIENT = Array.from({ length: 7 }, (_, k) => heatInk(k / 6)).join(', ');
  let floor: HTMLDivElement;
  let width = $state(0);
  let height = $state(0);
  const [lengthM, widthM] = $derived(room.sizeM!);
  const pixelsPerM = $derived(
    Math.max(0, Math.min((width - 2 * MARGIN_PIXELS) / widthM, (height - 2 * MARGIN_PIXELS) / lengthM)),
  );
  const styleAt = ([alongM, acrossM]: Point): string =>
    `left: ${acrossM * pixelsPerM}px; top: ${alongM * pixelsPerM}px`;

  function paint(canvas: HTMLCanvasElement): void {
    const image = new ImageData((canvas.width = map.acrossM.length), (canvas.height = map.alongM.length));
    map.rows.forEach((row, i) =>
      row.forEach((value, j) => {
        const share = (Math.abs(value) - range[0]) / (range[1] - range[0]);
        image.data.set([...heatRgb(share), 255], 4 * (i * image.width + j));
      }),
    );
    canvas.getContext('2d')!.putImageData(image, 0, 0);
  }

  function drag(thing: Thing, clientX: number, clientY: number): void {
    const box = floor.getBoundingClientRect();
    const [alongM, acrossM] = [
      ((clientY - box.top) / box.height) * lengthM,
      ((clientX - box.left) / box.width) * widthM,
    ];
    room.movedKey = thing.key;
    room.dragged = {
      key: thing.key,
      position: room.inside([roundTo(alongM, 2), roundTo(acrossM, 2), room.placeOf(thing)[2]]),
    };
  }
</script>

<section class="card plan" aria-label="The room from above">
  <header class="row wrap">
    <h3 class="grow">{title}</h3>
    {#if standing}<span class="badge">{standing}</span>{/if}
  </header>
  <div class="space" bind:clientWidth={width} bind:clientHeight={height}>
    <div class="floor" bind:this={floor} style:width="{widthM * pixelsPerM}px" style:height="{lengthM * pixelsPerM}px">
      <span class="front hint">Front wall, {formatLength(widthM, room.unit)}</span>
      <span class="side hint">{formatLength(lengthM, room.unit)}</span>
      <canvas {@attach paint} aria-hidden="true"></canvas>
      {#each room.displaced as { key, name } (key)}
        <span class="was" title="{name} was measured here" style={styleAt(room.inside(room.measuredAt[key]!))}></span>
      {/each}
      {#each advice as { position }, k (k)}
        <span class="best" aria-hidden="true" style={styleAt(position)}>{letterOf(k)}</span>
      {/each}
      {#each room.things as thing (thing.key)}
        {@const [alongM, acrossM] = room.dragged?.key === thing.key ? room.dragged.position : room.placeOf(thing)}
        <Handle
          label="{thing.tag}: {thing.name}"
          kind="band"
          state="{thing.kind} {thing === room.moved ? 'selected' : ''}"
          x={acrossM * pixelsPerM}
          y={alongM * pixelsPerM}
          onclick={() => (room.movedKey = thing.key)}
          ondrag={(clientX, clientY) => drag(thing, clientX, clientY)}
          onrelease={() => room.putDown()}
          onblur={() => room.putDown()}
        >
          {thing.tag}
        </Handle>
      {/each}
    </div>
  </div>
  <footer class="row hint figures">
    {ends[0]}<span class="scale grow" style:background="linear-gradient(to right, {GRADIENT})"></span>{ends[1]}
  </footer>
</section>

<style>
  .plan {
    display: flex;
    flex-direction: column;
    min-height: 400px;
    padding: 10px 14px;
  }
  h3 {
    flex-basis: 60%;
    font-size: 13px;
    font-weight: 600;
  }
  .space {
    position: relative;
    flex: 1;
  }
  .floor {
    position: absolute;
    inset: 0;
    margin: auto;
    outline: 2px solid var(--edge);
    user-select: none;
  }
  canvas {
    display: block;
    width: 100%;
    height: 100%;
  }
  .front,
  .side {
    position: absolute;
    text-align: center;
    white-space: nowrap;
  }
  .front {
    inset: -21px 0 auto;
  }
  .side {
    inset: 0 -21px 0 auto;
    writing-mode: vertical-rl;
  }
  /* These lie on the map, whose colours are the same in both themes. */
  .was,
  .best {
    position: absolute;
    width: 18px;
    height: 18px;
    translate: -50% -50%;
    box-shadow: 0 0 0 1px #000000aa;
  }
  .was {
    border: 1.5px dashed #ffffff;
    border-radius: 50%;
  }
  .best {
    border-radius: 3px;
    background: #f0a030;
    color: #000000;
    font-size: 11px;
    font-weight: 700;
    line-height: 18px;
    text-align: center;
  }
  .floor :global(.handle.band),
  .floor :global(.handle.band:hover:enabled) {
    width: 24px;
    height: 24px;
    border-color: var(--muted);
  }
  .floor :global(.handle.band.selected),
  .floor :global(.handle.band.selected:hover:enabled) {
    border-color: #ffffff;
    box-shadow:
      0 0 0 2px #ffffff,
      0 0 0 3px #000000;
  }
  .floor :global(.handle:focus-visible) {
    outline-offset: 4px;
  }
  .floor :global(.handle.band:not(.seat)),
  .floor :global(.handle.band:not(.seat):hover:enabled) {
    width: 34px;
    border-radius: 5px;
  }
  .scale {
    height: 10px;
    border: 1px solid var(--edge);
    border-radius: 4px;
  }
</style>
