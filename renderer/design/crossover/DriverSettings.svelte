<!-- How the drivers of an active loudspeaker are measured and equalized. -->
<script lang="ts">
  import { usualSpliceHz } from '../../../src/design/crossover/drivers/near-field.ts';
  import { equalizingShape, USUAL_DRIVER_BANDS } from '../../../src/design/crossover/options.ts';
  import type { ProjectStep } from '../../../src/project/schema.ts';
  import { isWindowed, type TimeWindow } from '../../../src/signal/time-window.ts';
  import Fold from '../../controls/Fold.svelte';
  import NumberSetting from '../../controls/NumberSetting.svelte';
  import SelectSetting from '../../controls/SelectSetting.svelte';
  import { labelOf } from '../../state/loudspeakers.ts';
  import { current, nameOf } from '../current.svelte.ts';
  import CyclesSetting from '../CyclesSetting.svelte';
  import { fitToDevice } from '../devices.ts';
  import { changeSettings } from '../editing.ts';

  type Own = NonNullable<ProjectStep['crossover']>;

  /** `drivers` are ways, the lowest first. */
  const { drivers }: { drivers: readonly string[] } = $props();
  const own = $derived(current.step!.crossover ?? {});
  const equalize = $derived(own.equalize ?? 'bands');
  const measurements = $derived(current.loudspeakers.flatMap((one) => one.measurements));
  /** Each by the woofer's take there. */
  const seats = $derived(
    current.system.seats.flatMap(({ id, name }) => {
      const take = current.system.takes.find(({ seat, ways }) => seat === id && String(ways) === drivers[0]);
      return take ? [[take.id, name] as const] : [];
    }),
  );

  function change(changes: Own): void {
    changeSettings((_, draft, design) => {
      Object.assign((draft.crossover ??= {}), changes);
      fitToDevice(design);
    });
  }

  function setWindow(changes: TimeWindow): void {
    const window = { ...own.window, ...changes };
    change({ window: isWindowed(window) ? window : undefined });
  }

  function setNearField(index: number, id: string): void {
    const nearFields = drivers.map((_, k) => (k === index ? id : own.nearFields?.[k]) || null);
    change({ nearFields: nearFields.some(Boolean) ? nearFields : undefined });
  }
</script>

<section class="stack" aria-label="Drivers">
  <h2>Drivers</h2>
  <SelectSetting
    label="Equalize"
    value={equalize}
    options={[
      ['bands', 'By bands'],
      ['taps', 'By linear-phase taps'],
      ['none', 'Not at all'],
    ]}
    onchange={(equalize) => change({ equalize })}
  />
  {#if equalize === 'bands'}
    <NumberSetting
      label="Bands each"
      schema={equalizingShape.bands}
      automatic={USUAL_DRIVER_BANDS}
      bind:value={() => own.bands, (bands) => change({ bands })}
    />
  {:else if equalize === 'taps'}
    <NumberSetting
      label="Taps each"
      schema={equalizingShape.taps}
      step={256}
      bind:value={() => own.taps, (taps) => change({ taps })}
    />
  {/if}
  {#if seats.length > 1 || own.atSeatOf}
    <SelectSetting
      label="Designed at"
      value={own.atSeatOf ?? ''}
      options={[['', 'The listening area'], ...seats]}
      onchange={(id) => change({ atSeatOf: id || undefined })}
    />
  {/if}
  <NumberSetting
    label="Window"
    unit="ms"
    min={1}
    max={500}
    optional
    decimals={1}
    bind:value={() => own.window?.afterMs, (afterMs) => setWindow({ afterMs })}
  />
  <CyclesSetting cycles={own.window?.cycles} onchange={(cycles) => setWindow({ cycles })} />
  <p class="hint">
    {equalize === 'none' ? "The slope is the filter's." : "The slope is that of each driver's sound."} A window after the
    peak leaves the room out of impulse responses, and one in cycles leaves it out of the treble alone. A curve cannot be
    windowed.
  </p>
</section>
{#if equalize !== 'none'}
  <Fold title="Near fields">
    <p class="hint">A measurement from close to the cone shows the bass that a window leaves out.</p>
    {#each drivers.slice(0, -1) as way, k (way)}
      <SelectSetting
        label={nameOf(way)}
        name="The near field of {nameOf(way)}"
        value={own.nearFields?.[k] ?? ''}
        options={[['', 'None'], ...measurements.map((one) => [one.id, labelOf(one)] as const)]}
        onchange={(id) => setNearField(k, id)}
      />
    {/each}
    {#if own.nearFields}
      <NumberSetting
        label="Splice at"
        unit="Hz"
        schema={equalizingShape.spliceHz}
        step={10}
        automatic={usualSpliceHz(own.window)}
        bind:value={() => own.spliceHz, (spliceHz) => change({ spliceHz })}
      />
      <NumberSetting
        label="Baffle width"
        unit="cm"
        schema={equalizingShape.baffleWidthCm}
        bind:value={() => own.baffleWidthCm, (baffleWidthCm) => change({ baffleWidthCm })}
      />
    {/if}
  </Fold>
{/if}
