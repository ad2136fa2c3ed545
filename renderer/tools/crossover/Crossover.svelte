<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { resultOrRefusal } from '../../../src/analyze/requirements.ts';
  import { EvenroomError } from '../../../src/errors.ts';
  import { builtInDevice } from '../../../src/devices/profiles/index.ts';
  import { exportDesign } from '../../../src/devices/export.ts';
  import { ROLES, UNUSED, type Task } from '../../../src/project/crossover.ts';
  import { Answer } from '../../analyze/answer.svelte.ts';
  import Callout from '../../controls/Callout.svelte';
  import ChannelSelect from '../../controls/ChannelSelect.svelte';
  import Choice from '../../controls/Choice.svelte';
  import { SAMPLE_RATES } from '../../controls/choices.ts';
  import Field from '../../controls/Field.svelte';
  import Fold from '../../controls/Fold.svelte';
  import OptionalField from '../../controls/OptionalField.svelte';
  import Select from '../../controls/Select.svelte';
  import ByHand from '../../export/ByHand.svelte';
  import { cautionsOf, saveLabel } from '../../export/outcome.ts';
  import GraphPlot from '../../plot/GraphPlot.svelte';
  import Empty from '../../shell/Empty.svelte';
  import { showGrouping } from '../../shell/grouping.ts';
  import Offsets from '../../shell/Offsets.svelte';
  import { saveFile } from '../../state/files.ts';
  import { FORMAT_CHOICES } from '../format-id.ts';
  import ToolLayout from '../ToolLayout.svelte';
  import { choices } from './choices.svelte.ts';
  import FixedSettings from './FixedSettings.svelte';
  import Outputs from './Outputs.svelte';

  const TASKS: [Task, string][] = [
    ['subwoofer', 'Subwoofer'],
    ['drivers', 'Drivers'],
    ['channels', 'Channels'],
  ];
  const GUIDES: Record<Task, string> = {
    subwoofer:
      'Measure the subwoofer and each main loudspeaker alone, without a crossover, at the same seats and with one timing reference.',
    drivers:
      'Measure each driver alone from one place, with one timing reference. Without one, also measure two drivers playing together.',
    channels: 'Measure each loudspeaker alone at the main seat, with one timing reference.',
  };

  const device = $derived(builtInDevice(choices.formatId));
  const rateHz = $derived(device.sampleRateHz ?? choices.sampleRateHz);
  const crossover = new Answer('crossover', () => choices.crossoverOptions(rateHz));
  const alignment = new Answer('align', () => choices.alignOptions(rateHz));
  const { result, refusal, refusalCode, isBusy } = $derived(choices.task === 'channels' ? alignment : crossover);
  const { pairing } = $derived(choices);
  const reasons = $derived([
    ...(crossover.result?.together?.matches ? [crossover.result.together.explanation] : []),
    ...(crossover.result?.crossovers ?? alignment.result?.arrivals ?? []).map(({ reason }) => reason),
  ]);

  const output = $derived.by(() => {
    if (!result) return undefined;
    const { sampleRateHz, preampDb, filters, channels, simulated } = result;
    const name = choices.task === 'channels' ? 'Channel alignment' : 'Crossover';
    return resultOrRefusal(() => exportDesign({ name, sampleRateHz, preampDb, filters, channels, simulated }, device));
  });
  const exported = $derived(output instanceof EvenroomError ? undefined : output);
  const warnings = $derived([...new Set([...(result?.warnings ?? []), ...cautionsOf(exported)])]);
</script>

<ToolLayout>
  {#if result}
    <GraphPlot graph={result.graph!} busy={isBusy} />
    <Outputs channels={result.channels!} names={choices.parts.map(({ name }) => name)} {reasons} />
    <ByHand settings={exported?.byHand} />
    {#if warnings.length > 0}
      <Callout tone="warning">
        {#each warnings as warning (warning)}<p>{warning}</p>{/each}
      </Callout>
    {/if}
  {:else if isBusy}
    <div class="card grow"></div>
  {:else if choices.hasEnoughParts && pairing.doubt}
    <Empty title="Which measurements share a seat?">
      <p role="alert">{pairing.doubt}</p>
      <button onclick={showGrouping}>Name the seats…</button>
    </Empty>
  {:else if refusalCode === 'no-time-base'}
    <Empty title="When does each arrive?">
      <p role="alert">{refusal}</p>
      <Offsets {pairing} />
    </Empty>
  {:else if refusal}
    <Empty title="These cannot be aligned"><p role="alert">{refusal}</p></Empty>
  {:else}
    <Empty title="Say which measurement is what">
      <p>{GUIDES[choices.task]} Then give each its part in the settings.</p>
    </Empty>
  {/if}

  {#snippet settings()}
    <section class="stack">
      <h2>What to align</h2>
      <Choice label="What to align" options={TASKS} bind:value={choices.task} />
      {#each choices.loudspeakers as loudspeaker (loudspeaker.name)}
        <Field label={loudspeaker.name}>
          <Select
            label="The part of {loudspeaker.name}"
            value={choices.roleOf(loudspeaker)}
            options={[UNUSED, ...ROLES[choices.task]].map((role) => [role, role || 'Not used'] as const)}
            onchange={(role) => (choices.roles[choices.task][loudspeaker.name] = role)}
          />
        </Field>
      {:else}
        <p class="hint">No measurement is ticked.</p>
      {/each}
      {#if choices.task === 'drivers'}
        <OptionalField label="Window" unit="ms" range={[1, 500]} decimals={1} bind:value={choices.afterMs} />
        <p class="hint">A window after the peak leaves the room out of impulse responses. Left empty, there is none.</p>
      {/if}
    </section>
    {#if choices.task !== 'channels' && choices.hasEnoughParts}
      <section class="stack">
        <h2>Outputs</h2>
        {#each choices.parts.filter((part) => !choices.isPair(part)) as part (part.name)}
          <Field label={part.name}>
            <ChannelSelect
              label="The output of {part.name}"
              value={choices.outputOf(part)}
              onchange={(output) => (choices.outputs[part.name] = output)}
            />
          </Field>
        {/each}
      </section>
    {/if}
    {#if refusalCode !== 'no-time-base' && pairing.measurements.flat().some(({ offsetMs }) => offsetMs !== undefined)}
      <Fold title="Offsets"><Offsets {pairing} /></Fold>
    {/if}
    {#each { length: choices.crossoverCount }, k (k)}
      <FixedSettings
        title={choices.crossoverCount === 1 ? 'Crossover' : k === 0 ? 'Lower crossover' : 'Upper crossover'}
        chosen={crossover.result?.crossovers[k]}
        bind:fixed={choices.fixed[choices.task][k]!}
      />
    {/each}
    <section class="stack">
      <h2>Save for</h2>
      <Select
        label="The format to save in"
        value={choices.formatId}
        options={FORMAT_CHOICES}
        onchange={(id) => (choices.formatId = id)}
      />
      {#if device.sampleRateHz === undefined}
        <Field label="Sample rate">
          <Select
            label="Sample rate"
            value={rateHz}
            options={SAMPLE_RATES}
            onchange={(hz) => (choices.sampleRateHz = hz)}
          />
        </Field>
      {/if}
      {#if choices.task !== 'channels'}
        <p class="hint">The preset filters each output and routes nothing. Feed all of them the same signal.</p>
      {/if}
    </section>
  {/snippet}

  {#snippet next()}
    {#if output instanceof EvenroomError}<Callout tone="error">{output.message}</Callout>{/if}
    {#each exported?.files ?? [] as file (file.name)}
      <button class="primary" disabled={isBusy} onclick={() => saveFile(file.name, file.bytes.slice())}>
        <Download size={16} />{saveLabel('preset', file)}
      </button>
    {:else}
      <button class="primary" disabled><Download size={16} />Save the preset</button>
    {/each}
  {/snippet}
</ToolLayout>
