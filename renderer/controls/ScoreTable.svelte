<!-- A loudspeaker's preference score with its parts: one, or one before and one after a filter. -->
<script lang="ts">
  import { NO_SCORE, SCORE_IS_A_MODEL, scoreRows, type PreferenceScore } from '../../src/analyze/spin/score.ts';

  const { scores }: { scores: readonly PreferenceScore[] } = $props();
</script>

{#if scores.length > 0}
  <table class="figures" aria-label="The preference score and its parts">
    <tbody>
      {#each scoreRows(...scores) as [label, ...values] (label)}
        <tr><th scope="row">{label}</th><td>{values.join(' → ').replace(/ (dB|Hz) →/, ' →')}</td></tr>
      {/each}
    </tbody>
  </table>
{/if}
<p class="hint">{scores.length > 0 ? SCORE_IS_A_MODEL : NO_SCORE}</p>

<style>
  table {
    width: 100%;
    border-collapse: collapse;
    font-size: 12px;
  }
  th,
  td {
    padding: 2px 0;
    font-weight: 400;
    text-align: left;
    vertical-align: top;
  }
  td {
    padding-left: 8px;
    text-align: right;
    white-space: nowrap;
  }
  tr:first-child > * {
    font-size: 13px;
    font-weight: 600;
  }
</style>
