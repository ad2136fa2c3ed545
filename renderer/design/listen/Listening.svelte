<!-- The design up to the step on screen, and what it is compared with. It sounds only while this is shown. -->
<script lang="ts">
  import Music from '@lucide/svelte/icons/music';
  import X from '@lucide/svelte/icons/x';
  import { onDestroy, untrack } from 'svelte';
  import type { Version } from '../../../src/analyze/blind-test.ts';
  import { runsStraight } from '../../../src/system/versions.ts';
  import { listOf } from '../../../src/wording.ts';
  import { partFor } from '../../../src/workflow/part.ts';
  import { Answer } from '../../analyze/answer.svelte.ts';
  import Choice from '../../controls/Choice.svelte';
  import Field from '../../controls/Field.svelte';
  import SelectSetting from '../../controls/SelectSetting.svelte';
  import { chooseFiles } from '../../state/files.ts';
  import { attempt } from '../../state/notices.svelte.ts';
  import { project } from '../../state/project.svelte.ts';
  import { current } from '../current.svelte.ts';
  import { reasonOf, valueOf } from '../fetched.svelte.ts';
  import { designJob } from '../running.svelte.ts';
  import BlindTest from './BlindTest.svelte';
  import { PASSAGE_SECONDS, Session } from './session.svelte.ts';
  import { pipelinesSoFar } from './so-far.ts';
  import Transport from './Transport.svelte';

  const SOUNDS = [
    ['filters', 'The filters'],
    ['seat', 'The room too'],
  ] as const;
  const RIVALS = [
    ['nothing', 'No correction'],
    ['earlier', 'The steps before'],
  ] as const;

  const session = new Session(current.settings!.sampleRateHz);
  onDestroy(() => session.close());
  let wanted = $state<(typeof SOUNDS)[number][0]>('filters');
  let rival = $state<(typeof RIVALS)[number][0]>('nothing');
  let version: Version = $state('withEq');
  let isTesting = $state(false);

  const step = $derived(current.showsResult ? current.steps.at(-1) : current.step);
  const hasEarlier = $derived(!current.showsResult && step !== current.steps[0]);
  const compared = $derived({ step: step?.id, againstEarlier: hasEarlier && rival === 'earlier' });
  const isSettled = $derived(!project.isDragging && !designJob.progress);
  const soFar = $derived(isSettled ? pipelinesSoFar(compared) : undefined);
  const pipelines = $derived(valueOf(soFar));
  /** Kept while the design changes, so that no control comes and goes. */
  let wasStraight = true;
  const isStraight = $derived((wasStraight = pipelines ? runsStraight(pipelines.pipeline) : wasStraight));
  const isAtSeat = $derived(!isStraight || (wanted === 'seat' && current.hasSeats));

  const answer = new Answer('predict', () => {
    if (!isAtSeat || !pipelines) return undefined;
    const { id } = current.design!;
    return { project: partFor(project.document, id), design: id, versions: compared };
  });
  const atSeat = $derived.by(() => {
    const found = answer.isBusy ? undefined : answer.result?.versions;
    const arrays = (lists: number[][]): Float64Array[] => lists.map((list) => Float64Array.from(list));
    return found ? { ...found, withEq: arrays(found.withEq), withoutEq: arrays(found.withoutEq) } : undefined;
  });
  const problem = $derived(reasonOf(soFar, answer.refusal, session.problem));

  // A test keeps the sound that it began with.
  $effect(() => void (isTesting || session.prepare(isAtSeat ? atSeat : pipelines)));
  $effect(() => void (isTesting || session.select(version)));
  $effect(() => void (problem && session.pause()));
  $effect(() => {
    void [isAtSeat, session.music];
    untrack(() => session.startOver());
  });

  async function choose(): Promise<void> {
    const [file] = await chooseFiles({ accept: 'audio/*' });
    if (file) await session.open(file);
  }

  const lastStart = $derived(Math.floor((session.music?.buffer.duration ?? 0) - PASSAGE_SECONDS));
  const clock = (seconds: number): string => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`;
</script>

<svelte:window onkeydowncapture={({ key }) => key === 'Escape' && session.pause()} />

<div class="row">
  <button class="grow" onclick={() => attempt(choose)}>
    <Music size={14} /><span class="ellipsis">{session.music?.name ?? 'Choose a piece of music…'}</span>
  </button>
  {#if session.music}
    <button aria-label="Back to pink noise" title="Back to pink noise" onclick={() => (session.music = undefined)}>
      <X size={14} />
    </button>
  {/if}
</div>
{#if lastStart > 0}
  <Field label="From {clock(session.fromSeconds)}">
    <input type="range" aria-label="Start of the passage" min="0" max={lastStart} bind:value={session.fromSeconds} />
  </Field>
{/if}
{#if isStraight && current.hasSeats}<SelectSetting label="Hear" bind:value={wanted} options={SOUNDS} />{/if}
{#if hasEarlier}<SelectSetting label="Against" bind:value={rival} options={RIVALS} />{/if}
<Transport {session} />
<Choice
  label="Version heard"
  bind:value={version}
  options={[
    ['withEq', 'With'],
    ['withoutEq', 'Without'],
  ]}
/>
<button disabled={!session.isReady} onclick={() => (isTesting = true)}>Blind test…</button>
{#if problem}
  <p class="hint" role="alert">{problem}</p>
{:else}
  <p class="hint">
    {session.music ? 'The passage' : 'Pink noise'} plays on the system's default output, equally loud both ways.
    {#if isAtSeat}
      {isStraight ? 'It is' : 'This design routes, so it is'} the predicted sound at the main seat: use headphones.
    {:else}
      Switch off any other EQ first.
    {/if}
    {#if session.unheard.length > 0}It does not reach {listOf(session.unheard)}.{/if}
  </p>
{/if}
{#if isTesting}<BlindTest {session} onclose={() => (session.pause(), (isTesting = false))} />{/if}

<style>
  input {
    width: 100%;
    min-width: 0;
    padding: 0;
    accent-color: var(--accent);
  }
</style>
