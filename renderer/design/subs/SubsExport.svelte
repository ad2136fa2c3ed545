<script lang="ts">
  import { withDelaysByHand } from '../../../src/design/subs/by-hand.ts';
  import BandsExport from '../../export/BandsExport.svelte';
  import { current } from '../current.svelte.ts';
  import { routing } from '../routing.svelte.ts';
  import { currentSubs } from './design.svelte.ts';

  const { warnings }: { warnings: readonly string[] } = $props();

  currentSubs.keepDesigned();

  const { preset, problem } = $derived(currentSubs);
  const device = $derived(current.design?.settings.device);
  // Only delays that were allowed for this very device are left to the user. For another one they are refused.
  const stored = $derived(
    preset && device && device.id === current.design!.format
      ? withDelaysByHand(preset, device)
      : { preset, warnings: [] },
  );
</script>

<BandsExport
  source={{ preset: routing.isSettled ? stored.preset : undefined, problem }}
  warnings={[...warnings, ...stored.warnings]}
/>
