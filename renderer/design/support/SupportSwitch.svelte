<script lang="ts">
  import { supportHindrance } from '../../../src/workflow/new-design.ts';
  import { current } from '../current.svelte.ts';
  import { KINDS } from '../kinds.ts';
  import { setSupport, supportStep } from './settings.ts';

  const isOn = $derived(supportStep() !== undefined);
  const hindrance = $derived(isOn ? undefined : supportHindrance(current.system, current.resolved!));
  const id = $props.id();
</script>

<section>
  <label class="row">
    <strong class="grow">{KINDS.support.title}</strong>
    <input
      type="checkbox"
      role="switch"
      aria-describedby={id}
      checked={isOn}
      disabled={hindrance !== undefined || (isOn && current.steps.length === 1)}
      onchange={() => setSupport(!isOn)}
    />
  </label>
  <p class="hint" {id}>{hindrance ?? 'All loudspeakers cancel the room’s ringing.'}</p>
</section>

<style>
  section {
    padding-block: 8px 10px;
  }
  label:has(:enabled),
  input:enabled {
    cursor: pointer;
  }
  strong {
    font-weight: 600;
  }
  input[role='switch'] {
    width: 34px;
    height: 20px;
    padding: 2px;
    border: 1px solid var(--muted);
    border-radius: 10px;
    background: var(--raised);
    color: var(--muted);
    appearance: none;
  }
  input::before {
    display: block;
    box-sizing: border-box;
    width: 14px;
    border: 7px solid;
    border-radius: 50%;
    content: '';
    transition: translate 0.12s;
  }
  input[role='switch']:checked {
    border-color: var(--accent);
    background: var(--accent);
    color: var(--on-accent);
  }
  input:checked::before {
    translate: 14px;
  }
  input:disabled {
    opacity: 0.45;
  }
</style>
