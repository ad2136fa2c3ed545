<script lang="ts">
  import { DEFAULT_LATENCY_MS, DEFAULT_PRE_RINGING_DB, type FirPhase } from '../../../src/design/fir/options.ts';
  import type { ProjectDesign } from '../../../src/project/design.ts';
  import type { ProjectFir } from '../../../src/project/fir.ts';
  import Field from '../../controls/Field.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Select from '../../controls/Select.svelte';
  import DeviceSelect from '../DeviceSelect.svelte';
  import { designFor } from '../devices.ts';
  import { changeSettings } from '../editing.ts';
  import LimitSettings from '../LimitSettings.svelte';
  import TargetSettings from '../TargetSettings.svelte';
  import { formatOfDesign, tapsOfDesign } from './choices.ts';
  import { currentFir } from './filter.svelte.ts';

  const { design }: { design: ProjectDesign } = $props();

  const PHASES = [
    ['mixed', 'Mixed'],
    ['minimum', 'Minimum'],
    ['linear', 'Linear'],
  ] as const;
  const ABOUT: Record<FirPhase, string> = {
    mixed: 'Corrects the level, and the timing that all seats share.',
    minimum: 'Corrects the level, with no latency and no pre-ringing.',
    linear: 'Corrects the level and leaves the phase alone. It rings ahead of the sound.',
  };
  const LENGTHS = Array.from({ length: 11 }, (_, k) => 128 * 2 ** k);

  const fir = $derived(design.fir ?? {});
  /** The automatic phase depends on the measurements, so it is known only from a result, and kept until the next. */
  let automatic: FirPhase = $state('mixed');
  $effect(() => {
    if (!fir.phase && currentFir.result) automatic = currentFir.result.phase;
  });
  const phase = $derived(fir.phase ?? automatic);
  const taps = $derived(tapsOfDesign(design));
  const msOf = (count: number): number => (1000 * count) / design.settings.sampleRateHz;
  const lengths = $derived(
    [...new Set([...LENGTHS, taps])]
      .filter((count) => count === taps || count <= (formatOfDesign(design).mostTaps ?? Infinity))
      .map((count) => [count, `${count} (${Math.round(msOf(count))} ms)`] as const),
  );

  const set = (changes: ProjectFir): void => changeSettings((_, draft) => Object.assign((draft.fir ??= {}), changes));
</script>

<section class="stack">
  <h2>Filter</h2>
  <DeviceSelect onchange={designFor} />
  <Field label="Taps">
    <Select label="Taps" value={taps} options={lengths} onchange={(count) => set({ taps: count })} />
  </Field>
  <Field label="Phase">
    <Select label="Phase" value={phase} options={PHASES} onchange={(chosen) => set({ phase: chosen })} />
  </Field>
  <p class="hint">{ABOUT[phase]}</p>
  {#if phase !== 'minimum'}
    <Field label="Most latency">
      <NumberField
        label="Most latency"
        unit="ms"
        min={0}
        max={2000}
        decimals={1}
        value={fir.latencyBudgetMs}
        automatic={phase === 'mixed' ? Math.min(DEFAULT_LATENCY_MS, msOf(taps / 3)) : msOf(taps / 2)}
        onchange={(latencyBudgetMs) => set({ latencyBudgetMs })}
        onclear={() => set({ latencyBudgetMs: undefined })}
      />
    </Field>
    <Field label="Pre-ringing">
      <NumberField
        label="Most pre-ringing"
        unit="dB"
        min={-120}
        max={0}
        value={fir.preRingingBudgetDb}
        automatic={phase === 'mixed' ? DEFAULT_PRE_RINGING_DB : 0}
        onchange={(preRingingBudgetDb) => set({ preRingingBudgetDb })}
        onclear={() => set({ preRingingBudgetDb: undefined })}
      />
    </Field>
  {/if}
</section>
<TargetSettings {design} />
<LimitSettings settings={design.settings} hasBands={design.kind === 'bands-and-fir'} hasMethods={false} />
