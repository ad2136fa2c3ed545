<script lang="ts">
  import { DEFAULT_MAX_BOOST_DB } from '../../../src/design/guards.ts';
  import { HIGHEST_HZ, MOST_SUBS, USUAL } from '../../../src/design/subs/options.ts';
  import type { ProjectDesign } from '../../../src/project/design.ts';
  import { SMOOTHINGS } from '../../controls/choices.ts';
  import Field from '../../controls/Field.svelte';
  import Fold from '../../controls/Fold.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import RangeField from '../../controls/RangeField.svelte';
  import Select from '../../controls/Select.svelte';
  import { current } from '../current.svelte.ts';
  import DeviceSettings from '../DeviceSettings.svelte';
  import { changeSettings } from '../editing.ts';
  import ProtectionSettings from '../ProtectionSettings.svelte';
  import { routing } from '../routing.svelte.ts';
  import TargetSettings from '../TargetSettings.svelte';
  import { changeSubs, currentSubs } from './design.svelte.ts';
  import FirInstead from './FirInstead.svelte';
  import { withMember } from './members.ts';
  import SumCheck from './SumCheck.svelte';

  const { design }: { design: ProjectDesign } = $props();
  const { settings, result } = $derived(currentSubs);
  const members = $derived(settings?.members ?? []);
  const names = $derived([
    ...new Set([...current.loudspeakers.map(({ name }) => name), ...members.map(({ loudspeaker }) => loudspeaker)]),
  ]);
  /** The range that was found when none was last given. */
  let usualHz: readonly [number, number] = $state.raw([20, 150]);
  $effect(() => {
    if (result && !settings?.rangeHz) usualHz = result.rangeHz;
  });

  const AIMS = [
    [0.3, 'A flat mean'],
    [1, 'Flat and even'],
    [4, 'Even seats'],
  ] as const;
  const LIMITS = [
    { key: 'bandsPerSub', label: 'Own bands', max: 10, unit: undefined },
    { key: 'allpassPerSub', label: 'All-passes', max: 4, unit: undefined },
    { key: 'sharedBands', label: 'Shared bands', max: 20, unit: undefined },
    { key: 'maxDelayMs', label: 'Most delay', max: 100, unit: 'ms' },
  ] as const;

  function toggle(name: string): void {
    const others = members.filter(({ loudspeaker }) => loudspeaker !== name);
    changeSubs({ members: others.length < members.length ? others : withMember(members, name) });
  }
</script>

{#if settings}
  <section class="stack">
    <h2>Subwoofers</h2>
    {#each names as name (name)}
      {@const index = members.findIndex(({ loudspeaker }) => loudspeaker === name)}
      <div class="row member">
        <label class="row grow">
          <input type="checkbox" checked={index >= 0} onchange={() => toggle(name)} />
          <span class="ellipsis">{name}</span>
        </label>
        {#if index >= 0}
          <span class="hint">output</span>
          <div class="output">
            <NumberField
              label="The output of {name}"
              value={members[index]!.isAssumed ? undefined : members[index]!.output}
              min={1}
              max={MOST_SUBS}
              onchange={(output) => routing.choose(index, String(output))}
            />
          </div>
        {/if}
      </div>
    {/each}
    <Field label="Most loss">
      <NumberField
        label="The most output to give up"
        unit="dB"
        value={settings.maxLossDb}
        min={0}
        max={30}
        decimals={1}
        onchange={(maxLossDb) => changeSubs({ maxLossDb })}
      />
    </Field>
    <Field label="Aim for">
      <Select
        label="Aim for"
        value={settings.evenness}
        options={AIMS as readonly (readonly [number, string])[]}
        onchange={(evenness) => changeSubs({ evenness })}
      />
    </Field>
  </section>
  <SumCheck {settings} />
  <DeviceSettings device={design.settings.device} />
  <TargetSettings {design} isForBass />
  <Fold title="Limits">
    <RangeField
      label="Range"
      unit="Hz"
      value={settings.rangeHz}
      automatic={usualHz}
      min={10}
      max={HIGHEST_HZ}
      onchange={(rangeHz) => changeSubs({ rangeHz })}
    />
    {#each LIMITS as { key, label, max, unit } (key)}
      <Field {label}>
        <NumberField
          {label}
          {unit}
          {max}
          min={0}
          value={settings[key]}
          automatic={design.settings.device ? undefined : USUAL[key]}
          onchange={(value) => changeSubs({ [key]: value })}
          onclear={() => changeSubs({ [key]: undefined })}
        />
      </Field>
    {/each}
    <Field label="Most boost">
      <NumberField
        label="Most boost"
        unit="dB"
        min={0}
        max={40}
        value={design.settings.maxBoostDb}
        automatic={design.settings.guards ? DEFAULT_MAX_BOOST_DB : undefined}
        onchange={(db) => changeSettings((draft) => (draft.maxBoostDb = db))}
        onclear={() => changeSettings((draft) => (draft.maxBoostDb = undefined))}
      />
    </Field>
    <ProtectionSettings />
    <Field label="Smoothing">
      <Select
        label="Smoothing"
        value={design.settings.smoothing}
        options={SMOOTHINGS}
        onchange={(smoothing) => changeSettings((draft) => (draft.smoothing = smoothing))}
      />
    </Field>
    <label class="row">
      <input
        type="checkbox"
        checked={design.settings.guards}
        onchange={() => changeSettings((draft) => (draft.guards = !draft.guards))}
      />Guards
    </label>
    <label class="row">
      <input
        type="checkbox"
        checked={design.settings.effort === 'thorough'}
        onchange={({ currentTarget }) =>
          changeSettings((draft) => (draft.effort = currentTarget.checked ? 'thorough' : 'normal'))}
      />Search longer
    </label>
  </Fold>
  <FirInstead />
{/if}

<style>
  .member {
    height: 28px;
    margin: -2px 0;
  }
  .output {
    display: flex;
    width: 40px;
  }
</style>
