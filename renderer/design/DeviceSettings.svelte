<script lang="ts">
  import { messageOf } from '../../src/errors.ts';
  import type { Device } from '../../src/filters/device.ts';
  import { ownQNotice } from '../../src/devices/profiles/wording.ts';
  import { withinLimits } from '../../src/devices/write/limits.ts';
  import Callout from '../controls/Callout.svelte';
  import { current } from './current.svelte.ts';
  import DeviceSelect from './DeviceSelect.svelte';
  import { designFor, deviceOf, isForAnother } from './devices.ts';
  import { designJob } from './editing.ts';

  const { device }: { device: Device | undefined } = $props();

  /** What an edit by hand has put beyond the device. Sliders hold anything, and take too long to fit under a drag. */
  const excess = $derived.by(() => {
    if (!device || device.graphic || !current.preset || designJob.progress) return undefined;
    try {
      return void withinLimits(current.preset, device);
    } catch (error) {
      return messageOf(error);
    }
  });
</script>

<section class="stack">
  <h2>Device or program</h2>
  <DeviceSelect onchange={designFor} />
  {#if current.design && isForAnother(current.design)}
    <Callout tone="warning">
      <p>This design keeps to {device ? `the limits of ${device.label}` : "no device's limits"}.</p>
      <button onclick={() => designFor(deviceOf(current.design))}>Design again for this device</button>
    </Callout>
  {/if}
  {#each ownQNotice(device) as notice (notice)}<p class="hint">{notice}</p>{/each}
  {#if excess}<Callout tone="warning">{excess}</Callout>{/if}
</section>
