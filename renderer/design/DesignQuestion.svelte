<script lang="ts">
  import type { Question } from '../../src/design/questions.ts';
  import type { TargetSettings } from '../../src/design/target.ts';
  import Callout from '../controls/Callout.svelte';
  import NumberField from '../controls/NumberField.svelte';
  import { attempt } from '../state/notices.svelte.ts';
  import { current } from './current.svelte.ts';
  import { changeSettings, replaceTarget } from './editing.ts';
  import { openedTarget } from './listed-targets.ts';

  const { question }: { question: Question } = $props();
  const highHz = $derived(current.task!.spec.rangeHz[1]);

  /** Drawn points stay, but a curve that was made for another kind of measurement does not. */
  const aimAt = (shape: TargetSettings['shape']): void =>
    replaceTarget(question.asksFor === 'target' ? { ...current.settings!.target, shape } : { shape });
  const confirm = (): void => changeSettings(({ target }) => (target.confirmed = true));

  async function openTarget(): Promise<void> {
    const opened = await openedTarget();
    if (opened) replaceTarget(...opened);
  }
</script>

<Callout tone="warning">
  <div class="stack">
    <p>{question.text}</p>
    {#if question.asksFor === 'target'}
      <div class="row wrap">
        <button class="primary" onclick={() => aimAt('over-ear')}>It is an over-ear or on-ear</button>
        <button class="primary" onclick={() => aimAt('in-ear')}>It is an in-ear</button>
        <button onclick={() => attempt(openTarget)}>Open the target made for the rig…</button>
        <button onclick={() => aimAt('room')}>It is a loudspeaker</button>
      </div>
    {:else if question.asksFor === 'compensation'}
      <div class="row wrap">
        <button class="primary" onclick={() => aimAt('compensated')}>It is compensated</button>
        <button onclick={confirm}>It is raw, and that dull</button>
        <button onclick={() => aimAt('room')}>It is a loudspeaker</button>
      </div>
    {:else if question.asksFor === 'headphone'}
      <div class="row wrap">
        <button class="primary" onclick={() => aimAt('room')}>It is a loudspeaker</button>
        <button onclick={confirm}>It is a headphone</button>
      </div>
    {:else if question.asksFor === 'range'}
      <div class="row wrap">
        <p>Check the file, or measure again. If it is right, correct it only above</p>
        <div class="lowest">
          <NumberField
            label="The lowest frequency to correct"
            unit="Hz"
            min={10}
            max={Math.floor(highHz / 1.2)}
            value={undefined}
            onchange={(lowHz) => changeSettings((settings) => (settings.rangeHz = [lowHz, highHz]))}
          />
        </div>
      </div>
    {/if}
  </div>
</Callout>

<style>
  .lowest {
    display: flex;
    width: 100px;
  }
</style>
