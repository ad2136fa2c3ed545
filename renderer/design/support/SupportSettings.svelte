<script lang="ts">
  import { supportSettingsSchema } from '../../../src/design/support/options.ts';
  import { pathsInWords } from '../../../src/formats/report/support.ts';
  import { countOf } from '../../../src/wording.ts';
  import { EFFORTS } from '../../controls/choices.ts';
  import NumberSetting from '../../controls/NumberSetting.svelte';
  import SelectSetting from '../../controls/SelectSetting.svelte';
  import { current } from '../current.svelte.ts';
  import { changeSettings } from '../editing.ts';
  import { reportOf, valueOf } from '../fetched.svelte.ts';
  import { changeSupport, settingsNow } from './settings.ts';

  const BUDGETS = [
    { key: 'latencyMs', label: 'Latency', name: 'Most latency', unit: 'ms', step: 5 },
    { key: 'preEchoDb', label: 'Pre-echo', name: 'Most pre-echo', unit: 'dB', step: 5 },
    { key: 'maxLossDb', label: 'Level lost', name: 'Most level lost', unit: 'dB', step: 1 },
  ] as const;
  const FILTERS = [
    ['device', 'As the device allows'],
    ['taps', 'FIR taps'],
    ['bands', 'Biquads'],
  ] as const;

  const settings = $derived(settingsNow());
  const result = $derived(valueOf(reportOf(current.step, 'support')));
  const changed = $derived(
    Object.values(settings.speakers ?? {}).filter((one) => Object.values(one).some((value) => value !== undefined)),
  );
</script>

<section class="stack" aria-label="Budgets">
  <h2>At most</h2>
  {#each BUDGETS as { key, ...field } (key)}
    <NumberSetting
      {...field}
      schema={supportSettingsSchema.shape[key]}
      bind:value={() => settings[key], (value) => changeSupport({ [key]: value })}
    />
  {/each}
  <p class="hint">More of each lets support cancel more. The picture has to wait for the latency.</p>
</section>
<section class="stack">
  <h2>Filters</h2>
  <SelectSetting
    label="Made of"
    name="Support filters"
    value={settings.filters ?? 'device'}
    options={FILTERS}
    onchange={(filters) => changeSupport({ filters: filters === 'device' ? undefined : filters })}
  />
  <SelectSetting
    label="Effort"
    value={current.step!.settings.effort}
    options={EFFORTS}
    onchange={(effort) => changeSettings((draft) => (draft.effort = effort))}
  />
  {#if result?.isUsed}<p class="hint">{pathsInWords(result)}</p>{/if}
  {#if changed.length > 0}
    <button onclick={() => changeSupport({ speakers: undefined })}>
      Reset {countOf(changed.length, 'loudspeaker')}
    </button>
  {/if}
</section>
