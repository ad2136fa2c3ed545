<script lang="ts">
  import { FULL_RANGE_HZ, HIGHEST_START_HZ, LOWEST_END_HZ } from '../../src/measure/range.ts';
  import type { Range } from '../../src/signal/types.ts';
  import Field from '../controls/Field.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import { attempt } from '../state/notices.svelte.ts';
  import { ranges } from './ranges.svelte.ts';
  import { run } from './run.svelte.ts';
  import { setup } from './setup.svelte.ts';

  /** The timing chirp's output plays too. */
  const channels = $derived(
    setup.channelNames
      .map((_, index) => index + 1)
      .filter((channel) => setup.channels.includes(channel) || channel === setup.reference.referenceChannel),
  );

  function keep(channel: number, rangeHz: Range): void {
    attempt(() => ranges.set({ output: setup.outputName!, channel, rangeHz }));
  }
</script>

{#if setup.outputName !== undefined && channels.length > 0}
  <fieldset class="stack" disabled={run.job.progress !== undefined}>
    <h2>Safe range</h2>
    {#each channels as channel (channel)}
      {@const name = setup.channelNames[channel - 1]!}
      {@const [lowHz, highHz] = setup.rangeOf(channel) ?? FULL_RANGE_HZ}
      <Field label={name}>
        <NumberField
          label="{name} plays from"
          unit="Hz"
          value={lowHz}
          min={FULL_RANGE_HZ[0]}
          max={HIGHEST_START_HZ}
          onchange={(hz) => keep(channel, [hz, Math.max(highHz, 2 * hz)])}
        />
        <NumberField
          label="{name} plays up to"
          unit="Hz"
          value={highHz}
          min={Math.max(LOWEST_END_HZ, 2 * lowHz)}
          max={FULL_RANGE_HZ[1]}
          onchange={(hz) => keep(channel, [lowHz, hz])}
        />
      </Field>
    {/each}
    <p class="hint">For a bare tweeter, start where its maker allows. The output keeps this, in every project.</p>
  </fieldset>
{/if}
