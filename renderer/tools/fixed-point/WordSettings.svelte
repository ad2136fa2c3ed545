<script lang="ts" generics="Form extends string">
  import type { Snippet } from 'svelte';
  import { WORD_BITS, type Optimiser } from '../../../src/tools/fixed-point/structures/options.ts';
  import Field from '../../controls/Field.svelte';
  import Fold from '../../controls/Fold.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Select from '../../controls/Select.svelte';

  interface Choices {
    form: Form;
    wordBits: number;
    optimiser: Optimiser;
  }

  interface Props {
    labels: Readonly<Record<Form, string>>;
    choices: Choices;
    onchange: (change: Partial<Choices>) => void;
    children: Snippet;
    rare?: Snippet;
  }

  const { labels, choices, onchange, children, rare }: Props = $props();
</script>

<div class="stack">
  <h2>Export</h2>

  <Select
    label="Form"
    value={choices.form}
    options={Object.entries(labels) as [Form, string][]}
    onchange={(form) => onchange({ form })}
  />

  <Field label="Word length">
    <NumberField
      label="Word length"
      unit="bits"
      value={choices.wordBits}
      min={WORD_BITS[0]}
      max={WORD_BITS[1]}
      onchange={(wordBits) => onchange({ wordBits })}
    />
  </Field>
  {@render children()}
</div>
<Fold title="More">
  <Field label="Optimiser">
    <Select
      label="Optimiser"
      value={choices.optimiser}
      options={[
        ['lagrange', 'Lagrange iteration'],
        ['bfgs', 'Quasi-Newton (BFGS)'],
      ]}
      onchange={(optimiser) => onchange({ optimiser })}
    />
  </Field>
  {@render rare?.()}
</Fold>
