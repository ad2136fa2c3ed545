<script lang="ts">
  import type { ResultOf } from '../../../main/operations/index.ts';
  import { peakOf } from '../../../src/numeric/statistics.ts';
  import { FORM_LABELS, type Form } from '../../../src/tools/fixed-point/structures/options.ts';
  import type { Range } from '../../../src/signal/types.ts';
  import Plot from '../../plot/Plot.svelte';
  import type { Colour, Pane, Trace } from '../../plot/trace.ts';

  const { result, simulated }: { result: ResultOf<'realize'>; simulated: boolean } = $props();

  const COLOURS: Record<Form, Colour> = { direct: 'trace-1', coupled: 'trace-2', 'low-sensitivity': 'accent' };

  function tracesIn(pane: Pane, scale: number, forms: readonly Form[]): Trace[] {
    return forms.flatMap((form) =>
      (result.curves ?? [])
        .filter((curve) => curve.form === form)
        .map(({ frequencyHz, errorDb }) => ({
          label: FORM_LABELS[form],
          frequencyHz,
          values: errorDb.map((db) => scale * db),
          colour: COLOURS[form],
          style: 'predicted',
          pane,
        })),
    );
  }

  function rangeOf(traces: readonly Trace[]): Range {
    const reach = 1.2 * Math.max(0.001, ...traces.map(({ values }) => peakOf(values)));
    return [-reach, reach];
  }

  const all = $derived(tracesIn('level', 1, ['low-sensitivity', 'coupled', 'direct']));
  /** Beside the direct form's error, those of the other two look flat. */
  const magnified = $derived(tracesIn('lower', 1000, ['low-sensitivity', 'coupled']));
</script>

<Plot
  title="Response error"
  traces={[...all, ...magnified]}
  axes={{
    frequencyHz: [10, 20_000],
    level: { title: `Error at ${result.wordBits} bits (dB)`, range: rangeOf(all) },
    lower: { title: 'Zoom (0.001 dB)', range: rangeOf(magnified) },
  }}
  {simulated}
/>
