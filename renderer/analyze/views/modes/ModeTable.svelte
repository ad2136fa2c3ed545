<script lang="ts">
  import type { Ringing } from '../../../../src/design/eq/ringing.ts';
  import { matchStandingWave } from '../../../../src/identify/modes/dimensions.ts';
  import type { Mode } from '../../../../src/identify/modes/index.ts';
  import type { Point } from '../../../../src/measure/modal.ts';
  import Term from '../../../controls/Term.svelte';

  interface Props {
    modes: readonly Mode[];
    ringing: Ringing;
    sizeM: Point | undefined;
    selected: number;
    onselect: (index: number) => void;
  }

  const { modes, ringing, sizeM, selected, onselect }: Props = $props();

  const seconds = (value: number | null): string => (value === null ? '?' : value.toFixed(2));
  /** Rounded up, since "± 0.00" would promise too much. */
  const margin = (value: number): string => `± ${(Math.ceil(100 * value) / 100).toFixed(2)}`;
</script>

<section class="card">
  <table class="figures" aria-label="Room modes">
    <thead>
      <tr>
        <th>Frequency (Hz)</th>
        <th>T60 (s)</th>
        <th><Term name="Stands out (dB)" meaning="Above the response an octave each way" /></th>
        {#if sizeM}<th class="words">Standing wave</th>{/if}
        <th class="words">Band</th>
        <th>Decay with it (s)</th>
      </tr>
    </thead>
    <tbody>
      {#each modes as mode, i (mode.frequencyHz)}
        {@const band = ringing.bands.find(({ modeHz }) => modeHz === mode.frequencyHz)}
        <tr class:selected={i === selected} onclick={() => onselect(i)}>
          <td>
            <button class="quiet" aria-pressed={i === selected}>{mode.frequencyHz.toFixed(2)}</button>
            <span class="muted">{margin(mode.frequencyUncertaintyHz)}</span>
          </td>
          <td>{seconds(mode.decaySeconds)} <span class="muted">{margin(mode.decayUncertaintySeconds)}</span></td>
          <td>{mode.prominenceDb.toFixed(1)}</td>
          {#if sizeM}
            <td class="words">
              {matchStandingWave(mode.frequencyHz, sizeM)?.description ?? 'none of these dimensions'}
            </td>
          {/if}
          <td class="words" class:muted={!band}>
            {band ? `${band.gainDb.toFixed(1)} dB, Q ${band.q.toFixed(1)}` : 'none'}
          </td>
          <td>{band ? `${seconds(band.decayBeforeSeconds)} → ${seconds(band.decayAfterSeconds)}` : ''}</td>
        </tr>
      {/each}
    </tbody>
  </table>
</section>

<style>
  section {
    flex: none;
    max-height: 36%;
    overflow: auto;
  }
  table {
    width: 100%;
    border-spacing: 0;
    font-size: 12px;
  }
  th,
  td {
    padding: 1px 14px;
    text-align: right;
    white-space: nowrap;
  }
  th {
    position: sticky;
    top: 0;
    padding-block: 7px;
    border-bottom: 1px solid var(--line);
    background: var(--panel);
    color: var(--muted);
    font-weight: 500;
  }
  .words {
    text-align: left;
  }
  tbody tr {
    cursor: pointer;
  }
  .selected {
    background: color-mix(in srgb, var(--accent) 12%, transparent);
  }
  td button,
  td button[aria-pressed] {
    height: 24px;
    padding: 0 2px;
    border-color: transparent;
    background: none;
    color: var(--text);
    font: inherit;
  }
</style>
