<!-- What an EQ or a FIR takes from a CTA-2034 set. Nothing shows in a project that has none. -->
<script lang="ts">
  import { anechoicShape } from '../../src/design/anechoic-options.ts';
  import { anechoicInWords, scoreChange } from '../../src/design/anechoic.ts';
  import { canTakeSpin } from '../../src/design/steps/anechoic.ts';
  import NumberSetting from '../controls/NumberSetting.svelte';
  import ScoreTable from '../controls/ScoreTable.svelte';
  import SelectSetting from '../controls/SelectSetting.svelte';
  import { current } from './current.svelte.ts';
  import { changeSettings } from './editing.ts';
  import { levelsShown } from './levels.ts';

  const { system, step, task, channel } = $derived(current);
  const sets = $derived(system.spins ?? []);
  const given = $derived(current.settings?.anechoic);
  const anechoic = $derived(task?.anechoic);
  const change = $derived(anechoic && scoreChange(anechoic, channel, levelsShown(task!)[channel]!.filterDb));

  const setTransition = (hz?: number): void => changeSettings((settings) => (settings.transitionHz = hz));
</script>

{#if sets.length > 0 && canTakeSpin(system, step!) && !task?.isHeadphone}
  <section class="stack">
    <h2>Loudspeaker</h2>
    {#if !given?.isAlone}
      <SelectSetting
        label="CTA-2034 set"
        value={given ? step!.spinId : ''}
        options={[['', 'None'], ...sets.map(({ id, name }) => [id, name] as const)]}
        onchange={(id) => changeSettings((_, draft) => (draft.spinId = id || undefined))}
      />
      {#if given}
        <NumberSetting
          label="Transition"
          unit="Hz"
          schema={anechoicShape.transitionHz}
          step={10}
          value={step!.settings.transitionHz}
          automatic={anechoic?.room?.estimatedHz}
          onchange={setTransition}
          onclear={() => setTransition()}
        />
      {/if}
    {/if}
    {#if anechoic}
      <p class="hint">{anechoicInWords(anechoic.room?.transitionHz)}</p>
      <ScoreTable scores={change ? [change.before, change.after] : []} />
    {:else if !given}
      <p class="hint">With the set of this loudspeaker, the room is corrected only in the bass.</p>
    {/if}
  </section>
{/if}
