<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { formatDb } from '../../../src/wording.ts';
  import Callout from '../../controls/Callout.svelte';
  import Field from '../../controls/Field.svelte';
  import Fold from '../../controls/Fold.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import { api } from '../../state/api.ts';
  import { saveFile } from '../../state/files.ts';
  import { attempt } from '../../state/notices.svelte.ts';
  import { project } from '../../state/project.svelte.ts';
  import { designJob } from '../editing.ts';
  import { routing } from '../routing.svelte.ts';
  import { currentSubs, type SubsResult } from './design.svelte.ts';

  const NAME = 'Subwoofer filters.wav';
  let latencyMs = $state(20);
  let made: { key: string; result: SubsResult } | undefined = $state.raw();
  const request = $derived(currentSubs.request && { ...currentSubs.request, latencyMs, firFile: NAME });
  const result = $derived(made && made.key === JSON.stringify(request) ? made.result : undefined);

  async function design(): Promise<void> {
    const key = JSON.stringify(request);
    made = { key, result: await designJob.call('Designing the FIR filters', 'subs', request!) };
  }

  async function save(file: string): Promise<void> {
    saveFile(NAME, await api.download(project.id!, file));
  }
</script>

<Fold title="FIR filters instead">
  <p class="hint">With a convolver, one FIR filter for each subwoofer can take the place of all its settings.</p>
  <Field label="Latency">
    <NumberField label="Latency" unit="ms" value={latencyMs} min={6} max={250} onchange={(ms) => (latencyMs = ms)} />
  </Field>
  {#if !routing.isSettled}
    <p class="hint">First give each subwoofer its output, in the Export step.</p>
  {:else if result?.fir}
    {@const { after, taps, file } = result.fir}
    <p>
      They leave an error of {formatDb(after.errorDb)} in place of {formatDb(result.after.errorDb)}, and give up
      {formatDb(after.lossDb)}.
    </p>
    <p class="hint">
      The file has {taps} taps at {result.sampleRateHz / 1000} kHz on each subwoofer's output, and only delays the outputs
      before them. Delay any loudspeaker that does not play through it by {latencyMs} ms.
    </p>
    {#each result.fir.warnings as warning (warning)}
      <Callout tone="warning">{warning}</Callout>
    {/each}
    <button onclick={() => attempt(() => save(file))}><Download size={14} />Save the FIR filters</button>
  {:else}
    <button disabled={!currentSubs.result || designJob.progress !== undefined} onclick={() => attempt(design)}>
      Design FIR filters
    </button>
  {/if}
</Fold>
