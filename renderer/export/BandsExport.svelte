<script lang="ts">
  import { messageOf } from '../../src/errors.ts';
  import type { Preset } from '../../src/filters/preset.ts';
  import { exportDesign } from '../../src/devices/export.ts';
  import { current } from '../design/current.svelte.ts';
  import { deviceOf } from '../design/devices.ts';
  import { routing } from '../design/routing.svelte.ts';
  import { saveFile } from '../state/files.ts';
  import ExportPage from './ExportPage.svelte';
  import { recordExport } from './history.ts';
  import { asksForRate } from './outcome.ts';
  import Push from './Push.svelte';

  interface Props {
    warnings: readonly string[];
    /** Of another kind of design that also ends in a preset. */
    source?: { preset?: Preset; problem?: string };
  }

  const { warnings, source }: Props = $props();
  const { design } = $derived(current);
  const { preset, problem } = $derived(source ?? { preset: routing.preset, problem: current.problem });
  const device = $derived(deviceOf(design));
  const sampleRateHz = $derived(asksForRate(device) ? design?.exportRateHz : undefined);

  const outcome = $derived.by(() => {
    try {
      return preset && exportDesign(preset, device, { sampleRateHz });
    } catch (error) {
      return messageOf(error);
    }
  });
</script>

<ExportPage
  {outcome}
  {problem}
  {warnings}
  asksForRate={asksForRate(device)}
  save={({ name, bytes }) => saveFile(name, bytes.slice())}
  record={() => recordExport(design!, device, preset)}
>
  {#if preset && device.format.startsWith('camilladsp')}<Push {preset} />{/if}
</ExportPage>
