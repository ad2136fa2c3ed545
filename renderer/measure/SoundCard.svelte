<!-- The devices that play and record, for a page that does not choose them. -->
<script lang="ts">
  import type { Snippet } from 'svelte';
  import type { Device } from '../../main/audio/devices.ts';
  import { OTHER_PLAYER } from '../../src/measure/listen.ts';
  import Field from '../controls/Field.svelte';
  import { setup } from './setup.svelte.ts';
  import { view } from '../state/view.svelte.ts';

  const { disabled, children }: { disabled: boolean; children?: Snippet } = $props();

  function nameOf(device: Device | undefined): string {
    if (!device) return setup.devices ? 'None found' : 'Looking…';
    return device.simulated ? 'Simulated room' : device.name;
  }
</script>

<fieldset class="stack" {disabled}>
  <h2>Sound card</h2>
  <Field label="Microphone"><span class="ellipsis">{nameOf(setup.input)}</span></Field>
  <Field label="Output"><span class="ellipsis">{setup.isListening ? OTHER_PLAYER : nameOf(setup.output)}</span></Field>
  {#if setup.missing}<p class="hint">{setup.missing}</p>{/if}
  {@render children?.()}
  <button onclick={() => view.go('Measure')}>Change in Measure</button>
</fieldset>
