<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Wand from '@lucide/svelte/icons/wand-sparkles';
  import { messageOf } from '../../src/errors.ts';
  import type { Preset } from '../../src/filters/preset.ts';
  import { limitsInWords } from '../../src/devices/profiles/wording.ts';
  import { exportFiles, type ExportedFile } from '../../src/devices/write/files.ts';
  import { formatOf } from '../../src/devices/write/index.ts';
  import Callout from '../controls/Callout.svelte';
  import { SAMPLE_RATES } from '../controls/choices.ts';
  import Field from '../controls/Field.svelte';
  import JobProgress from '../controls/JobProgress.svelte';
  import Select from '../controls/Select.svelte';
  import ChannelMap from '../design/ChannelMap.svelte';
  import { current } from '../design/current.svelte.ts';
  import DesignWarnings from '../design/DesignWarnings.svelte';
  import { designFor, findDevice, USUAL_DEVICE } from '../design/devices.ts';
  import DeviceSelect from '../design/DeviceSelect.svelte';
  import { designJob, editDesign } from '../design/editing.ts';
  import LockedBeyond from '../design/LockedBeyond.svelte';
  import ReplacedBands from '../design/ReplacedBands.svelte';
  import { routing } from '../design/routing.svelte.ts';
  import Empty from '../shell/Empty.svelte';
  import StepLayout from '../shell/StepLayout.svelte';
  import { saveFile } from '../state/files.ts';
  import { view } from '../state/view.svelte.ts';
  import AfterSaving from './AfterSaving.svelte';
  import ExportHistory from './ExportHistory.svelte';
  import FileCard from './FileCard.svelte';
  import { recordExport } from './history.ts';
  import HowToLoad from './HowToLoad.svelte';
  import LeftOut from './LeftOut.svelte';
  import Push from './Push.svelte';

  interface Props {
    warnings: readonly string[];
    /** Of another kind of design that also ends in a preset. */
    source?: { preset?: Preset; problem?: string };
  }

  const { warnings, source }: Props = $props();
  const { design } = $derived(current);
  const { preset, problem } = $derived(source ?? { preset: routing.preset, problem: current.problem });
  const device = $derived(findDevice(design?.format) ?? USUAL_DEVICE);
  const format = $derived(formatOf(device));
  const isDesigning = $derived(designJob.progress !== undefined);

  /** Coefficients and taps are right at one rate only, which the user must name where the device does not. */
  const asksForRate = $derived(
    !format.sampleRateHz && !format.otherRatesHz && (format.takes === 'coefficients' || format.takes === 'taps'),
  );
  let chosenRateHz: number | undefined = $state();

  const result = $derived.by((): { files: ExportedFile[]; refusal?: string } | undefined => {
    if (!preset) return undefined;
    try {
      return { files: exportFiles(preset, device, asksForRate ? chosenRateHz : undefined) };
    } catch (error) {
      return { files: [], refusal: messageOf(error) };
    }
  });
  const isForAnother = $derived(design?.settings.device?.id !== device.id && limitsInWords(device).length > 0);

  /** The files that have been saved or copied. Once all have, verifying is the thing to do next. */
  let taken: readonly ExportedFile[] = $state.raw([]);
  const isTaken = ({ name, text }: ExportedFile): boolean =>
    taken.some((one) => one.name === name && one.text === text);

  function record(file: ExportedFile): void {
    taken = [...taken, file];
    recordExport(design!, preset!, device);
  }

  function save(file: ExportedFile): void {
    saveFile(file.name, file.bytes?.slice() ?? file.text);
    record(file);
  }
</script>

<StepLayout>
  <ChannelMap />
  {#if !routing.isSettled}
    <Empty title="Nothing to export yet"><p>Choose the channel above.</p></Empty>
  {:else if !result && !isDesigning}
    <Empty title="Nothing to export yet">
      <p>{problem && design ? problem : 'Design an EQ first.'}</p>
    </Empty>
  {:else if !result || (result.refusal && isDesigning)}
    <Empty title="Designing for {device.label}…"><p>The bands are placed again, within its limits.</p></Empty>
  {:else}
    {#if result.refusal}<Callout tone="error">{result.refusal}</Callout>{/if}
    {#if result.refusal}<LockedBeyond {device} />{/if}
    <LeftOut />
    {#if current.isParametric}<ReplacedBands />{/if}
    <DesignWarnings warnings={[...warnings, ...result.files.flatMap((file) => file.warnings)]} />
    <HowToLoad {device} />
    <div class="files">
      {#each result.files as file (file.name)}<FileCard {file} oncopy={() => record(file)} />{/each}
    </div>
  {/if}

  {#snippet settings()}
    <fieldset class="stack" disabled={!design}>
      <h2>Device or program</h2>
      <DeviceSelect {device} onchange={({ id }) => editDesign((draft) => (draft.format = id))} />
      {#if asksForRate && preset}
        <Field label="It runs at">
          <Select
            label="The rate that it runs at"
            value={chosenRateHz ?? preset.sampleRateHz}
            options={SAMPLE_RATES}
            onchange={(rateHz) => (chosenRateHz = rateHz)}
          />
        </Field>
      {/if}
    </fieldset>
    {#if preset && result?.files.length && device.format.startsWith('camilladsp')}<Push {preset} />{/if}
    <ExportHistory />
  {/snippet}

  {#snippet next()}
    <JobProgress job={designJob} />
    {#if !result}
      <button class:primary={routing.isSettled} onclick={() => view.go('Design')}>Go to Design</button>
    {:else if (result.refusal || isForAnother) && !isDesigning}
      <button class:primary={result.refusal} onclick={() => designFor(device)}>
        <Wand size={14} />Design again for this device
      </button>
    {/if}
    {#each result?.files ?? [] as file (file.name)}
      <button class:primary={!isTaken(file)} disabled={isDesigning} onclick={() => save(file)}>
        <Download size={16} />Save the preset{file.channel && result!.files.length > 1
          ? ` for ${file.channel.replace(/^\d$/, 'output $&')}`
          : ''}
      </button>
    {/each}
    {#if result?.files.length}
      <AfterSaving isSaved={result.files.every(isTaken)} disabled={isDesigning} />
    {/if}
  {/snippet}
</StepLayout>

<style>
  .files {
    display: flex;
    flex: 1;
    gap: 10px;
    min-height: 240px;
  }
</style>
