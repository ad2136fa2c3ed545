<script lang="ts">
  import Choice from '../../controls/Choice.svelte';
  import Field from '../../controls/Field.svelte';
  import FileField from '../../controls/FileField.svelte';
  import Fold from '../../controls/Fold.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Select from '../../controls/Select.svelte';
  import { project } from '../../state/project.svelte.ts';
  import { builder } from './builder.svelte.ts';

  const BOXES = [
    ['sealed', 'Sealed'],
    ['vented', 'Vented'],
    ['none', 'None'],
  ] as const;
  const EQS = [
    ['design', 'This project'],
    ['file', 'A preset file'],
    ['none', 'None'],
  ] as const;
  const PAIRS = [
    ['rangeHz', 'Range'],
    ['tonesHz', 'Two tones'],
  ] as const;
  const VOLTS = { unit: 'V', min: 0.01, max: 300, decimals: 2 };
  const HERTZ = { unit: 'Hz', min: 5, max: 2000, step: 5 };
  const { box, settings } = $derived(builder);
  const rooms = $derived(project.document.measurements.map(({ id, name }) => [id, name] as const));
</script>

<section class="stack">
  <h2>Box and level</h2>
  <Choice label="Box" options={BOXES} bind:value={builder.boxKind} />
  {#if builder.boxKind !== 'none'}
    <Field label="Volume">
      <NumberField
        label="Volume"
        unit="l"
        min={0.1}
        max={10_000}
        decimals={1}
        value={box.litres}
        onchange={(litres) => (box.litres = litres)}
      />
    </Field>
  {/if}
  {#if builder.boxKind === 'vented'}
    <Field label="Tuning, QL">
      <NumberField
        label="Tuning"
        unit="Hz"
        min={5}
        max={500}
        value={box.tuningHz}
        onchange={(hz) => (box.tuningHz = hz)}
      />
      <NumberField label="QL" min={1} max={100} value={box.ql} onchange={(ql) => (box.ql = ql)} />
    </Field>
  {/if}
  <Field label="Voltage, RMS">
    <NumberField
      label="Voltage"
      {...VOLTS}
      value={settings.voltsRms}
      onchange={(volts) => (settings.voltsRms = volts)}
    />
  </Field>
  <Field label="EQ">
    <Select label="EQ" value={builder.eqSource} options={EQS} onchange={(source) => (builder.eqSource = source)} />
  </Field>
  {#if builder.eqSource === 'file'}
    <FileField label="Open a preset" name={builder.openedEq?.name} open={() => builder.openEq()} />
  {:else if builder.eqSource === 'design' && !builder.eq}
    <p class="hint">The project has no EQ yet.</p>
  {/if}
</section>

<Fold title="Limits, tones and room">
  <Field label="Clean up to">
    <NumberField
      label="The most distortion"
      unit="%"
      min={0.1}
      max={50}
      decimals={1}
      value={settings.maxDistortionPercent}
      onchange={(percent) => (settings.maxDistortionPercent = percent)}
    />
  </Field>
  <Field label="Amplifier">
    <NumberField
      label="The amplifier's most"
      {...VOLTS}
      value={settings.maxVoltsRms}
      onchange={(volts) => (settings.maxVoltsRms = volts)}
    />
  </Field>
  {#each PAIRS as [key, label] (key)}
    {@const [low, high] = settings[key]}
    <Field {label}>
      <NumberField label="{label}, low" {...HERTZ} value={low} onchange={(hz) => (settings[key] = [hz, high])} />
      <NumberField label="{label}, high" {...HERTZ} value={high} onchange={(hz) => (settings[key] = [low, hz])} />
    </Field>
  {/each}
  <Field label="Heard in">
    <Select
      label="Heard in"
      value={builder.roomId}
      options={[['', 'Free field'], ...rooms]}
      onchange={(id) => (builder.roomId = id)}
    />
  </Field>
  <p class="hint">A measurement of this loudspeaker without EQ weights each harmonic as the room does.</p>
</Fold>
