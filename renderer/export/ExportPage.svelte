<!-- The Export step, whatever the kind of design. -->
<script lang="ts" generics="File extends ShownFile">
  import Download from '@lucide/svelte/icons/download';
  import Wand from '@lucide/svelte/icons/wand-sparkles';
  import type { Snippet } from 'svelte';
  import type { Export } from '../../src/devices/export.ts';
  import Callout from '../controls/Callout.svelte';
  import { SAMPLE_RATES } from '../controls/choices.ts';
  import Field from '../controls/Field.svelte';
  import JobProgress from '../controls/JobProgress.svelte';
  import Select from '../controls/Select.svelte';
  import ChannelMap from '../design/ChannelMap.svelte';
  import { current } from '../design/current.svelte.ts';
  import DesignWarnings from '../design/DesignWarnings.svelte';
  import { designFor, deviceOf, exportFor, hasTaps, isForAnother } from '../design/devices.ts';
  import DeviceSelect from '../design/DeviceSelect.svelte';
  import { designJob, editDesign } from '../design/editing.ts';
  import LockedBeyond from '../design/LockedBeyond.svelte';
  import ReplacedBands from '../design/ReplacedBands.svelte';
  import { routing } from '../design/routing.svelte.ts';
  import Empty from '../shell/Empty.svelte';
  import StepLayout from '../shell/StepLayout.svelte';
  import type { Job } from '../state/job.svelte.ts';
  import { attempt } from '../state/notices.svelte.ts';
  import { view } from '../state/view.svelte.ts';
  import AfterSaving from './AfterSaving.svelte';
  import ByHand from './ByHand.svelte';
  import ExportHistory from './ExportHistory.svelte';
  import FileCard, { type ShownFile } from './FileCard.svelte';
  import HowToLoad from './HowToLoad.svelte';
  import LeftOut from './LeftOut.svelte';
  import { cautionsOf, saveLabel } from './outcome.ts';

  interface Props {
    /** The export, or why it is refused. Undefined while there is nothing to export. */
    outcome: Export<File> | string | undefined;
    /** Why there is nothing. */
    problem: string | undefined;
    warnings: readonly string[];
    asksForRate: boolean;
    /** It writes the files, where that takes a while. */
    job?: Job;
    save: (file: File) => void | Promise<void>;
    /** Keeps the design under "Exported before". */
    record: () => void;
    /** Further settings. */
    children?: Snippet;
  }

  const { outcome, problem, warnings, asksForRate, job, save, record, children }: Props = $props();
  const { design } = $derived(current);
  const device = $derived(deviceOf(design));
  const isFir = $derived(design !== undefined && hasTaps(design));
  const exported = $derived(typeof outcome === 'object' ? outcome : undefined);
  const refusal = $derived(typeof outcome === 'string' ? outcome : undefined);
  const isBusy = $derived((designJob.progress ?? job?.progress) !== undefined);

  /** The files that have been saved or copied. Once all have, verifying is the thing to do next. */
  let taken: readonly File[] = $state.raw([]);
  const isTaken = (file: File): boolean =>
    taken.some((one) => one === file || (file.text !== undefined && one.name === file.name && one.text === file.text));

  function take(file: File): void {
    taken = [...taken, file];
    record();
  }
</script>

<StepLayout>
  <ChannelMap />
  {#if !routing.isSettled}
    <Empty title="Nothing to export yet"><p>Choose the channel above.</p></Empty>
  {:else if isBusy && !exported}
    <Empty title="Preparing the export…"><p>It is made for {device.label}, within its limits.</p></Empty>
  {:else if !outcome}
    <Empty title="Nothing to export yet"><p>{problem && design ? problem : 'Design an EQ first.'}</p></Empty>
  {:else}
    {#if refusal}<Callout tone="error">{refusal}</Callout>{/if}
    {#if refusal && !isFir}<LockedBeyond {device} />{/if}
    <LeftOut />
    {#if current.isParametric}<ReplacedBands />{/if}
    <DesignWarnings warnings={[...warnings, ...cautionsOf(exported)]} />
    <ByHand settings={exported?.byHand} />
    {#if exported}
      <HowToLoad device={exported} />
      <div class="files" class:tall={!isFir}>
        {#each exported.files as file (file.name)}<FileCard {file} oncopy={() => take(file)} />{/each}
      </div>
    {/if}
  {/if}

  {#snippet settings()}
    <fieldset class="stack" disabled={!design}>
      <h2>Device or program</h2>
      <DeviceSelect onchange={exportFor} />
      {#if asksForRate && design}
        <Field label="It runs at">
          <Select
            label="The rate that it runs at"
            value={design.exportRateHz ?? design.settings.sampleRateHz}
            options={SAMPLE_RATES}
            onchange={(rateHz) => editDesign((draft) => (draft.exportRateHz = rateHz))}
          />
        </Field>
      {/if}
    </fieldset>
    {#if exported}{@render children?.()}{/if}
    <ExportHistory />
  {/snippet}

  {#snippet next()}
    <JobProgress job={job?.progress ? job : designJob} />
    {#if !outcome && !isBusy}
      <button class:primary={routing.isSettled} onclick={() => view.go('Design')}>Go to Design</button>
    {:else if !isBusy && (refusal || isForAnother(design!))}
      <button class:primary={refusal} onclick={() => designFor(device)}>
        <Wand size={14} />Design again for this device
      </button>
    {/if}
    {#each exported?.files ?? [] as file (file.name)}
      <button
        class:primary={!isTaken(file)}
        disabled={isBusy}
        onclick={() => attempt(async () => (await save(file), take(file)))}
      >
        <Download size={16} />{saveLabel(isFir ? 'filter' : 'preset', file)}
      </button>
    {/each}
    {#if exported}<AfterSaving isSaved={exported.files.every(isTaken)} disabled={isBusy} />{/if}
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
