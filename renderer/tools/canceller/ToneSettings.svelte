<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Plus from '@lucide/svelte/icons/plus';
  import X from '@lucide/svelte/icons/x';
  import { MOST_TONES } from '../../../src/tools/canceller/options.ts';
  import Field from '../../controls/Field.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import { withChosenFile } from '../../state/files.ts';
  import { attempt } from '../../state/notices.svelte.ts';
  import { canceller } from './canceller.svelte.ts';

  const { settings } = $derived(canceller);
  const { tonesHz } = $derived(settings);

  const openRecording = (): Promise<void> => withChosenFile((file) => canceller.findTones(file), '.wav');

  /** Tones often come as harmonics, so the next one is a fair guess. */
  const add = (): unknown => (settings.tonesHz = [...tonesHz, (tonesHz.at(-1) ?? 0) + (tonesHz[0] ?? 100)]);
</script>

<section class="stack">
  <h2>Tones</h2>
  {#each tonesHz as hz, i (i)}
    <Field label="Tone {i + 1}">
      <NumberField
        label="Tone {i + 1}"
        unit="Hz"
        value={hz}
        min={1}
        max={48_000}
        step={0.1}
        decimals={2}
        onchange={(to) => (settings.tonesHz = tonesHz.with(i, to))}
      />
      <button
        class="quiet"
        aria-label="Remove tone {i + 1}"
        onclick={() => (settings.tonesHz = tonesHz.toSpliced(i, 1))}
      >
        <X size={14} />
      </button>
    </Field>
  {/each}
  <button disabled={tonesHz.length >= MOST_TONES} onclick={add}><Plus size={14} />Add a tone</button>
  <button onclick={() => attempt(openRecording)}><FolderOpen size={15} />From a recording…</button>
</section>
