<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import X from '@lucide/svelte/icons/x';
  import { verdictTitle } from '../../src/verify/advice.ts';
  import Field from '../controls/Field.svelte';
  import Select from '../controls/Select.svelte';
  import { current } from '../design/current.svelte.ts';
  import { run } from '../measure/run.svelte.ts';
  import SoundCard from '../measure/SoundCard.svelte';
  import { timeOf, verifying, type Mishap } from './verifying.svelte.ts';

  const MISHAPS: readonly (readonly [Mishap, string])[] = [
    ['none', 'Nothing'],
    ['not-loaded', 'Preset not loaded'],
    ['applied-twice', 'Preset applied twice'],
    ['wrong-rate', 'Wrong sample rate'],
    ['q-convention', 'Q read differently'],
    ['swapped-channels', 'Channels swapped'],
    ['missing-crossover', 'Crossover missing'],
    ['wrong-balance', 'Wrong balance'],
    ['wrong-polarity', 'Wrong polarity'],
    ['missing-delay', 'Delays missing'],
    ['wrong-delay', 'Wrong delay'],
    ['moved-microphone', 'Microphone moved'],
  ];

  const isBusy = $derived(run.job.progress !== undefined);
</script>

{#if current.simulated}
  <fieldset class="stack" disabled={isBusy}>
    <h2>Simulated device</h2>
    <Field label="Goes wrong">
      <Select
        label="What goes wrong"
        value={verifying.mishap}
        options={MISHAPS.filter(([id]) => verifying.mishaps.includes(id))}
        onchange={(mishap) => (verifying.chosenMishap = mishap)}
      />
    </Field>
    <p class="hint">The simulated room loads your preset. Let it make a mistake, and see whether it is found.</p>
  </fieldset>
{:else}
  <SoundCard disabled={isBusy} />
{/if}

<fieldset class="stack" disabled={isBusy}>
  <h2>Compare with</h2>
  {#each verifying.subjects as subject (subject.loudspeaker)}
    {@const { loudspeaker, positions, before } = subject}
    <Field label={loudspeaker}>
      <Select
        label="The position of {loudspeaker} to compare with"
        value={before.id}
        options={positions.map(({ id, name }) => [id, name] as const)}
        onchange={(id) => (verifying.chosen[loudspeaker] = id)}
      />
    </Field>
  {/each}
  <p class="hint">Measured through the EQ in another program? Open that file instead.</p>
  {#each verifying.subjects as subject (subject.loudspeaker)}
    <button onclick={() => verifying.open(subject)}>
      <FolderOpen size={14} /><span class="ellipsis">Open a file for {subject.loudspeaker}</span>
    </button>
  {/each}
</fieldset>

{#if verifying.results.length > 0}
  <fieldset class="stack" disabled={isBusy}>
    <h2>Results</h2>
    <ul aria-label="Results">
      {#each verifying.results as result (result.id)}
        <li class="row">
          <button
            class="quiet grow result"
            aria-pressed={result === verifying.shown}
            onclick={() => (verifying.shownId = result.id)}
          >
            <span>{verdictTitle(result)}</span>
            <span class="hint">{result.loudspeaker} · {timeOf(result.createdAt)}</span>
          </button>
          <button class="quiet" aria-label="Remove this result" onclick={() => verifying.remove(result.id)}>
            <X size={14} />
          </button>
        </li>
      {/each}
    </ul>
  </fieldset>
{/if}

<style>
  li button.result,
  li button.result:hover:enabled {
    flex-direction: column;
    align-items: start;
    gap: 0;
    padding: 4px 8px;
    color: var(--text);
    text-align: left;
  }
  .result .hint {
    font-weight: 400;
  }
</style>
