<script lang="ts">
  import { adviceInWords, type AdvisedPlace } from '../../../src/tools/room/advice.ts';
  import { formatLength } from '../../../src/tools/room/plan.ts';
  import { formatHz } from '../../../src/wording.ts';
  import Term from '../../controls/Term.svelte';
  import { room } from './room.svelte.ts';
  import { letterOf } from './things.ts';

  const { advice, nowDb }: { advice: readonly AdvisedPlace[] | null; nowDb: number } = $props();

  const { key, name, kind } = $derived(room.moved!);
  const where = $derived(kind === 'seat' ? 'at this seat' : 'over all seats');
  const range = $derived(room.trial!.rangeHz.map(formatHz).join(' to '));
</script>

<section class="card stack" aria-label="Advice">
  <p>
    <Term name="Uneven by" meaning="The standard deviation of the modelled level from {range}, {where}" />
    <strong class="figures" data-testid="Uneven by">{nowDb.toFixed(1)} dB</strong>
    <span class="muted">{where}</span>
  </p>
  <p class="hint">{adviceInWords(advice, name, room.check !== undefined)}</p>
  {#each advice ?? [] as { position, unevennessDb }, k (k)}
    <div class="row figures">
      <strong>{letterOf(k)}</strong>
      <span class="grow">
        {formatLength(position[0], room.unit)} from the front, {formatLength(position[1], room.unit)} from the left
      </span>
      <strong>{unevennessDb.toFixed(1)} dB</strong>
      <button aria-label="Try place {letterOf(k)}" onclick={() => (room.places[key] = position)}>Try</button>
    </div>
  {/each}
</section>

<style>
  section {
    gap: 4px;
    padding: 10px 14px;
  }
  .row {
    gap: 10px;
  }
</style>
