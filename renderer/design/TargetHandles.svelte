<script lang="ts">
  import type { Draft } from 'immer';
  import { isEarShape } from '../../src/design/ear-targets.ts';
  import type { FilterTask } from '../../src/design/eq/task.ts';
  import { targetLevelDb, type TargetSettings } from '../../src/design/target.ts';
  import { interpolateLog } from '../../src/numeric/interpolate.ts';
  import { clamp } from '../../src/numeric/statistics.ts';
  import { spanOf } from '../../src/signal/grid.ts';
  import { formatHz } from '../../src/wording.ts';
  import type { Scales } from '../plot/trace.ts';
  import { current } from './current.svelte.ts';
  import { changeSettings, dragSettings } from './editing.ts';
  import Handle from './Handle.svelte';
  import { redesign } from './running.svelte.ts';

  const { scales, task }: { scales: Scales; task: FilterTask } = $props();
  const { spec, overall } = $derived(task);

  /** An imported curve has too many points to be handles. */
  const MOST_POINTS = 40;
  const points = $derived((spec.target.points?.length ?? 0) <= MOST_POINTS ? (spec.target.points ?? []) : []);
  const [lowestHz, highestHz] = $derived(spanOf(overall));
  const GRIPS = [
    { key: 'bassDb', label: 'Target bass', hz: 40, most: 20 },
    { key: 'levelDb', label: 'Target level', hz: 400, most: 300 },
    { key: 'tiltDbPerOctave', label: 'Target tilt', hz: 8000, most: 6 },
  ] as const;
  const TREBLE_GRIP = { key: 'trebleDb', label: 'Target treble', hz: 8000, most: 20 } as const;
  const grips = $derived(
    overall.passbandHz[1] < 600
      ? [{ ...GRIPS[1], hz: Math.sqrt(spec.rangeHz[0] * spec.rangeHz[1]) }]
      : [GRIPS[0], GRIPS[1], isEarShape(spec.target.shape) ? TREBLE_GRIP : GRIPS[2]].filter(
          ({ hz }) => hz >= lowestHz && hz <= highestHz && scales.shows(hz),
        ),
  );

  const targetAt = (hz: number, levelDb: Float64Array = spec.targetDb): number =>
    interpolateLog(overall.frequencyHz, levelDb, hz);
  const drawnAt = (hz: number): number =>
    points.length > 0
      ? interpolateLog(
          points.map(([x]) => x),
          points.map(([, y]) => y),
          hz,
        )
      : 0;
  const tenths = (value: number): number => Math.round(10 * value) / 10 + 0;
  const hzAt = (clientX: number): number => Number(scales.frequencyAt(clientX).toPrecision(3));

  /** An automatic level would slide away under the pointer, so it is fixed where it stands. */
  function steady(target: Draft<TargetSettings>): Draft<TargetSettings> {
    target.levelDb ??= spec.target.levelDb;
    return target;
  }

  function dragGrip({ key, hz, most }: (typeof grips)[number], clientY: number, gesture: object): void {
    const now = spec.target[key] ?? 0;
    const perUnit = targetAt(hz, targetLevelDb({ ...spec.target, [key]: now + 1 }, overall)) - targetAt(hz);
    const value = now + (scales.valueAt(clientY, 'level') - targetAt(hz)) / Math.max(0.2, perUnit);
    dragSettings(({ target }) => (steady(target)[key] = clamp(tenths(value), -most, most)), gesture);
  }

  const pointAt = (hz: number, clientY: number): [number, number] => [
    hz,
    tenths(scales.valueAt(clientY, 'level') - targetAt(hz) + drawnAt(hz)),
  ];

  function dragPoint(index: number, clientX: number, clientY: number, gesture: object): void {
    const hz = clamp(hzAt(clientX), 1.02 * (points[index - 1]?.[0] ?? 0), (points[index + 1]?.[0] ?? Infinity) / 1.02);
    const point = pointAt(hz, clientY);
    dragSettings(({ target }) => (steady(target).points![index] = point), gesture);
  }

  /** A key has no place in the graph, so its point lies on the target, in the widest gap between the others. */
  function pointForKey(): [number, number] {
    const edges = [...spec.rangeHz, ...points.map(([hz]) => hz)].sort((a, b) => a - b);
    const gaps = edges.slice(1).map((hz, i) => hz / edges[i]!);
    const widest = Math.max(...gaps);
    const hz = Number((edges[gaps.indexOf(widest)]! * Math.sqrt(widest)).toPrecision(3));
    return [hz, tenths(drawnAt(hz))];
  }

  function addPoint({ clientX, clientY, detail: clickCount }: MouseEvent): void {
    const point = clickCount === 0 ? pointForKey() : pointAt(hzAt(clientX), clientY);
    // A first point alone would move the whole curve, so it gets an anchor an octave to each side.
    const others: [number, number][] =
      points.length > 0
        ? points.filter(([hz]) => Math.abs(hz / point[0] - 1) > 0.05)
        : [
            [point[0] / 2, 0],
            [point[0] * 2, 0],
          ];
    changeSettings(({ target }, step) => {
      steady(target).points = [...others, point].sort(([a], [b]) => a - b);
      step.targetName = undefined;
    });
  }

  const removePoint = (index: number): void => changeSettings(({ target }) => target.points!.splice(index, 1));

  function dragEdge(side: number, clientX: number, gesture: object): void {
    const [lowHz, highHz] = spec.rangeHz;
    const rangeHz: [number, number] =
      side === 0
        ? [clamp(hzAt(clientX), lowestHz, highHz / 1.5), highHz]
        : [lowHz, clamp(hzAt(clientX), 1.5 * lowHz, highestHz)];
    dragSettings((settings) => (settings.rangeHz = rangeHz), gesture);
  }
</script>

{#each spec.rangeHz as hz, side (side)}
  {@const [from, to] = side === 0 ? [scales.left, scales.x(hz)] : [scales.x(hz), scales.right]}
  <div
    class="outside"
    class:low={side === 0}
    style:left="{from}px"
    style:width="{to - from}px"
    style:top="{scales.top}px"
    style:height="{scales.bottom - scales.top}px"
  ></div>
  <Handle
    kind="edge"
    label="{side === 0 ? 'Start' : 'End'} of the range: {formatHz(hz)}"
    x={scales.x(hz)}
    y={scales.top + 22}
    ondrag={(clientX, _, gesture) => dragEdge(side, clientX, gesture)}
    onrelease={redesign}
  />
{/each}

{#if current.isDrawing}
  <button
    class="canvas"
    aria-label="Add a point to the target"
    style:left="{scales.left}px"
    style:top="{scales.top}px"
    style:width="{scales.right - scales.left}px"
    style:height="{scales.divide - scales.top}px"
    onclick={addPoint}
  ></button>
{:else}
  {#each grips as grip (grip.key)}
    <Handle
      kind="target"
      label={grip.label}
      x={scales.x(grip.hz)}
      y={scales.y(targetAt(grip.hz), 'level')}
      ondrag={(_, clientY, gesture) => dragGrip(grip, clientY, gesture)}
      onrelease={redesign}
    />
  {/each}
{/if}

{#each points.filter(([hz]) => scales.shows(hz)) as [hz], index (index)}
  <Handle
    kind="point"
    label="Target point at {formatHz(hz)}"
    x={scales.x(hz)}
    y={scales.y(targetAt(hz), 'level')}
    ondrag={(clientX, clientY, gesture) => dragPoint(index, clientX, clientY, gesture)}
    onrelease={redesign}
    onremove={() => removePoint(index)}
    ondblclick={() => removePoint(index)}
  />
{/each}

<style>
  .outside {
    position: absolute;
    border-left: 1px solid var(--edge);
    background: color-mix(in srgb, var(--page) 55%, transparent);
    pointer-events: none;
  }
  .low {
    border-right: 1px solid var(--edge);
    border-left: 0;
  }
  .canvas {
    position: absolute;
    border: 0;
    background: none;
    cursor: crosshair;
  }
</style>
