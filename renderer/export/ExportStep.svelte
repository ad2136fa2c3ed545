<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Wand from '@lucide/svelte/icons/wand-sparkles';
  import { canRoute } from '../../src/devices/profiles/index.ts';
  import Callout from '../controls/Callout.svelte';
  import { SAMPLE_RATES } from '../controls/choices.ts';
  import Field from '../controls/Field.svelte';
  import JobProgress from '../controls/JobProgress.svelte';
  import Select from '../controls/Select.svelte';
  import ChannelMap from '../design/ChannelMap.svelte';
  import { current } from '../design/current.svelte.ts';
  import DesignWarnings from '../design/DesignWarnings.svelte';
  import { designFor, exportFor, isForAnother } from '../design/devices.ts';
  import DeviceSelect from '../design/DeviceSelect.svelte';
  import { editDesign } from '../design/editing.ts';
  import { valueOf } from '../design/fetched.svelte.ts';
  import { currentPrediction } from '../design/outcomes.ts';
  import LockedBeyond from '../design/LockedBeyond.svelte';
  import ReplacedBands from '../design/ReplacedBands.svelte';
  import { designJob } from '../design/running.svelte.ts';
  import Empty from '../shell/Empty.svelte';
  import StepLayout from '../shell/StepLayout.svelte';
  import { attempt } from '../state/notices.svelte.ts';
  import { view } from '../state/view.svelte.ts';
  import AfterSaving from './AfterSaving.svelte';
  import ByHand from './ByHand.svelte';
  import ExportHistory from './ExportHistory.svelte';
  import { Exporting } from './exporting.svelte.ts';
  import FileCard from './FileCard.svelte';
  import { recordExport } from './history.ts';
  import HowToLoad from './HowToLoad.svelte';
  import LeftOut from './LeftOut.svelte';
  import { cautionsOf, saveLabel, type ShownFile } from './outcome.ts';
  import Push from './Push.svelte';

  const exporting = new Exporting();
  const { job } = exporting;
  const { outcome, isRouted, isForReceiver, asksForRate, hasTaps } = $derived(exporting);
  const { design, device, pipeline, problem, isSettled } = $derived(current);
  const exported = $derived(typeof outcome === 'object' ? outcome : undefined);
  const refusal = $derived(typeof outcome === 'string' ? outcome : undefined);
  const isBusy = $derived((designJob.progress ?? job.progress) !== undefined);

  const levelLostDb = $derived(exported && !isForReceiver ? valueOf(currentPrediction())?.levelLostDb : undefined);
  const files = $derived(exported?.files ?? []);
  /** The files for a device's blocks are of use only together, so they are saved as one, and shown one at a time. */
  const areBlocks = $derived(files[0]?.block !== undefined);
  let block: string | undefined = $state();
  const blockFile = $derived(files.find((file) => file.block === block) ?? files[0]);

  /** The files that have been saved or copied. Once all have, verifying is the thing to do next. */
  let taken: readonly ShownFile[] = $state.raw([]);
  const isTaken = (file: ShownFile): boolean =>
    taken.some((one) => one === file || (file.isText && one.name === file.name && one.text === file.text));

  function take(some: readonly ShownFile[]): void {
    taken = [...taken, ...some];
    recordExport();
  }
</script>

<StepLayout>
  {#if !isForReceiver || !isSettled}<ChannelMap />{/if}
  {#if !isSettled}
    <Empty title="Nothing to export yet"><p>Choose the channel above.</p></Empty>
  {:else if isBusy && !exported}
    <Empty title="Preparing the export…"><p>It is made for {device.label}, within its limits.</p></Empty>
  {:else if !outcome}
    {#if design}<DesignWarnings />{/if}
    <Empty title="Nothing to export yet"><p>{design ? (problem ?? '') : 'Design an EQ first.'}</p></Empty>
  {:else}
    {#if refusal}<Callout tone="error">{refusal}</Callout><LockedBeyond {device} />{/if}
    <LeftOut />
    <ReplacedBands />
    <DesignWarnings warnings={[...current.warnings, ...cautionsOf(exported)]} />
    <ByHand settings={exported?.byHand} />
    {#if exported}
      <HowToLoad device={exported} />
      {#if areBlocks}
        <Field label="The file for">
          <Select
            label="The block whose file is shown"
            value={blockFile!.block!}
            options={files.map((file) => [file.block!, file.block!] as const)}
            onchange={(chosen) => (block = chosen)}
          />
        </Field>
      {/if}
      <div class="files" class:tall={files.some(({ text }) => text)}>
        {#each areBlocks ? [blockFile!] : files as file (file.name)}<FileCard
            {file}
            {levelLostDb}
            hasFigures={!isForReceiver}
            oncopy={() => take([file])}
          />{/each}
      </div>
    {/if}
  {/if}

  {#snippet settings()}
    <fieldset class="stack" disabled={!design}>
      <h2>Device or program</h2>
      <DeviceSelect onchange={exportFor} />
      {#if design && asksForRate}
        <Field label="It runs at">
          <Select
            label="The rate that it runs at"
            value={design.exportRateHz ?? design.sampleRateHz}
            options={SAMPLE_RATES}
            onchange={(rateHz) => editDesign((draft) => (draft.exportRateHz = rateHz))}
          />
        </Field>
      {/if}
    </fieldset>
    {#if exported && pipeline && !hasTaps && !isRouted && device.format.startsWith('camilladsp')}<Push
        {pipeline}
      />{/if}
    <ExportHistory />
  {/snippet}

  {#snippet next()}
    <JobProgress job={job.progress ? job : designJob} />
    {#if !outcome && !isBusy}
      <button class:primary={isSettled} onclick={() => view.go('Design')}>Go to Design</button>
    {:else if !isBusy && (refusal || isForAnother()) && !isForReceiver && (!isRouted || canRoute(device))}
      <button class:primary={refusal} onclick={() => designFor(device)}>
        <Wand size={14} />Design again for this device
      </button>
    {/if}
    {#each areBlocks ? [files] : files.map((file) => [file]) as some (some[0]!.name)}
      <button
        class:primary={!some.every(isTaken)}
        disabled={isBusy}
        onclick={() => attempt(async () => (await exporting.save(some), take(some)))}
      >
        <Download size={16} />{areBlocks
          ? 'Save the files'
          : saveLabel(isForReceiver ? 'settings' : hasTaps ? 'filter' : 'preset', some[0]!)}
      </button>
    {/each}
    <!-- A receiver plays through filters of its own, which no prediction knows. -->
    {#if exported && !isForReceiver}<AfterSaving isSaved={files.every(isTaken)} disabled={isBusy} />{/if}
  {/snippet}
</StepLayout>

<style>
  .files {
    display: flex;
    gap: 10px;
  }
  .tall {
    flex: 1;
    min-height: 240px;
  }
</style>
