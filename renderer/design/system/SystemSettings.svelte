<script lang="ts">
  import { DEFAULT_MAX_BOOST_DB } from '../../../src/design/guards.ts';
  import { systemSettingsSchema, usuallyHasLfe } from '../../../src/design/system/options.ts';
  import { countOf } from '../../../src/wording.ts';
  import Fold from '../../controls/Fold.svelte';
  import NumberSetting from '../../controls/NumberSetting.svelte';
  import RangeField from '../../controls/RangeField.svelte';
  import SelectSetting from '../../controls/SelectSetting.svelte';
  import { EFFORTS } from '../../controls/choices.ts';
  import { current } from '../current.svelte.ts';
  import { changeSettings, mostBands } from '../editing.ts';
  import { reportOf, valueOf } from '../fetched.svelte.ts';
  import ProtectionSettings from '../ProtectionSettings.svelte';
  import RateField from '../RateField.svelte';
  import TargetSettings from '../TargetSettings.svelte';
  import TrebleWindow from '../TrebleWindow.svelte';
  import { changeSystem, lockedCount, settingsNow } from './settings.ts';

  const { settings } = $derived(current.step!);
  const { clippingDb, lfe } = $derived(settingsNow());
  const result = $derived(valueOf(reportOf(current.step, 'system')));
  const members = $derived(current.loudspeakers.filter(({ id }) => current.scope.includes(id)));
  const hasSubs = $derived(members.some(({ role }) => role === 'subwoofer'));
  /** The drivers of an active loudspeaker count once. */
  const mains = $derived(
    new Set(
      members
        .filter(({ role }) => role !== 'subwoofer')
        .map(({ id, role, position }) => (role === 'driver' ? position : id)),
    ).size,
  );
  /** The range that was found when none was last given. */
  let usualHz: readonly [number, number] = $state.raw([20, 16_000]);
  $effect(() => {
    if (result && !settings.rangeHz && current.isAsSet(current.step!)) usualHz = result.rangeHz;
  });
</script>

<section class="stack" aria-label="Level">
  <h2>Level</h2>
  <NumberSetting
    label="Take back"
    name="The level to take back, at the risk of clipping"
    unit="dB"
    decimals={1}
    schema={systemSettingsSchema.shape.clippingDb}
    automatic={0}
    bind:value={() => clippingDb, (db) => changeSystem({ clippingDb: db || undefined })}
  />
  {#if result}
    <p class="hint">
      {result.levelReason}
    </p>
  {/if}
  {#if hasSubs}
    {@const hasLfe = lfe ?? result?.hasLfe ?? usuallyHasLfe(mains)}
    <label class="row">
      <input type="checkbox" checked={hasLfe} onchange={() => changeSystem({ lfe: !hasLfe })} />An LFE input, at +10 dB
    </label>
  {/if}
  {#if lockedCount() > 0}
    <button onclick={() => changeSystem({ fixed: undefined, sharedBands: undefined })}>
      Unlock {countOf(lockedCount(), 'setting')}
    </button>
  {/if}
</section>
<TargetSettings found={result?.target} />
<Fold title="Limits">
  <NumberSetting
    label="Bands"
    name="Most bands"
    value={settings.bands}
    min={1}
    max={mostBands()}
    onchange={(bands) => changeSettings((draft) => (draft.bands = bands))}
  />
  <RangeField
    label="Range"
    unit="Hz"
    value={settings.rangeHz}
    automatic={usualHz}
    min={10}
    max={24_000}
    onchange={(rangeHz) => changeSettings((draft) => (draft.rangeHz = rangeHz))}
  />
  <NumberSetting
    label="Most boost"
    unit="dB"
    min={0}
    max={40}
    optional
    automatic={DEFAULT_MAX_BOOST_DB}
    bind:value={() => settings.maxBoostDb, (db) => changeSettings((draft) => (draft.maxBoostDb = db))}
  />
  <SelectSetting
    label="Effort"
    value={settings.effort}
    options={EFFORTS}
    onchange={(effort) => changeSettings((draft) => (draft.effort = effort))}
  />
  <TrebleWindow />
  <ProtectionSettings />
  <RateField />
</Fold>
