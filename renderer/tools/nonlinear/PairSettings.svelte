<script lang="ts">
  import X from '@lucide/svelte/icons/x';
  import { fileNameOf } from '../../../src/project/schema.ts';
  import Choice from '../../controls/Choice.svelte';
  import Field from '../../controls/Field.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Select from '../../controls/Select.svelte';
  import { setup } from '../../measure/setup.svelte.ts';
  import SoundCard from '../../measure/SoundCard.svelte';
  import { chooseFiles } from '../../state/files.ts';
  import { attempt } from '../../state/notices.svelte.ts';
  import { storeFile } from '../../state/project.svelte.ts';
  import { nonlinear, type Role } from './nonlinear.svelte.ts';

  const { settings, files, channels } = $derived(nonlinear);
  const disabled = $derived(nonlinear.job.progress !== undefined);
  const isOneFile = $derived(!(files.stimulus && files.response));

  async function choose(role: Role): Promise<void> {
    const [file] = await chooseFiles({ accept: '.wav' });
    if (file) [files[role], nonlinear.problem] = [await storeFile(file), undefined];
  }
</script>

{#snippet fileFields(role: Role, title: string, automatic: number)}
  <Field label={title}>
    {#if files[role]}
      <span class="grow ellipsis" title={fileNameOf(files[role])}>{fileNameOf(files[role])}</span>
      <button class="quiet" aria-label="Remove the {role}" onclick={() => (files[role] = undefined)}>
        <X size={14} />
      </button>
    {:else}
      <button class="grow" aria-label="Choose the {role}" onclick={() => attempt(() => choose(role))}>Choose…</button>
    {/if}
  </Field>
  <Field label="Its channel">
    <NumberField
      label="The {role}'s channel"
      value={channels[role]}
      {automatic}
      min={1}
      max={64}
      onchange={(channel) => (channels[role] = Math.round(channel))}
      onclear={() => (channels[role] = undefined)}
    />
  </Field>
{/snippet}

<fieldset class="stack" {disabled}>
  <Choice
    label="Where the sound comes from"
    bind:value={nonlinear.from}
    options={[
      ['sound', 'Play now'],
      ['files', 'Recorded pair'],
    ]}
  />
  {#if nonlinear.from === 'files'}
    {@render fileFields('stimulus', 'Stimulus', 1)}
    {@render fileFields('response', 'Response', isOneFile && (channels.stimulus ?? 1) === 1 ? 2 : 1)}
    <p class="hint">
      Two WAV files, or one with both as channels. Their rates, clocks and starting times may differ. Silence before the
      stimulus shows the noise floor.
    </p>
  {:else}
    <Field label="Loudspeaker">
      <Select
        label="Loudspeaker to play on"
        value={nonlinear.channel}
        options={setup.channelNames.map((name, index) => [index + 1, name] as const)}
        onchange={(channel) => (settings.channel = channel)}
      />
    </Field>
    <Field label="Stimulus">
      <Select
        label="Stimulus"
        value={settings.kind}
        options={[
          ['noise', 'Pink noise'],
          ['multitone', 'Multitone'],
        ]}
        onchange={(kind) => (settings.kind = kind)}
      />
    </Field>
    <Field label="Peak level">
      <NumberField
        label="Peak level"
        unit="dBFS"
        min={-80}
        max={0}
        value={nonlinear.levelDbfs}
        onchange={(levelDbfs) => (nonlinear.levelDbfs = levelDbfs)}
      />
    </Field>
    <Field label="From">
      <NumberField
        label="Lowest frequency"
        unit="Hz"
        min={10}
        max={settings.rangeHz[1] / 2}
        step={5}
        value={settings.rangeHz[0]}
        onchange={(hz) => (settings.rangeHz[0] = hz)}
      />
    </Field>
    <Field label="To">
      <NumberField
        label="Highest frequency"
        unit="Hz"
        min={Math.max(80, 2 * settings.rangeHz[0])}
        max={6000}
        step={10}
        value={settings.rangeHz[1]}
        onchange={(hz) => (settings.rangeHz[1] = hz)}
      />
    </Field>
    <Field label="Length">
      <NumberField
        label="Length"
        unit="s"
        min={4}
        max={30}
        value={settings.seconds}
        onchange={(seconds) => (settings.seconds = seconds)}
      />
    </Field>
    <p class="hint">Keep to the range that the driver is made for: bass can destroy a tweeter.</p>
  {/if}
</fieldset>
{#if nonlinear.from === 'sound'}<SoundCard {disabled} />{/if}
