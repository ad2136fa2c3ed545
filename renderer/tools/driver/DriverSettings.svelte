<script lang="ts">
  import { driverSheetSchema, electricalSchema, litresSchema } from '../../../src/tools/driver/parameters.ts';
  import { filledIn, PARAMETER_NAMES } from '../../../src/tools/driver/sheet.ts';
  import { fileNameOf } from '../../../src/project/schema.ts';
  import Field from '../../controls/Field.svelte';
  import FileField from '../../controls/FileField.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Select from '../../controls/Select.svelte';
  import { withChosenFile } from '../../state/files.ts';
  import { builder } from './builder.svelte.ts';

  const METHODS = [
    ['auto', 'Tell from the curve'],
    ['free', 'In free air'],
    ['mass', 'Free, then with a mass'],
    ['box', 'Free, then in a test box'],
    ['sealed', 'In a sealed box'],
    ['vented', 'In a vented box'],
  ] as const;
  const { method, sheet } = $derived(builder);
  const implied = $derived.by(() => {
    const electrical = electricalSchema.safeParse(sheet).data;
    return electrical ? filledIn(electrical, sheet) : sheet;
  });
</script>

<section class="stack">
  <h2>Driver</h2>
  <FileField
    label="Impedance or parameters…"
    name={builder.impedance && fileNameOf(builder.impedance)}
    open={() => withChosenFile((file) => builder.open(file))}
  />
  {#if builder.impedance}
    <Field label="Measured">
      <Select label="Measured" value={method} options={METHODS} onchange={(chosen) => (builder.method = chosen)} />
    </Field>
    {#if method === 'mass'}
      <Field label="Added mass">
        <NumberField
          label="Added mass"
          unit="g"
          min={0.01}
          max={5000}
          decimals={2}
          value={builder.addedGrams}
          onchange={(grams) => (builder.addedGrams = grams)}
        />
      </Field>
    {:else if method !== 'auto' && method !== 'free'}
      <Field label="That box">
        <NumberField
          label="The volume that it was measured in"
          unit="l"
          min={litresSchema.minValue!}
          max={litresSchema.maxValue!}
          decimals={2}
          value={builder.measuredLitres}
          onchange={(litres) => (builder.measuredLitres = litres)}
        />
      </Field>
    {/if}
    {#if method === 'mass' || method === 'box'}
      <FileField
        label="Open the second impedance"
        name={builder.secondImpedance && fileNameOf(builder.secondImpedance)}
        open={() => builder.openSecond()}
      />
    {/if}
  {/if}
  <div class="parameters">
    {#each driverSheetSchema.keyof().options as key (key)}
      {@const [name, unit] = PARAMETER_NAMES[key]}
      {@const { minValue, maxValue } = driverSheetSchema.shape[key].unwrap()}
      <span class="muted">{name}</span>
      <NumberField
        label={name}
        {unit}
        min={minValue!}
        max={maxValue!}
        decimals={key === 'sdCm2' || key === 'fsHz' ? 1 : 2}
        step={key === 'qes' || key === 'leMh' ? 0.01 : 0.1}
        value={builder.typed[key]}
        automatic={implied[key]}
        onchange={(value) => (builder.typed[key] = value)}
        onclear={builder.typed[key] === undefined ? undefined : () => (builder.typed[key] = undefined)}
      />
    {/each}
    <span class="muted">Xmax</span>
    <NumberField
      label="Xmax"
      unit="mm"
      min={0.01}
      max={100}
      decimals={1}
      step={0.5}
      value={builder.xmaxMm}
      onchange={(mm) => (builder.xmaxMm = mm)}
    />
  </div>
  <p class="hint">One of Mms, Bl and Vas is enough. Grey figures are fitted, or follow from the others.</p>
</section>

<style>
  .parameters {
    display: grid;
    grid-template-columns: auto minmax(0, 1fr) auto minmax(0, 1fr);
    align-items: center;
    gap: 6px;
  }
</style>
