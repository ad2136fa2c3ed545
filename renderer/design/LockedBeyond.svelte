<!-- Locked bands that a device cannot hold. Designing again would keep them, so the user must choose. -->
<script lang="ts">
  import type { Device } from '../../src/filters/device.ts';
  import { nameOf } from '../../src/devices/write/limits.ts';
  import type { EditorBand } from '../../src/project/design.ts';
  import Callout from '../controls/Callout.svelte';
  import { current } from './current.svelte.ts';
  import { designFor, holds } from './devices.ts';
  import { editDesign } from './editing.ts';

  const { device }: { device: Device | undefined } = $props();

  const isBeyond = (band: EditorBand): boolean =>
    !!band.locked &&
    !band.bypassed &&
    !holds(device!, band, device!.sampleRateHz ?? current.design!.settings.sampleRateHz);
  const beyond = $derived(
    device && current.isParametric
      ? (current.design?.channels.flatMap(({ bands }) => bands.filter(isBeyond)) ?? [])
      : [],
  );

  function bypass(): void {
    editDesign(({ channels }) =>
      channels.flatMap(({ bands }) => bands.filter(isBeyond)).forEach((band) => (band.bypassed = true)),
    );
    designFor(device!);
  }
</script>

{#if beyond.length > 0}
  <Callout tone="warning">
    <div class="row wrap">
      <p class="grow">{device!.label} cannot hold the locked {[...new Set(beyond.map(nameOf))].join(' and ')}.</p>
      <button onclick={bypass}>Bypass, and design the rest again</button>
    </div>
  </Callout>
{/if}
