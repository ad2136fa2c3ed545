<!-- Nothing in the page depends on which version A, B or X is, until the last trial is answered. -->
<script lang="ts">
  import { onMount } from 'svelte';
  import { drawBlindTrials, judgeBlindTest, type BlindAnswer } from '../../../src/analyze/blind-test.ts';
  import Dialog from '../../controls/Dialog.svelte';
  import type { Session } from './session.svelte.ts';
  import Transport from './Transport.svelte';

  const { session, onclose }: { session: Session; onclose: () => void } = $props();

  const LETTERS = ['A', 'B', 'X'] as const;
  const trials = drawBlindTrials();
  let answers: readonly BlindAnswer[] = $state.raw([]);
  let heard: (typeof LETTERS)[number] = $state('A');
  let answer: { -readonly [Key in keyof BlindAnswer]?: BlindAnswer[Key] } = $state({});
  const outcome = $derived(answers.length === trials.length ? judgeBlindTest(trials, answers) : undefined);

  function hear(letter: typeof heard): void {
    session.select(trials[answers.length]![(heard = letter)]);
  }

  function next(): void {
    [answers, answer] = [[...answers, { ...answer } as BlindAnswer], {}];
    if (outcome) session.pause();
    else hear('A');
  }

  function onkeydown(event: KeyboardEvent): void {
    if (outcome || event.altKey) return;
    // Escape is for the sound, and must not throw the answers away. Undo must not change the design under test.
    if (event.key === 'Escape' || (event.key.toLowerCase() === 'z' && (event.ctrlKey || event.metaKey))) {
      event.preventDefault();
      event.stopPropagation();
    }
    const letter = LETTERS.find((one) => one === event.key.toUpperCase());
    if (letter && !event.ctrlKey && !event.metaKey) hear(letter);
  }

  onMount(() => hear('A'));
</script>

<svelte:window onkeydowncapture={onkeydown} />

{#snippet question<Key extends keyof BlindAnswer>(key: Key, label: string, choices: readonly BlindAnswer[Key][])}
  <div class="row" role="group" aria-label={label}>
    <span class="grow">{label}</span>
    {#each choices as choice (choice)}
      <button class="choice" aria-pressed={answer[key] === choice} onclick={() => (answer[key] = choice)}>
        {choice === 'neither' ? 'Neither' : choice}
      </button>
    {/each}
  </div>
{/snippet}

<Dialog title="Blind test" {onclose}>
  {#if outcome}
    <div class="stack outcome" role="status">
      {#each Object.values(outcome.words) as { verdict, reason } (verdict)}
        <div>
          <p><strong>{verdict}</strong></p>
          <p class="muted">{reason}</p>
        </div>
      {/each}
    </div>
    <div class="row end"><button class="primary" onclick={onclose} {@attach (one) => one.focus()}>Done</button></div>
  {:else}
    <p class="muted">
      One of A and B has the correction, and X is the same as one of them. They are drawn anew for each trial. The keys
      A, B and X switch too, and Escape stops the sound.
    </p>
    <Transport {session} />
    <div class="row" role="group" aria-label="Listen to">
      {#each LETTERS as letter (letter)}
        <button class="grow letter" aria-pressed={heard === letter} onclick={() => hear(letter)}>{letter}</button>
      {/each}
    </div>
    {@render question('sameAsX', 'X is the same as', ['A', 'B'])}
    {@render question('preferred', 'I prefer', ['A', 'B', 'neither'])}
    <div class="row">
      <span class="grow muted" role="status">Trial {answers.length + 1} of {trials.length}</span>
      <button onclick={onclose}>Give up</button>
      <button class="primary" disabled={!answer.sameAsX || !answer.preferred} onclick={next}>
        {answers.length + 1 < trials.length ? 'Next trial' : 'See the result'}
      </button>
    </div>
  {/if}
</Dialog>

<style>
  .letter {
    height: 52px;
    font-size: 18px;
  }
  .choice {
    min-width: 64px;
  }
  [role='group']:has(.choice) span {
    flex: 0 0 130px;
  }
  .outcome {
    gap: 12px;
  }
  strong {
    font-weight: 600;
  }
  .end {
    justify-content: flex-end;
  }
</style>
