<script lang="ts">
  import Play from '@lucide/svelte/icons/play';
  import Callout from '../controls/Callout.svelte';
  import JobProgress from '../controls/JobProgress.svelte';
  import { current } from '../design/current.svelte.ts';
  import { designJob } from '../design/editing.ts';
  import { currentFir } from '../design/fir/filter.svelte.ts';
  import LevelMeter from '../measure/LevelMeter.svelte';
  import { run } from '../measure/run.svelte.ts';
  import { setup } from '../measure/setup.svelte.ts';
  import Plot from '../plot/Plot.svelte';
  import { levelRange, type Trace } from '../plot/trace.ts';
  import Empty from '../shell/Empty.svelte';
  import StepLayout from '../shell/StepLayout.svelte';
  import { attempt } from '../state/notices.svelte.ts';
  import { view } from '../state/view.svelte.ts';
  import Verdict from './Verdict.svelte';
  import { verifying } from './verifying.svelte.ts';
  import VerifySettings from './VerifySettings.svelte';

  if (!setup.devices) attempt(() => setup.findDevices());
  verifying.failure = undefined;
  currentFir.keepDesigned();

  const { subjects, verdicts, shown, measuring } = $derived(verifying);
  const canMeasure = $derived(setup.inputs.some(({ simulated }) => simulated === current.simulated));
  const missing = $derived(
    subjects.filter((one) => !verdicts.some(({ loudspeaker }) => loudspeaker === one.loudspeaker)),
  );
  const unchecked = $derived(new Set(verdicts.flatMap((result) => result.unchecked ?? [])));
  const traces: Trace[] = $derived.by(() => {
    if (!shown) return [];
    const { frequencyHz, beforeDb, predictedDb, measuredDb } = shown.curves;
    const colour = current.loudspeakers.find(({ name }) => name === shown.loudspeaker)?.colour ?? 'trace-0';
    const differenceDb = measuredDb.map((db, i) => db - predictedDb[i]!);
    return [
      { label: `${shown.loudspeaker}, after`, frequencyHz, values: measuredDb, colour, style: 'measured' },
      { label: 'Predicted', frequencyHz, values: predictedDb, colour: 'text', style: 'predicted' },
      { label: 'Before', frequencyHz, values: beforeDb, colour: 'muted', style: 'measured' },
      { label: 'Difference', frequencyHz, values: differenceDb, colour: 'accent', style: 'filled', pane: 'lower' },
    ];
  });
</script>

<StepLayout>
  {#if verifying.failure}<Callout tone="error">{verifying.failure}</Callout>{/if}
  {#if subjects.length === 0 && designJob.progress}
    <Empty title="Designing…"><p>It can be verified in a moment.</p></Empty>
  {:else if subjects.length === 0}
    <Empty title="Nothing to verify yet">
      <p>{current.problem && current.design ? current.problem : 'Design an EQ and load it into your device first.'}</p>
    </Empty>
  {:else if measuring}
    <Empty title={setup.isListening ? `Play the sweep for ${measuring} now` : `Measuring ${measuring} through the EQ`}>
      {#if !current.simulated}<p>Keep still and quiet until the last chirp.</p>{/if}
    </Empty>
  {:else if shown}
    <div class="verdicts">
      {#each verdicts as result (result.id)}<Verdict {result} />{/each}
      {#each missing as { loudspeaker } (loudspeaker)}
        <section aria-label="The verdict for {loudspeaker}">
          <Callout tone="warning"><h3>{loudspeaker}: no verdict in this run</h3></Callout>
        </section>
      {/each}
    </div>
    {#each unchecked as sentence (sentence)}<p class="hint">{sentence}</p>{/each}
    <Plot
      title="{shown.loudspeaker} through the EQ, against the prediction"
      {traces}
      axes={{
        frequencyHz: [20, 20_000],
        level: { title: 'Level (dB)', range: levelRange([shown.curves.beforeDb, shown.curves.measuredDb], 45) },
        lower: { title: 'Difference (dB)', range: [-12, 12] },
      }}
      simulated={shown.simulated}
    />
  {:else}
    <Empty title="See whether it worked">
      {#if current.simulated}
        <p>The simulated room loads your preset and is measured again. The result is laid over the prediction.</p>
      {:else}
        <p>Load the preset into your device, and make sure that the sweep will play through it.</p>
        <p>
          Put the microphone back exactly where it stood for “{subjects[0]!.before.name}”. The closer it is, the smaller
          the faults that can be found. The volume may differ.
        </p>
      {/if}
    </Empty>
  {/if}

  {#snippet settings()}{#if subjects.length > 0}<VerifySettings />{/if}{/snippet}

  {#snippet next()}
    {#if run.job.progress}
      <LevelMeter peakDbfs={run.job.progress.peakDbfs} />
      <JobProgress job={run.job} stopLabel="Stop" />
    {:else if subjects.length === 0}
      <button class="primary" onclick={() => view.go('Design')}>Go to Design</button>
    {:else}
      {#if !current.simulated}
        <p class="hint">The microphone belongs where it stood for “{subjects[0]!.before.name}”.</p>
      {/if}
      <button class="primary" disabled={!canMeasure} onclick={() => verifying.measureAll()}>
        <Play size={15} />Measure through the EQ
      </button>
    {/if}
  {/snippet}
</StepLayout>

<style>
  .verdicts {
    display: flex;
    flex-wrap: wrap;
    gap: 10px;
  }
  .verdicts :global(section) {
    display: grid;
    flex: 1 1 260px;
  }
  .verdicts :global(:is(h3, strong)) {
    font-weight: 600;
  }
  .verdicts :global(h3) {
    font-size: 14px;
    line-height: 1.3;
  }
</style>
