<!-- Taps take long to fit for other rates, so the host writes them. -->
<script lang="ts">
  import { onDestroy, untrack } from 'svelte';
  import type { ResultOf } from '../../main/operations/index.ts';
  import { messageOf } from '../../src/errors.ts';
  import { current } from '../design/current.svelte.ts';
  import { deviceOf } from '../design/devices.ts';
  import { formatOfDesign } from '../design/fir/choices.ts';
  import { currentFir } from '../design/fir/filter.svelte.ts';
  import { routing } from '../design/routing.svelte.ts';
  import { api } from '../state/api.ts';
  import { saveFile } from '../state/files.ts';
  import { Job } from '../state/job.svelte.ts';
  import { isCancellation } from '../state/notices.svelte.ts';
  import { project } from '../state/project.svelte.ts';
  import ExportPage from './ExportPage.svelte';
  import { recordExport } from './history.ts';
  import { asksForRate } from './outcome.ts';

  const { warnings }: { warnings: readonly string[] } = $props();

  currentFir.keepDesigned();
  const job = new Job();
  onDestroy(() => job.stop());

  const design = $derived(current.design!);
  const device = $derived(deviceOf(design));
  const hasRateToName = $derived(asksForRate(device, formatOfDesign(design)));
  const sampleRateHz = $derived(hasRateToName ? design.exportRateHz : undefined);

  let outcome: ResultOf<'export'> | string | undefined = $state.raw();

  async function run(file?: string): Promise<ResultOf<'export'>> {
    const options = { device, format: device.format, sampleRateHz, file, isPreview: true };
    const preset = await job.run('Writing the filter', () => routing.storeFir());
    return job.call('Writing the filter', 'export', { ...options, preset });
  }

  $effect(() => {
    let isWanted = true;
    outcome = undefined;
    if (!routing.fir) return;
    void [device, sampleRateHz];
    untrack(run)
      .catch((error: unknown) => (isCancellation(error) ? undefined : messageOf(error)))
      .then((found) => isWanted && (outcome = found));
    return () => (isWanted = false);
  });

  async function save({ name }: { name: string }): Promise<void> {
    saveFile(name, await api.download(project.id!, (await run(name)).file!));
  }
</script>

<ExportPage
  {outcome}
  problem={current.problem ?? currentFir.problem}
  {warnings}
  asksForRate={hasRateToName}
  {job}
  {save}
  record={() => recordExport(design, device)}
/>
