<!-- A number that may be left empty, in a row of its own. -->
<script lang="ts">
  import Field from './Field.svelte';
  import NumberField from './NumberField.svelte';
  import type { Range } from '../../src/signal/types.ts';

  interface Props {
    label: string;
    unit: string;
    value: number | undefined;
    range: Range;
    automatic?: number;
    step?: number;
    decimals?: number;
  }

  let { value = $bindable(), range, ...field }: Props = $props();
</script>

<Field label={field.label}>
  <NumberField
    {...field}
    {value}
    min={range[0]}
    max={range[1]}
    onchange={(typed) => (value = typed)}
    onclear={() => (value = undefined)}
  />
</Field>
