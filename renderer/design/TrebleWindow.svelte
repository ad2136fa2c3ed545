<!-- The window of a step that brings a response to a target. -->
<script lang="ts">
  import { CURVE_NOT_WINDOWED } from '../../src/design/window.ts';
  import { windowCyclesOf } from '../../src/design/window-default.ts';
  import { curveOf } from '../state/curves.svelte.ts';
  import { current } from './current.svelte.ts';
  import CyclesSetting from './CyclesSetting.svelte';
  import { changeSettings } from './editing.ts';

  const windowCycles = $derived(windowCyclesOf(current.step!));
  const smoothing = $derived(current.step!.settings.smoothing);
  /** Asked for as the graph asks, so that nothing is read twice. */
  const hasCurve = $derived(
    windowCycles !== 'off' &&
      current.positions
        .flat()
        .some((entry) => curveOf(entry, { smoothing, withoutNoise: true, windowCycles })?.hasImpulse === false),
  );
</script>

<CyclesSetting
  cycles={windowCycles === 'off' ? undefined : windowCycles}
  onchange={(cycles) => changeSettings((draft) => (draft.windowCycles = cycles ?? 'off'))}
/>
{#if windowCycles !== 'off' && !current.task?.anechoic}
  <p class="hint">{hasCurve ? CURVE_NOT_WINDOWED : 'It leaves the ripple of late reflections out of the treble.'}</p>
{/if}
