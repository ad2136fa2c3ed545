<!-- A few alternatives, side by side. -->
<script lang="ts" generics="Value extends string">
  interface Props {
    label: string;
    value: Value;
    options: readonly (readonly [value: Value, label: string])[];
  }

  let { label, value = $bindable(), options }: Props = $props();
</script>

<div class="row" role="group" aria-label={label}>
  {#each options as [option, text] (option)}
    <button class="grow" aria-pressed={option === value} onclick={() => (value = option)}>{text}</button>
  {/each}
</div>

<style>
  button {
    padding: 0 4px;
  }
</style>
