<script lang="ts">
  import { onDestroy, type Snippet } from 'svelte';
  import type { HTMLButtonAttributes } from 'svelte/elements';
  import { project } from '../state/project.svelte.ts';

  interface Props extends Omit<HTMLButtonAttributes, 'ondrag' | 'class'> {
    label: string;
    kind: 'band' | 'target' | 'point' | 'edge';
    x: number;
    y: number;
    state?: string | false;
    /** With where the handle's centre should go, in the window's coordinates. `gesture` is new for each drag. */
    ondrag: (clientX: number, clientY: number, gesture: object) => void;
    onrelease?: (gesture: object) => void;
    onremove?: () => void;
    children?: Snippet;
  }

  const { label, kind, x, y, state, ondrag, onrelease, onremove, children, ...rest }: Props = $props();

  const KEY_STEPS: Readonly<Record<string, readonly [number, number]>> = {
    ArrowLeft: [-1, 0],
    ArrowRight: [1, 0],
    ArrowUp: [0, -1],
    ArrowDown: [0, 1],
  };
  const KEY_PIXELS = 3;
  /** A click that wobbles by less than this is no drag. */
  const SLOP_PIXELS = 3;

  let element: HTMLButtonElement;
  let grip: { offsetX: number; offsetY: number; clientX: number; clientY: number } | undefined;
  let gesture: object | undefined;

  function centre(): [number, number] {
    const { left, top, width, height } = element.getBoundingClientRect();
    return [left + width / 2, top + height / 2];
  }

  function onpointerdown({ clientX, clientY, pointerId, button }: PointerEvent): void {
    if (button !== 0) return;
    const [centreX, centreY] = centre();
    grip = { offsetX: centreX - clientX, offsetY: centreY - clientY, clientX, clientY };
    element.setPointerCapture(pointerId);
    element.focus();
  }

  function onpointermove({ clientX, clientY }: PointerEvent): void {
    if (!grip || (!gesture && Math.hypot(clientX - grip.clientX, clientY - grip.clientY) < SLOP_PIXELS)) return;
    ondrag(clientX + grip.offsetX, clientY + grip.offsetY, drag());
  }

  function drag(): object {
    project.isDragging = true;
    return (gesture ??= {});
  }

  function release(): void {
    if (gesture) onrelease?.(gesture);
    grip = gesture = undefined;
    project.isDragging = false;
  }

  onDestroy(() => gesture && (project.isDragging = false));

  function onkeydown(event: KeyboardEvent): void {
    if (event.key === 'Delete' || event.key === 'Backspace') return onremove?.();
    const step = KEY_STEPS[event.key];
    if (!step) return;
    event.preventDefault();
    const [centreX, centreY] = centre();
    const pixels = KEY_PIXELS * (event.shiftKey ? 5 : 1);
    ondrag(centreX + pixels * step[0], centreY + pixels * step[1], drag());
  }
</script>

<button
  bind:this={element}
  class="handle {kind} {state || ''}"
  aria-label={label}
  title={label}
  style:left="{x}px"
  style:top="{y}px"
  {onpointerdown}
  {onpointermove}
  onlostpointercapture={release}
  {onkeydown}
  onkeyup={({ key }) => key in KEY_STEPS && release()}
  {...rest}
>
  {@render children?.()}
</button>

<style>
  .handle {
    position: absolute;
    min-height: 0;
    padding: 0;
    /* Not by a transform, which would have the browser sort every handle into layers in each frame. */
    margin: calc(var(--height) / -2) 0 0 calc(var(--width) / -2);
    width: var(--width);
    height: var(--height);
    background: var(--panel);
    touch-action: none;
  }
  /* A larger place to catch it than the eye sees. */
  .handle::after {
    content: '';
    position: absolute;
    inset: calc(50% - var(--control) / 2 - 2px);
  }
  .band,
  .band:hover:enabled {
    --width: 20px;
    --height: 20px;
    border: 1.5px solid var(--accent);
    border-radius: 50%;
    color: var(--accent);
    font-size: 10.5px;
    font-weight: 650;
    cursor: grab;
  }
  .band.locked {
    border-radius: 4px;
  }
  .band.bypassed {
    border-style: dashed;
    border-color: var(--muted);
    color: var(--muted);
  }
  .band.selected,
  .band.selected:hover:enabled {
    z-index: 1;
    background: var(--accent);
    color: var(--on-accent);
  }
  .target,
  .point {
    --width: 11px;
    --height: 11px;
    border: 1.5px solid var(--text);
    border-radius: 2px;
    cursor: ns-resize;
  }
  .target {
    rotate: 45deg;
  }
  .point {
    border-radius: 50%;
    background: var(--text);
    cursor: move;
  }
  .edge {
    --width: 9px;
    --height: 26px;
    border: 1px solid var(--muted);
    border-radius: 5px;
    cursor: ew-resize;
  }
</style>
