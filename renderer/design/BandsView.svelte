<script lang="ts">
  import Empty from '../shell/Empty.svelte';
  import { current } from './current.svelte.ts';
  import DesignPlot from './DesignPlot.svelte';
  import DesignWarnings from './DesignWarnings.svelte';
  import LockedBeyond from './LockedBeyond.svelte';
  import Outcome from './Outcome.svelte';
  import ReplacedBands from './ReplacedBands.svelte';

  const { brief, preset, problem } = $derived(current);
  const isShown = $derived(preset !== undefined || current.question !== undefined);
</script>

<DesignWarnings warnings={brief?.warnings} />
<LockedBeyond device={current.design?.settings.device} />
<ReplacedBands />
{#if brief && isShown}
  <DesignPlot {brief} />
{:else}
  <Empty title={problem ? 'This cannot be designed' : 'Reading the measurements…'}>
    <p role="alert">{problem}</p>
  </Empty>
{/if}
<Outcome brief={isShown ? brief : undefined} />
