<script lang="ts">
  import { MOST_TONES } from '../../../src/tools/canceller/options.ts';
  import { NO_TONES } from '../../../src/tools/canceller/wording.ts';
  import { fileNameOf } from '../../../src/project/schema.ts';
  import NumberField from '../../controls/NumberField.svelte';
  import { attempt } from '../../state/notices.svelte.ts';
  import { canceller } from './canceller.svelte.ts';

  const { found }: { found: NonNullable<typeof canceller.found> } = $props();

  const { tonesHz } = $derived(canceller.settings);

  function toggle(hz: number): void {
    const changed = tonesHz.includes(hz) ? tonesHz.filter((other) => other !== hz) : [...tonesHz, hz];
    canceller.settings.tonesHz = changed.sort((a, b) => a - b);
  }

  function searchUpTo(hz: number): void {
    canceller.highestToneHz = hz;
    attempt(() => canceller.findTones());
  }
</script>

<section class="card stack" aria-label="Tones in the recording">
  <div class="row">
    <p class="grow">
      {found.tones.length > 0 ? `Tick the tones of ${fileNameOf(canceller.recording ?? '')} to cancel.` : NO_TONES}
    </p>
    <span class="muted">Search up to</span>
    <span class="range row">
      <NumberField
        label="Search up to"
        unit="Hz"
        value={canceller.highestToneHz}
        min={50}
        max={20_000}
        step={100}
        onchange={searchUpTo}
      />
    </span>
  </div>
  <div class="tones figures">
    {#each found.tones as { frequencyHz, levelDbfs, wanderHz } (frequencyHz)}
      {@const checked = tonesHz.includes(frequencyHz)}
      <label class="row">
        <input
          type="checkbox"
          {checked}
          disabled={!checked && tonesHz.length >= MOST_TONES}
          onchange={() => toggle(frequencyHz)}
        />
        {frequencyHz.toFixed(2)} Hz
        <span class="hint">±{wanderHz.toFixed(2)} Hz, {levelDbfs.toFixed(0)} dBFS</span>
      </label>
    {/each}
  </div>
  {#each found.warnings as warning (warning)}<p class="hint">{warning}</p>{/each}
</section>

<style>
  .card {
    padding: 12px 16px;
  }
  .range {
    flex: none;
    width: 90px;
  }
  .tones {
    display: grid;
    grid-template-columns: repeat(auto-fill, minmax(240px, 1fr));
    gap: 6px;
  }
</style>
