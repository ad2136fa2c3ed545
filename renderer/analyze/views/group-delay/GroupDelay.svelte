<script lang="ts">
  import Choice from '../../../controls/Choice.svelte';
  import GraphView from '../../GraphView.svelte';

  const KINDS = [
    ['group-delay', 'Measured'],
    ['excess-group-delay', 'Excess'],
  ] as const;
  const HINTS = {
    'group-delay': 'When the energy of each frequency arrives. A peak here under a peak in the level is a resonance.',
    'excess-group-delay': 'Where this is flat, EQ works. A spike marks a cancellation, which boosting cannot fill.',
  };
  let id = $state<keyof typeof HINTS>('group-delay');
</script>

<GraphView title="Group delay" {id} uses={['overlay', 'smoothing', 'window', 'timeZero']} hint={HINTS[id]}>
  <Choice label="Which group delay" options={KINDS} bind:value={id} />
</GraphView>
