<script lang="ts" generics="Value extends string | number">
  interface Props {
    label: string;
    value: Value | undefined;
    options: readonly (readonly [value: Value, label: string])[];
    onchange: (value: Value) => void;
  }

  const { label, value, options, onchange }: Props = $props();
</script>

<select
  aria-label={label}
  disabled={options.length === 0}
  bind:value={() => value, (chosen) => chosen !== undefined && onchange(chosen)}
>
  {#each options as [option, text] (option)}
    <option value={option}>{text}</option>
  {:else}
    <option value={undefined}>None yet</option>
  {/each}
</select>
