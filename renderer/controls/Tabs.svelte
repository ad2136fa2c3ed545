<!-- Picks what the middle of a page shows. -->
<script lang="ts" generics="Value">
  interface Props {
    label: string;
    value: Value;
    options: readonly (readonly [value: Value, label: string])[];
    disabled?: boolean;
    onchange: (value: Value) => void;
  }

  const { label, value, options, disabled, onchange }: Props = $props();
</script>

<div class="card row wrap" role="group" aria-label={label}>
  {#each options as [option, text] (option)}
    <button class="quiet" aria-pressed={option === value} {disabled} onclick={() => onchange(option)}>{text}</button>
  {/each}
</div>

<style>
  .card {
    gap: 0;
    width: fit-content;
    padding: 2px;
    border-radius: 9px;
  }
  .card button.quiet[aria-pressed] {
    padding: 0 8px;
    font-size: 12.5px;
  }
</style>
