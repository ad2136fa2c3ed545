<script lang="ts" module>
  import { waveletBankSchema, type WaveletBankOptions } from '../../../src/filters/banks/wavelet/options.ts';
  import { keptDesigner } from '../banks/designer.svelte.ts';

  const designer = keptDesigner('wavelet-bank', waveletBankSchema, { tapCount: 32 });
</script>

<script lang="ts">
  import { namedWaveletFilters } from '../../../src/tools/banks/taps-text.ts';
  import { MOST_WAVELET_TAPS } from '../../../src/filters/banks/wavelet/options.ts';
  import { formatDb } from '../../../src/wording.ts';
  import Field from '../../controls/Field.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Select from '../../controls/Select.svelte';
  import BankPage from '../banks/BankPage.svelte';
  import { waveletBankGraph } from '../banks/graphs.ts';

  const GUIDE = {
    title: 'Split a signal in two, and lose nothing',
    text: 'A low-pass and its mirror image halve the band, and the halves add up to the signal again. Repeated on the lower half, they give octaves at ever lower rates.',
  };
  const CRITERIA: [NonNullable<WaveletBankOptions['criterion']>, string][] = [
    ['least-squares', 'Least energy'],
    ['minimax', 'Lowest peak'],
  ];

  const settings = $derived(designer.options);
  const shown = $derived.by(() => {
    const bank = designer.design;
    if (!bank) return undefined;
    return {
      fileStem: `Wavelet bank, ${bank.lowpass.length} taps`,
      graph: waveletBankGraph(bank),
      figures: [
        ['Attenuation', formatDb(bank.attenuationDb)],
        ['Stopband energy', bank.stopbandEnergy.toExponential(2)],
        ['Reconstruction error', bank.orthogonalityError.toExponential(0)],
        ['Delay', `${bank.delaySamples} samples`],
      ] as const,
      warnings: bank.warnings,
      filters: () => namedWaveletFilters(Float64Array.from(bank.lowpass)),
    };
  });
</script>

<BankPage {designer} guide={GUIDE} {shown}>
  {#snippet options()}
    <section class="stack">
      <h2>Low-pass</h2>
      <Field label="Taps">
        <NumberField
          label="Taps"
          value={settings.tapCount}
          min={4}
          max={MOST_WAVELET_TAPS}
          step={2}
          onchange={(count) => (settings.tapCount = 2 * Math.round(count / 2))}
        />
      </Field>
      <Field label="Stopband from">
        <NumberField
          label="Stopband from"
          unit="%"
          value={100 * settings.stopbandEdge}
          min={51}
          max={95}
          decimals={1}
          onchange={(percent) => (settings.stopbandEdge = percent / 100)}
        />
      </Field>
      <Field label="Stopband with">
        <Select
          label="Stopband with"
          value={settings.criterion}
          options={CRITERIA}
          onchange={(criterion) => (settings.criterion = criterion)}
        />
      </Field>
      <p class="hint">
        The bands cross at 50 % of the Nyquist frequency. More taps or a later edge deepen the stopband.
      </p>
    </section>
    <section class="stack">
      <h2>Wavelet</h2>
      <Field label="Moments">
        <NumberField
          label="Vanishing moments"
          value={settings.vanishingMoments}
          min={0}
          max={16}
          onchange={(count) => (settings.vanishingMoments = Math.round(count))}
        />
      </Field>
      <p class="hint">
        One vanishing moment keeps an offset out of the upper band, and two a steady slope. Half as many as there are
        taps give a Daubechies filter.
      </p>
    </section>
  {/snippet}
</BankPage>
