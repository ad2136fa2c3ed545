<script lang="ts">
  import type { Device } from '../../src/filters/device.ts';
  import { CONFIRMATION_LABELS } from '../../src/devices/profiles/wording.ts';

  const { device }: { device: Pick<Device, 'label' | 'instructions' | 'confirmation' | 'evidence'> } = $props();
</script>

<section class="card how stack">
  <div class="row wrap">
    <h3 class="grow">How to load it: {device.label}</h3>
    <span class="badge {device.confirmation}">{CONFIRMATION_LABELS[device.confirmation]}</span>
  </div>
  <ol class="stack">
    {#each device.instructions as step, index (index)}<li>{step}</li>{/each}
  </ol>
  <p class="hint">{device.evidence}</p>
</section>

<style>
  .how {
    padding: 16px 18px;
  }
  h3 {
    font-size: 15px;
    font-weight: 600;
    overflow-wrap: anywhere;
  }
  .badge.run {
    color: var(--accent);
  }
  .badge.read,
  .badge.own {
    color: var(--muted);
  }
  ol {
    gap: 3px;
    padding-left: 18px;
  }
</style>
