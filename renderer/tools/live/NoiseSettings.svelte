<script lang="ts">
  import { fileNameOf } from '../../../src/project/schema.ts';
  import Field from '../../controls/Field.svelte';
  import NumberField from '../../controls/NumberField.svelte';
  import Select from '../../controls/Select.svelte';
  import { setup } from '../../measure/setup.svelte.ts';
  import SoundCard from '../../measure/SoundCard.svelte';
  import { project } from '../../state/project.svelte.ts';
  import { noise } from './live.svelte.ts';

  const { disabled }: { disabled: boolean } = $props();

  const { calibration } = $derived(project.document);
</script>

<fieldset class="stack" {disabled}>
  <h2>Pink noise</h2>
  <Field label="Loudspeaker">
    <Select
      label="Loudspeaker to play on"
      value={noise.channel}
      options={setup.channelNames.map((name, index) => [index + 1, name] as const)}
      onchange={(channel) => (noise.channel = channel)}
    />
  </Field>
  <Field label="Peak level">
    <NumberField
      label="Noise level"
      unit="dBFS"
      min={-80}
      max={0}
      value={noise.levelDbfs}
      onchange={(levelDbfs) => (noise.levelDbfs = levelDbfs)}
    />
  </Field>
</fieldset>

<SoundCard {disabled}>
  {#if !setup.isSimulated}
    <Field label="Calibration"><span class="ellipsis">{calibration ? fileNameOf(calibration) : 'None'}</span></Field>
  {/if}
</SoundCard>
