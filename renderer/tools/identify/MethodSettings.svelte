<script lang="ts">
  import {
    IDENTIFY_METHODS,
    METHOD_IDS,
    MOST_ORDER,
    usualStepSize,
    type IdentifySettings,
    type MethodSetting,
  } from '../../../src/tools/pole-zero/options.ts';
  import Field from '../../controls/Field.svelte';
  import Fold from '../../controls/Fold.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import OptionalField from '../../controls/OptionalField.svelte';
  import Select from '../../controls/Select.svelte';

  /** `noiseDb` is the estimate, for while none is typed. */
  let { settings = $bindable(), noiseDb }: { settings: IdentifySettings; noiseDb: number | undefined } = $props();

  const METHODS = METHOD_IDS.map((id) => [id, IDENTIFY_METHODS[id].label] as const);
  const SOLVERS = [
    ['direct', 'Direct form'],
    ['lattice', 'Lattice'],
  ] as const;
  const heeded: readonly MethodSetting[] = $derived(IDENTIFY_METHODS[settings.method].settings);
  type NumberKey = 'order' | 'highestHz' | 'refinePasses' | 'forgetting' | 'blend';
</script>

{#snippet number(
  label: string,
  key: NumberKey,
  min: number,
  max: number,
  step: number,
  decimals: number,
  unit?: string,
)}
  <Field {label}>
    <NumberField
      {label}
      {min}
      {max}
      {step}
      {decimals}
      {unit}
      value={settings[key]}
      onchange={(value) => (settings[key] = value)}
    />
  </Field>
{/snippet}

<section class="stack">
  <h2>Model</h2>

  <Select label="Method" value={settings.method} options={METHODS} onchange={(id) => (settings.method = id)} />

  <p class="hint">{IDENTIFY_METHODS[settings.method].about}</p>
  {@render number('Order', 'order', 1, MOST_ORDER, 2, 0)}
  {@render number('Up to', 'highestHz', 20, 20_000, 10, 0, 'Hz')}
  {@render number('Refine', 'refinePasses', 0, 50, 1, 0, 'times')}
  <p class="hint">
    Each resonance takes two poles. Allow about three times as many as you expect. Refining goes over all the data
    again, and improves the fit.
  </p>
</section>
<Fold title="Tuning">
  <OptionalField label="Zeros" unit="" range={[0, MOST_ORDER]} automatic={settings.order} bind:value={settings.zeros} />
  {#if heeded.includes('solver')}
    <Field label="Solver">
      <Select label="Solver" value={settings.solver} options={SOLVERS} onchange={(id) => (settings.solver = id)} />
    </Field>
  {/if}
  {#if heeded.includes('forgetting')}{@render number('Forgetting', 'forgetting', 0.9, 1, 0.0005, 4)}{/if}
  {#if heeded.includes('blend')}{@render number('Blend', 'blend', 0, 1, 0.05, 2)}{/if}
  {#if heeded.includes('stepSize')}
    <OptionalField
      label="Step size"
      unit=""
      range={[0.0001, 10]}
      step={0.0005}
      decimals={4}
      automatic={usualStepSize(settings)}
      bind:value={settings.stepSize}
    />
  {/if}
  {#if heeded.includes('noiseDb')}
    <OptionalField
      label="Noise"
      unit="dB"
      range={[-120, 20]}
      automatic={noiseDb ?? -40}
      bind:value={settings.noiseDb}
    />
  {/if}
</Fold>
