<script lang="ts">
  import type { LevelMap } from '../../../src/tools/fixed-point/arrays/maps.ts';
  import type { Range } from '../../../src/signal/types.ts';
  import { themePaint } from '../../plot/canvas.ts';
  import type { Colour } from '../../plot/trace.ts';
  import { view } from '../../state/view.svelte.ts';
  import { signed } from '../fixed-point/comparison.svelte.ts';

  interface Props {
    title: string;
    /** Null for a form that is unstable. */
    levelDb: LevelMap | null;
    rangeDb: Range;
    cyclesPerStep: Range;
    colour: Colour;
  }

  const { title, levelDb, rangeDb, cyclesPerStep, colour }: Props = $props();

  const shareOf = (value: number, [low, high]: readonly number[]): number => (value - low!) / (high! - low!);

  function draw(canvas: HTMLCanvasElement, rows: LevelMap): void {
    void view.theme;
    [canvas.width, canvas.height] = [rows[0]!.length, rows.length];
    const context = canvas.getContext('2d')!;
    context.fillStyle = themePaint()(colour);
    rows.forEach((row, i) =>
      row.forEach((db, j) => {
        context.globalAlpha = Math.min(1, Math.max(0, shareOf(db, rangeDb)));
        context.fillRect(j, rows.length - 1 - i, 1, 1);
      }),
    );
  }
</script>

<figure class="card" aria-label={title} style:--colour="var(--{colour})">
  <figcaption>
    <strong>{title}</strong>
    <div class="row hint figures">{signed(rangeDb[0])}<span class="scale grow"></span>{signed(rangeDb[1])} dB</div>
  </figcaption>
  <div class="first hint figures"><span>0.5</span><span>0</span><span>−0.5</span></div>
  <div class="picture">
    {#if levelDb}<canvas {@attach (canvas) => draw(canvas, levelDb)}></canvas>{:else}<p>Unstable</p>{/if}
  </div>
  <div class="second hint figures">
    {#each [0.001, 0.01, 0.1, 0.5] as cycles (cycles)}
      <span style:left="{100 * shareOf(Math.log(cycles), cyclesPerStep.map(Math.log))}%">{cycles}</span>
    {/each}
  </div>
</figure>

<style>
  figure {
    display: grid;
    flex: 1;
    grid-template: auto 1fr 16px / 28px 1fr;
    gap: 6px;
    margin: 0;
    padding: 12px 18px 10px 10px;
  }
  figcaption,
  .second {
    grid-column: 2;
  }
  strong {
    font-weight: 600;
  }
  .scale {
    height: 6px;
    background: linear-gradient(to right, transparent, var(--colour));
  }
  .first {
    display: flex;
    flex-direction: column;
    grid-column: 1;
    justify-content: space-between;
    margin: -8px 0;
    text-align: right;
  }
  .picture {
    position: relative;
    display: grid;
    place-items: center;
    border: 1px solid var(--line);
    color: var(--danger);
  }
  canvas {
    position: absolute;
    width: 100%;
    height: 100%;
  }
  .second {
    position: relative;
  }
  .second span {
    position: absolute;
    translate: -50%;
  }
</style>
