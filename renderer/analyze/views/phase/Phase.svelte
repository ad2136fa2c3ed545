<script lang="ts">
  import Choice from '../../../controls/Choice.svelte';
  import GraphView from '../../GraphView.svelte';

  const KINDS = [
    ['phase', 'Measured'],
    ['minimum-phase', 'Minimum'],
    ['excess-phase', 'Excess'],
  ] as const;
  const HINTS = {
    phase: "In a room, reflections bury the loudspeaker's own phase. A frequency-dependent window brings it out.",
    'minimum-phase': 'The phase that the level alone implies. An EQ that evens out the level evens this out too.',
    'excess-phase':
      'What remains beside the minimum phase: crossovers, delay and late reflections. EQ leaves it as it is.',
  };
  let id = $state<keyof typeof HINTS>('phase');
  let unwrap = $state(false);
</script>

<GraphView
  title="Phase"
  {id}
  uses={['overlay', 'smoothing', 'window', 'timeZero']}
  options={{ unwrap }}
  hint={HINTS[id]}
>
  <Choice label="Which phase" options={KINDS} bind:value={id} />
  <label class="row"><input type="checkbox" bind:checked={unwrap} />Unwrap</label>
</GraphView>
