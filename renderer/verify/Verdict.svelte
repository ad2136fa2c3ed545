<script lang="ts">
  import type { ProjectVerification } from '../../src/project/schema.ts';
  import { verdictTitle } from '../../src/verify/advice.ts';
  import Callout from '../controls/Callout.svelte';
  import { routing } from '../design/routing.svelte.ts';
  import { soundOf, timeOf, verifying } from './verifying.svelte.ts';

  const { result }: { result: ProjectVerification } = $props();

  const sound = $derived(soundOf(routing));
  const isStale = $derived(sound !== undefined && sound !== soundOf(result));
  const isCurrent = $derived(!isStale && !verifying.isOutlived);
  const tone = $derived(!result.conclusive || !isCurrent ? 'warning' : result.cause === null ? 'done' : 'error');
</script>

<section aria-label="The verdict for {result.loudspeaker}">
  <Callout {tone}>
    <h3>{result.loudspeaker}: {verdictTitle(result).replace(/^T/, 't')}</h3>
    <p class="hint">{timeOf(result.createdAt)}{verifying.isOutlived ? ' · from an earlier run' : ''}</p>
    {#if isStale}<p><strong>The design has changed since. Export it and verify again.</strong></p>{/if}
    <p class="muted">{result.explanation}</p>
    {#if result.remedy}<p>{result.remedy}</p>{/if}
    {#each result.warnings as warning (warning)}<p class="hint">{warning}</p>{/each}
  </Callout>
</section>
