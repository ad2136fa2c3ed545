<!-- Two ends, either of which may be left empty for Evenroom to choose. -->
<script lang="ts">
  import type { Range } from '../../src/signal/types.ts';
  import Field from './Field.svelte';
  import NumberField from './NumberField.svelte';

  interface Props {
    label: string;
    value: Range | undefined;
    /** What the ends are when no range is given. */
    automatic: Range | undefined;
    min: number;
    max: number;
    decimals?: number;
    unit?: string;
    onchange: (range: [number, number] | undefined) => void;
  }

  const { label, value, automatic, onchange, ...field }: Props = $props();

  const usual = $derived(automatic ?? ([field.min, field.max] as const));
  const ends = $derived([0, 1].map((side) => (value?.[side] === usual[side] ? undefined : value?.[side])));

  function set(side: number, end: number | undefined): void {
    const [from, to] = ends.with(side, end);
    onchange(from === undefined && to === undefined ? undefined : [from ?? usual[0], to ?? usual[1]]);
  }
</script>

<Field {label}>
  {#each ['from', 'to'] as end, side (end)}
    <NumberField
      {...field}
      label="{label} {end}"
      value={ends[side]}
      automatic={value ? usual[side] : automatic?.[side]}
      onchange={(typed) => set(side, typed)}
      onclear={() => set(side, undefined)}
    />
  {/each}
</Field>
