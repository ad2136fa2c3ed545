<script lang="ts">
  import { isWindowed, type TimeWindow } from '../../src/signal/time-window.ts';
  import Field from '../controls/Field.svelte';
  import OptionalField from '../controls/OptionalField.svelte';
  import Select from '../controls/Select.svelte';

  let { window = $bindable(), title = 'Time window' }: { window: TimeWindow; title?: string } = $props();

  const PRESETS: readonly (readonly [id: string, label: string, TimeWindow])[] = [
    ['none', 'None', {}],
    ['direct', 'Direct sound', { beforeMs: 2, afterMs: 5 }],
    ['room', 'Room', { beforeMs: 125, afterMs: 500 }],
    ['cycles', 'Frequency-dependent', { cycles: 15 }],
  ];
  const SHAPES = [
    ['tukey', 'Tukey'],
    ['hann', 'Hann'],
    ['rectangular', 'Rectangular'],
  ] as const;
  const FIELDS = [
    ['beforeMs', 'Before peak', 'ms', [0.1, 10_000]],
    ['afterMs', 'After peak', 'ms', [0.1, 60_000]],
    ['cycles', 'Width', 'cycles', [1, 50]],
  ] as const;

  const preset = $derived(PRESETS.find(([, , known]) => FIELDS.every(([key]) => known[key] === window[key]))?.[0]);
</script>

<section class="stack">
  <h2>{title}</h2>
  <Select
    label={title}
    value={preset ?? 'own'}
    options={[...PRESETS.map(([id, label]) => [id, label] as const), ...(preset ? [] : [['own', 'Your own'] as const])]}
    onchange={(chosen) => (window = PRESETS.find(([id]) => id === chosen)?.[2] ?? window)}
  />
  {#if isWindowed(window)}
    {#each FIELDS as [key, label, unit, range] (key)}
      <OptionalField
        {label}
        {unit}
        {range}
        decimals={1}
        bind:value={() => window[key], (value) => (window = { ...window, [key]: value })}
      />
    {/each}
    {#if window.beforeMs ?? window.afterMs}
      <Field label="Shape">
        <Select
          label="Shape"
          value={window.shape ?? 'tukey'}
          options={SHAPES}
          onchange={(shape) => (window = { ...window, shape })}
        />
      </Field>
    {/if}
    <p class="hint">
      A field left on auto sets no limit. A width in cycles keeps the room in the bass and leaves it out of the treble.
    </p>
  {/if}
</section>
