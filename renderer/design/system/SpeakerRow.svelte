<!-- One loudspeaker's settings. What is typed is locked, and an empty field shows what was found. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import { fixedWaySchema } from '../../../src/design/system/options.ts';
  import type { SpeakerDesign } from '../../../src/design/system/report.ts';
  import { boundsOf } from '../../../src/setting.ts';
  import NumberField from '../../controls/NumberField.svelte';
  import Select from '../../controls/Select.svelte';
  import LockButton from '../LockButton.svelte';
  import { fix, fixedOf } from './settings.ts';
  import SystemBands from './SystemBands.svelte';

  interface Props {
    speaker: SpeakerDesign;
    name: string;
    hasSubs: boolean;
    isOpen: boolean;
    /** The cells that name it and open it. */
    cells: Snippet;
  }

  const { speaker, name, hasSubs, isOpen, cells }: Props = $props();

  const SETTINGS = {
    delayMs: { title: 'Delay', unit: 'ms', decimals: 2, step: 0.1 },
    gainDb: { title: 'Trim', unit: 'dB', decimals: 1, step: 0.5 },
    inverted: { title: 'Polarity' },
    crossoverHz: { title: 'Crossover', unit: 'Hz', decimals: 0, step: 10 },
  } as const;
  type Key = keyof typeof SETTINGS;
  const USUAL_CROSSOVER_HZ = 80;

  const { way } = $derived(speaker);
  const fixed = $derived(fixedOf(way));
  const hasCrossover = $derived(hasSubs && speaker.role === 'main');
  const keys = $derived((Object.keys(SETTINGS) as Key[]).filter((key) => hasCrossover || key !== 'crossoverHz'));
  const isFullRange = $derived(
    (fixed.crossoverHz === undefined ? speaker.crossoverHz.value : fixed.crossoverHz) === null,
  );
</script>

<tr class="speaker" class:open={isOpen}>
  {@render cells()}
  {#each keys as key (key)}
    {@const label = `${name} ${SETTINGS[key].title.toLowerCase()}`}
    {@const isLocked = fixed[key] !== undefined}
    <td>
      <div class="row setting" class:locked={isLocked}>
        {#if key === 'inverted'}
          <Select
            {label}
            value={(fixed.inverted ?? speaker.inverted.value) ? 'inverted' : 'normal'}
            options={[
              ['normal', 'Normal'],
              ['inverted', 'Inverted'],
            ]}
            onchange={(to) => fix(way, { inverted: to === 'inverted' })}
          />
        {:else if key === 'crossoverHz' && isFullRange}
          <p class="grow full">Full range</p>
        {:else}
          {@const { title, ...format } = SETTINGS[key]}
          <NumberField
            {label}
            {...format}
            {...boundsOf(fixedWaySchema.shape[key])}
            value={fixed[key] ?? undefined}
            automatic={speaker[key].value ?? undefined}
            onchange={(value) => fix(way, { [key]: value })}
            onclear={() => fix(way, { [key]: undefined })}
          />
        {/if}
        <LockButton
          name={label}
          {isLocked}
          onclick={() => fix(way, { [key]: isLocked ? undefined : speaker[key].value })}
        />
      </div>
    </td>
  {/each}
  {#if hasSubs && !hasCrossover}<td></td>{/if}
  <td class="figures count">{speaker.bands.length}</td>
</tr>
{#if isOpen}
  <tr class="details">
    <td colspan={hasSubs ? 7 : 6}>
      <dl aria-label="Why {name} is set so">
        {#each keys as key (key)}
          <dt class="muted">{SETTINGS[key].title}</dt>
          <dd>{speaker[key].reason}</dd>
        {/each}
        {#each speaker.dips ?? [] as { reason } (reason)}
          <dt class="muted">Dip</dt>
          <dd>{reason}</dd>
        {/each}
      </dl>
      {#if hasCrossover}
        <label class="row">
          <input
            type="checkbox"
            checked={isFullRange}
            onchange={() => fix(way, { crossoverHz: isFullRange ? USUAL_CROSSOVER_HZ : null })}
          />It plays the full range, and hands no bass to the subwoofers
        </label>
      {/if}
      <SystemBands found={speaker.bands} locked={fixed.bands ?? []} onchange={(bands) => fix(way, { bands })} />
    </td>
  </tr>
{/if}

<style>
  .speaker td {
    padding: 1px 4px;
  }
  .open {
    background: var(--accent-wash);
  }
  .setting {
    gap: 0;
  }
  .setting :global(input::placeholder) {
    color: var(--text);
    font-style: normal;
  }
  /* Figures read as a table, and turn into fields under the pointer. */
  .speaker:not(:hover, :focus-within, .open) .setting:not(.locked) > :global(:is(select, span)) {
    border-color: transparent;
    background-color: var(--panel);
  }
  .locked > :global(:is(select, span.number)) {
    border-color: var(--accent);
  }
  .full,
  .speaker .count {
    padding-right: 8px;
    text-align: right;
  }
  .speaker .count {
    padding-right: 14px;
  }
  .details > td {
    padding: 0 0 6px;
  }
  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    gap: 2px 14px;
    margin: 8px 14px 4px;
    font-size: 12px;
  }
  dd {
    margin: 0;
  }
  label {
    margin: 0 14px;
    font-size: 12px;
  }
</style>
