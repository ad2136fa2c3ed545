<!-- A frequency-dependent window: whether there is one, and its width. -->
<script lang="ts">
  import { USUAL_CYCLES } from '../../src/design/window.ts';
  import { cyclesSchema } from '../../src/signal/time-window.ts';
  import NumberSetting from '../controls/NumberSetting.svelte';

  const { cycles, onchange }: { cycles: number | undefined; onchange: (cycles: number | undefined) => void } = $props();
</script>

<label class="row">
  <input
    type="checkbox"
    checked={cycles !== undefined}
    onchange={() => onchange(cycles === undefined ? USUAL_CYCLES : undefined)}
  />Frequency-dependent window
</label>
{#if cycles !== undefined}
  <NumberSetting
    label="Its width"
    name="Width in cycles"
    unit="cycles"
    decimals={1}
    schema={cyclesSchema}
    value={cycles}
    {onchange}
  />
{/if}
