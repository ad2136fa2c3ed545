<script lang="ts">
  import BandsExport from '../../export/BandsExport.svelte';
  import { routing } from '../routing.svelte.ts';
  import { currentSubs } from './design.svelte.ts';

  const { warnings }: { warnings: readonly string[] } = $props();

  currentSubs.keepDesigned();
</script>

<BandsExport
  source={{ preset: routing.isSettled ? currentSubs.preset : undefined, problem: currentSubs.problem }}
  {warnings}
/>
