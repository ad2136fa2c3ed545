<script lang="ts">
  import type { ProjectVerification } from '../../src/project/schema.ts';
  import { verdictTitle } from '../../src/verify/advice.ts';
  import { decaySentence } from '../../src/verify/decay-words.ts';
  import Callout from '../controls/Callout.svelte';
  import { soundOf } from './sound.ts';
  import { capitalised, labelOf } from './subjects.ts';
  import { timeOf, verifying } from './verifying.svelte.ts';

  const { result }: { result: ProjectVerification } = $props();

  const label = $derived(labelOf(result.loudspeakerIds));
  const sound = $derived(result.through && soundOf(result.through));
  const isStale = $derived(!!sound && !!verifying.sound && sound !== verifying.sound);
</script>

<section aria-label="The verdict for {label}">
  <Callout tone={verifying.toneOf(result)}>
    <h3>{capitalised(label)}: {verdictTitle(result).replace(/^./, (first) => first.toLowerCase())}</h3>
    <p class="hint">
      {result.position} · {timeOf(result.createdAt)}{verifying.isOutlived ? ' · from an earlier run' : ''}
    </p>
    {#if isStale}<p><strong>The design has changed since. Export it and verify again.</strong></p>{/if}
    {#if !sound}<p>It is not known whether the design has changed since.</p>{/if}
    <p class="muted">{result.explanation}</p>
    {#if result.remedy}<p>{result.remedy}</p>{/if}
    {#if result.decay}<p class="muted">{decaySentence(result.decay)}</p>{/if}
    {#each result.warnings as warning (warning)}<p class="hint">{warning}</p>{/each}
  </Callout>
</section>
