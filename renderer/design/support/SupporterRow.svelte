<!-- One supporting loudspeaker. An empty field shows what follows from its measurements. -->
<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import { LEAST_RANGE_RATIO, SUPPORT_HZ, supportWaySchema } from '../../../src/design/support/options.ts';
  import type { SupportedInput, SupporterDesign } from '../../../src/design/support/report.ts';
  import { boundsOf } from '../../../src/setting.ts';
  import NumberField from '../../controls/NumberField.svelte';
  import { helpInWords, sharesOf, stripOf } from './help.ts';
  import { changeSupporter, settingsNow } from './settings.ts';

  interface Props {
    speaker: SupporterDesign;
    input: SupportedInput;
    frequencyHz: readonly number[];
  }

  const { speaker, input, frequencyHz }: Props = $props();

  const { way, name, off, rangeHz, limitDb } = $derived(speaker);
  const given = $derived(settingsNow().speakers?.[way] ?? {});
  const [lowHz, highHz] = $derived(given.rangeHz ?? rangeHz.value);
  /** Each end keeps its distance from the other. */
  const ends = $derived([
    { end: 'from', min: SUPPORT_HZ[0], max: Math.floor(highHz / LEAST_RANGE_RATIO) },
    { end: 'to', min: Math.ceil(lowHz * LEAST_RANGE_RATIO), max: SUPPORT_HZ[1] },
  ]);
  const isUnable = $derived(off.value && !off.fixed);
  const sharesDb = $derived(sharesOf(input, way));
  let isOpen = $state(false);
</script>

<tbody class:open={isOpen}>
  <tr>
    <td class="tick">
      <input
        type="checkbox"
        aria-label="{name} supports"
        checked={!given.off && !isUnable}
        disabled={isUnable}
        onchange={() => changeSupporter(way, { off: !given.off || undefined })}
      />
    </td>
    <th scope="row">
      <button class="quiet" aria-expanded={isOpen} onclick={() => (isOpen = !isOpen)}>
        <span class="ellipsis" title={name}>{name}</span><ChevronRight size={14} />
      </button>
    </th>
    <td>
      {#if speaker.paths === 0}
        <p class="hint ellipsis" title={speaker.reason}>{speaker.reason}</p>
      {:else}
        {@const words = helpInWords(frequencyHz, sharesDb, name, input.way === way ? 'itself' : input.name)}
        <div role="img" aria-label={words} title={words} style:background={stripOf(frequencyHz, sharesDb)}></div>
      {/if}
    </td>
    {#each ends as { end, ...bounds }, side (end)}
      <td class="field" class:given={given.rangeHz}>
        <NumberField
          label="{name} supports {end}"
          unit="Hz"
          step={5}
          {...bounds}
          value={given.rangeHz?.[side]}
          automatic={rangeHz.value[side]}
          onchange={(hz) => changeSupporter(way, { rangeHz: side === 0 ? [hz, highHz] : [lowHz, hz] })}
          onclear={() => changeSupporter(way, { rangeHz: undefined })}
        />
      </td>
    {/each}
    <td class="field" class:given={given.limitDb !== undefined}>
      <NumberField
        label="{name} limit"
        unit="dB"
        {...boundsOf(supportWaySchema.shape.limitDb)}
        value={given.limitDb}
        automatic={limitDb.value}
        onchange={(db) => changeSupporter(way, { limitDb: db })}
        onclear={() => changeSupporter(way, { limitDb: undefined })}
      />
    </td>
  </tr>
  {#if isOpen}
    <tr>
      <td colspan="6">
        <dl aria-label="Why {name} supports so">
          {#each Object.entries({ Use: speaker, Range: rangeHz, Limit: limitDb }) as [title, { reason }] (title)}
            <dt class="muted">{title}</dt>
            <dd>{reason}</dd>
          {/each}
        </dl>
      </td>
    </tr>
  {/if}
</tbody>

<style>
  tbody {
    border-top: 1px solid var(--grid-level);
  }
  .open {
    background: var(--accent-wash);
  }
  th,
  td {
    padding: 0 4px;
    text-align: left;
  }
  .tick {
    padding-left: 14px;
  }
  .tick input {
    display: block;
  }
  th button.quiet {
    max-width: 100%;
    gap: 3px;
    color: var(--text);
    vertical-align: middle;
  }
  [aria-expanded='true'] :global(svg) {
    rotate: 90deg;
  }
  div {
    height: 16px;
    border-radius: 3px;
  }
  .field :global(input::placeholder) {
    color: var(--text);
    font-style: normal;
  }
  /* Figures read as a table, and turn into fields under the pointer. */
  tbody:not(:hover, :focus-within, .open) .field:not(.given) > :global(span) {
    border-color: transparent;
    background-color: var(--panel);
  }
  .given > :global(span.number) {
    border-color: var(--accent);
  }
  dl {
    display: grid;
    grid-template-columns: auto 1fr;
    gap: 2px 14px;
    margin: 4px 10px 8px 38px;
    font-size: 12px;
  }
  dd {
    margin: 0;
  }
</style>
