<script lang="ts">
  import { EQ_METHODS, eqMethod } from '../../src/design/eq/methods.ts';
  import type { EqSettings } from '../../src/design/options.ts';
  import { mostBoostDb } from '../../src/design/eq/parametric/device-limits.ts';
  import { bandLimits, resolveSpec } from '../../src/design/spec.ts';
  import type { Range } from '../../src/signal/types.ts';
  import { EFFORTS, SMOOTHINGS } from '../controls/choices.ts';
  import Field from '../controls/Field.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import NumberSetting from '../controls/NumberSetting.svelte';
  import SelectSetting from '../controls/SelectSetting.svelte';
  import Fold from '../controls/Fold.svelte';
  import RangeField from '../controls/RangeField.svelte';
  import { current } from './current.svelte.ts';
  import { changeSettings, mostBands } from './editing.ts';
  import ProtectionSettings from './ProtectionSettings.svelte';
  import RateField from './RateField.svelte';
  import TrebleWindow from './TrebleWindow.svelte';
  import SpinSettings from './SpinSettings.svelte';

  interface Props {
    /** A FIR has no bands, or has some that it places in its own way. */
    hasBands?: boolean;
    hasMethods?: boolean;
  }

  const { hasBands = true, hasMethods = true }: Props = $props();

  const settings = $derived(current.settings!);
  const spec = $derived(current.task?.spec);
  const usual = $derived(
    spec && bandLimits({ ...settings, bandGainDb: undefined, peakQ: undefined, shelfQ: undefined }, spec),
  );
  const usualRangeHz: Range = $derived(
    !settings.rangeHz && spec
      ? spec.rangeHz
      : current.task
        ? resolveSpec(current.task.overall, { ...settings, rangeHz: undefined }).rangeHz
        : [20, 16_000],
  );

  function set<Key extends keyof EqSettings>(key: Key, value: EqSettings[Key]): void {
    changeSettings((draft) => Object.assign(draft, { [key]: value }));
  }

  const setTarget = (changes: Partial<EqSettings['target']>): void => set('target', { ...settings.target, ...changes });
</script>

{#snippet range(
  label: string,
  key: 'rangeHz' | 'bandGainDb' | 'peakQ' | 'shelfQ',
  automatic: Range | undefined,
  [min, max]: Range,
  decimals: number,
  unit?: string,
)}
  <RangeField
    {label}
    {unit}
    {min}
    {max}
    {decimals}
    {automatic}
    value={settings[key]}
    onchange={(ends) => set(key, ends)}
  />
{/snippet}

{#snippet rollOff(label: string, key: 'highpass' | 'lowpass')}
  {@const filter = settings.target[key]}
  <Field {label}>
    <NumberField
      label="Target {label} frequency"
      unit="Hz"
      min={1}
      max={40_000}
      value={filter?.frequencyHz}
      onchange={(frequencyHz) => setTarget({ [key]: { order: 2, ...filter, frequencyHz } })}
      onclear={() => setTarget({ [key]: undefined })}
    />
    {#if filter}<NumberField
        label="Target {label} order"
        unit="order"
        min={1}
        max={16}
        value={filter.order}
        onchange={(order) => setTarget({ [key]: { ...filter, order } })}
      />{/if}
  </Field>
{/snippet}

<SpinSettings />

<section class="stack">
  <h2>Limits</h2>
  {#if hasBands}
    <NumberSetting
      label="Bands"
      name="Most bands"
      value={settings.bands}
      min={1}
      max={mostBands()}
      onchange={(bands) => set('bands', bands)}
    />
  {/if}
  {@render range('Range', 'rangeHz', usualRangeHz, [10, 24_000], 0, 'Hz')}
  <NumberSetting
    label="Most boost"
    unit="dB"
    decimals={1}
    min={0}
    max={Math.min(40, settings.device ? mostBoostDb(settings.device) : Infinity)}
    value={settings.device?.preamp === false ? undefined : settings.maxBoostDb}
    automatic={Number.isFinite(spec?.maxBoostDb) ? spec?.maxBoostDb : undefined}
    onchange={(db) => set('maxBoostDb', db)}
    onclear={() => set('maxBoostDb', undefined)}
  />
  <TrebleWindow />
  <ProtectionSettings />
</section>

<Fold title="More">
  <label class="row">
    <input type="checkbox" checked={settings.guards} onchange={() => set('guards', !settings.guards)} />Guards
  </label>
  <p class="hint">
    They prefer cuts, fill only the deep dips that several positions share, leave the roll-off alone, and keep narrow
    bands to the bass.
  </p>
  {#if hasMethods}
    <SelectSetting
      label="Method"
      value={settings.method}
      options={EQ_METHODS.map(({ id, label }) => [id, label])}
      onchange={(method) => set('method', method)}
    />
    <p class="hint">{eqMethod(settings.method).summary}</p>
    <SelectSetting
      label="Effort"
      value={settings.effort}
      options={EFFORTS}
      onchange={(effort) => set('effort', effort)}
    />
  {/if}
  <SelectSetting
    label="Smoothing"
    value={settings.smoothing}
    options={SMOOTHINGS}
    onchange={(smoothing) => set('smoothing', smoothing)}
  />
  <RateField />
  {#if hasBands}
    {@render range('Band gain', 'bandGainDb', usual?.gainDb, [-60, 60], 1, 'dB')}
    {@render range('Peak Q', 'peakQ', usual?.peakQ, [0.05, 100], 2)}
    {@render range('Shelf Q', 'shelfQ', usual?.shelfQ, [0.1, 5], 2)}
  {/if}
  <h2>Target's corners</h2>
  <NumberSetting
    label="Bass shelf"
    name="Target bass corner"
    unit="Hz"
    min={20}
    max={1000}
    value={settings.target.bassHz}
    automatic={spec?.target.bassHz}
    onchange={(bassHz) => setTarget({ bassHz })}
    onclear={() => setTarget({ bassHz: undefined })}
  />
  {@render rollOff('High-pass', 'highpass')}
  {@render rollOff('Low-pass', 'lowpass')}
</Fold>
