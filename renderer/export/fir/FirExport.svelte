<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import Wand from '@lucide/svelte/icons/wand-sparkles';
  import { onDestroy, untrack } from 'svelte';
  import type { OptionsOf, ResultOf } from '../../../main/operations/index.ts';
  import { messageOf } from '../../../src/errors.ts';
  import { formatDb } from '../../../src/wording.ts';
  import Callout from '../../controls/Callout.svelte';
  import { SAMPLE_RATES } from '../../controls/choices.ts';
  import Field from '../../controls/Field.svelte';
  import JobProgress from '../../controls/JobProgress.svelte';
  import Select from '../../controls/Select.svelte';
  import ChannelMap from '../../design/ChannelMap.svelte';
  import { current } from '../../design/current.svelte.ts';
  import DesignWarnings from '../../design/DesignWarnings.svelte';
  import { changeSettings, designJob, editDesign } from '../../design/editing.ts';
  import { FORMAT_CHOICES, formatOfDesign, holdTo, type FirFormatId } from '../../design/fir/choices.ts';
  import { currentFir } from '../../design/fir/filter.svelte.ts';
  import { routing } from '../../design/routing.svelte.ts';
  import Empty from '../../shell/Empty.svelte';
  import StepLayout from '../../shell/StepLayout.svelte';
  import { api } from '../../state/api.ts';
  import { saveFile } from '../../state/files.ts';
  import { Job } from '../../state/job.svelte.ts';
  import { attempt, isCancellation } from '../../state/notices.svelte.ts';
  import { project } from '../../state/project.svelte.ts';
  import { view } from '../../state/view.svelte.ts';
  import AfterSaving from '../AfterSaving.svelte';
  import ExportHistory from '../ExportHistory.svelte';
  import { recordFirExport } from '../history.ts';
  import HowToLoad from '../HowToLoad.svelte';
  import LeftOut from '../LeftOut.svelte';

  const { warnings }: { warnings: readonly string[] } = $props();

  currentFir.keepDesigned();
  const job = new Job();
  onDestroy(() => job.stop());

  const design = $derived(current.design!);
  const format = $derived(formatOfDesign(design));
  const id = $derived(format.id as FirFormatId);
  const asksForRate = $derived(!format.sampleRateHz && !format.otherRatesHz);
  let chosenRateHz: number | undefined = $state();
  const sampleRateHz = $derived(asksForRate ? chosenRateHz : undefined);
  const problem = $derived(current.problem ?? currentFir.problem);

  /** What the file will be, or why there is none. */
  let preview: ResultOf<'export-fir'> | string | undefined = $state.raw();
  let isSaved = $state(false);

  async function run(options: Omit<OptionsOf<'export-fir'>, 'filter'>): Promise<ResultOf<'export-fir'>> {
    const filter = await job.run('Writing the filter', () => routing.storeFir());
    return job.call('Writing the filter', 'export-fir', { ...options, filter });
  }

  $effect(() => {
    const options = { format: id, sampleRateHz };
    let isWanted = true;
    [preview, isSaved] = [undefined, false];
    if (!routing.fir) return;
    untrack(() => run(options))
      .catch((error: unknown) => (isCancellation(error) ? undefined : messageOf(error)))
      .then((outcome) => isWanted && (preview = outcome));
    return () => (isWanted = false);
  });

  const ready = $derived(typeof preview === 'object' ? preview : undefined);
  const figures = $derived(
    ready && [
      ['Taps', `${ready.taps}${ready.sampleRatesHz.length > 1 ? ` at ${ready.sampleRatesHz[0]! / 1000} kHz` : ''}`],
      [
        'Sample rate',
        `${ready.sampleRatesHz
          .toSorted((a, b) => a - b)
          .map((hz) => hz / 1000)
          .join(', ')} kHz`,
      ],
      ['Latency', `${Number(currentFir.result?.latencyMs.toFixed(1))} ms`],
      ['Preamp, in the taps', formatDb(ready.preampDb)],
      ['Level against the design', `within ${Math.max(0.01, ready.levelErrorDb).toFixed(2)} dB`],
      ...ready.figures,
      ...(ready.contents.length > 1 ? [['In the zip file', ready.contents.join(', ')]] : []),
    ],
  );
  const name = $derived(`${project.document.name}, ${design.name}${ready?.extension ?? ''}`);

  async function save(): Promise<void> {
    const [saved, label, savedName] = [design, format.label, name];
    const { file } = await run({ format: id, sampleRateHz, file: savedName });
    saveFile(savedName, await api.download(project.id!, file!));
    recordFirExport(saved, label);
    isSaved = true;
  }
</script>

<StepLayout>
  <ChannelMap />
  {#if !routing.isSettled}
    <Empty title="Nothing to export yet"><p>Choose the channel above.</p></Empty>
  {:else if !currentFir.result}
    <Empty title={problem ? 'Nothing to export yet' : 'Designing the filter…'}><p>{problem}</p></Empty>
  {:else}
    {#if typeof preview === 'string'}<Callout tone="error">{preview}</Callout>{/if}
    <LeftOut />
    <DesignWarnings warnings={[...warnings, ...(ready?.warnings ?? [])]} />
    <HowToLoad device={format} />
    {#if figures}
      <section class="card stack" aria-label="The file">
        <strong class="ellipsis">{name}</strong>
        <dl>
          {#each figures as [label, value] (label)}
            <dt class="muted">{label}</dt>
            <dd class="figures" data-testid={label}>{value}</dd>
          {/each}
        </dl>
      </section>
    {/if}
  {/if}

  {#snippet settings()}
    <section class="stack">
      <h2>Device or program</h2>
      <Select
        label="Device or program"
        value={id}
        options={FORMAT_CHOICES}
        onchange={(chosen) => editDesign((draft) => ((draft.fir ??= {}).format = chosen))}
      />
      {#if asksForRate}
        <Field label="It runs at">
          <Select
            label="The rate that it runs at"
            value={chosenRateHz ?? design.settings.sampleRateHz}
            options={SAMPLE_RATES}
            onchange={(rateHz) => (chosenRateHz = rateHz)}
          />
        </Field>
      {/if}
    </section>
    <ExportHistory />
  {/snippet}

  {#snippet next()}
    <JobProgress job={designJob.progress ? designJob : job} />
    {#if typeof preview === 'string'}
      <button
        class="primary"
        onclick={() => changeSettings((_, draft) => holdTo(id, draft, current.brief?.aim.rangeHz))}
      >
        <Wand size={14} />Design again for this device
      </button>
    {:else if ready || job.progress || designJob.progress}
      <button class:primary={!isSaved} disabled={!ready || job.progress !== undefined} onclick={() => attempt(save)}>
        <Download size={16} />Save the filter
      </button>
      <AfterSaving {isSaved} />
    {:else}
      <button class:primary={routing.isSettled} onclick={() => view.go('Design')}>Go to Design</button>
    {/if}
  {/snippet}
</StepLayout>

<style>
  .card {
    padding: 16px 18px;
  }
  strong {
    font-weight: 600;
  }
  dl {
    display: grid;
    grid-template-columns: max-content 1fr;
    gap: 4px 24px;
    margin: 0;
  }
  dd {
    margin: 0;
  }
</style>
