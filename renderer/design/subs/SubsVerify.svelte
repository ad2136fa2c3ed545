<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Play from '@lucide/svelte/icons/play';
  import { mainSeatOf } from '../../../src/project/seats.ts';
  import Callout from '../../controls/Callout.svelte';
  import Field from '../../controls/Field.svelte';
  import JobProgress from '../../controls/JobProgress.svelte';
  import Select from '../../controls/Select.svelte';
  import LevelMeter from '../../measure/LevelMeter.svelte';
  import { run } from '../../measure/run.svelte.ts';
  import { setup } from '../../measure/setup.svelte.ts';
  import Plot from '../../plot/Plot.svelte';
  import { levelRange } from '../../plot/trace.ts';
  import Empty from '../../shell/Empty.svelte';
  import StepLayout from '../../shell/StepLayout.svelte';
  import { attempt } from '../../state/notices.svelte.ts';
  import { view } from '../../state/view.svelte.ts';
  import { timeOf, verifying } from '../../verify/verifying.svelte.ts';
  import { current } from '../current.svelte.ts';
  import { designJob } from '../editing.ts';
  import { currentSubs } from './design.svelte.ts';
  import { measureSubs, openTogether } from './verifying.ts';

  if (!setup.devices) attempt(() => setup.findDevices());
  currentSubs.keepDesigned();

  const { preset, problem, seatNames } = $derived(currentSubs);
  const verified = $derived(currentSubs.settings?.verified);
  let chosenSeat = $state(mainSeatOf(currentSubs.seatNames));
  let isLoaded = $state(true);
  const seat = $derived(Math.min(chosenSeat, seatNames.length - 1));
  const isStale = $derived(preset && JSON.stringify(preset.channels) !== verified?.sound);
  const isOutlived = $derived(verifying.outlivedId === current.design?.id);
  const lacksReference = $derived(!preset?.simulated && setup.timing === 'none');
  const canMeasure = $derived(!lacksReference && setup.inputs.some(({ simulated }) => simulated === preset?.simulated));
</script>

<StepLayout>
  {#if run.job.progress}
    <Empty
      title={setup.isListening
        ? "Play each subwoofer's sweep in turn"
        : 'Measuring the subwoofers through their settings'}
    >
      {#if !preset?.simulated}<p>Keep still and quiet until the last chirp.</p>{/if}
    </Empty>
  {:else if verified}
    {@const { frequencyHz, predictedDb, measuredDb } = verified.curves}
    <section aria-label="The verdict for the subwoofers">
      <Callout tone={isStale || isOutlived ? 'warning' : verified.matches ? 'done' : 'error'}>
        <h3>{verified.seat}: the sum {verified.matches ? 'matches' : 'does not match'} the prediction</h3>
        <p class="hint">
          {verified.createdAt ? timeOf(verified.createdAt) : 'Undated'}{isOutlived ? ' · from an earlier run' : ''}
        </p>
        {#if isStale}<p>The design has changed since. Export it and verify again.</p>{/if}
        <p class="muted">{verified.explanation}</p>
      </Callout>
    </section>
    <Plot
      title="All subwoofers together, against the prediction"
      traces={[
        { label: 'Predicted', frequencyHz, values: predictedDb, colour: 'text', style: 'predicted' },
        { label: 'Measured', frequencyHz, values: measuredDb, colour: 'trace-0', style: 'measured' },
      ]}
      axes={{
        frequencyHz: [frequencyHz[0]!, frequencyHz.at(-1)!],
        level: { title: 'Level (dB)', range: levelRange([predictedDb, measuredDb], 35) },
      }}
      simulated={verified.simulated}
    />
  {:else if preset}
    <Empty title="See whether it worked">
      <p>
        {preset.simulated
          ? 'The simulated room loads your preset.'
          : `Load the preset, and put the microphone back where it stood for “${seatNames[seat]}”.`}
        Each subwoofer is measured again, and their sum is laid over the prediction.
      </p>
    </Empty>
  {:else}
    <Empty title={designJob.progress ? 'Designing…' : 'Nothing to verify yet'}><p>{problem}</p></Empty>
  {/if}

  {#snippet settings()}
    {#if preset}
      <fieldset class="stack" disabled={run.job.progress !== undefined}>
        <h2>Compare with</h2>
        <Field label="Seat">
          <Select
            label="Seat"
            value={seat}
            options={seatNames.map((name, k) => [k, name] as const)}
            onchange={(k) => (chosenSeat = k)}
          />
        </Field>
        {#if preset.simulated}
          <label class="row">
            <input type="checkbox" bind:checked={isLoaded} />The simulated room loads the preset
          </label>
        {:else if lacksReference}
          <p class="hint">To measure them one by one, choose a timing reference in Measure.</p>
        {/if}
        <p class="hint">Measured all of them at once through the preset? Open that file instead.</p>
        <button onclick={() => attempt(() => openTogether(seat))}><FolderOpen size={14} />Open a file</button>
      </fieldset>
    {/if}
  {/snippet}

  {#snippet next()}
    {#if run.job.progress}
      <LevelMeter peakDbfs={run.job.progress.peakDbfs} />
      <JobProgress job={run.job} stopLabel="Stop" />
    {:else if preset}
      <button class="primary" disabled={!canMeasure} onclick={() => attempt(() => measureSubs(seat, isLoaded))}>
        <Play size={15} />Measure through the preset
      </button>
    {:else}
      <button class="primary" onclick={() => view.go('Design')}>Go to Design</button>
    {/if}
  {/snippet}
</StepLayout>

<style>
  h3 {
    font-size: 14px;
    font-weight: 600;
  }
</style>
