<script lang="ts">
  import { clamp } from '../../src/numeric/statistics.ts';

  interface Props {
    label: string;
    value: number | undefined;
    /** Shown while the field is empty. A field that has one may be emptied, which hands it back to Evenroom. */
    automatic?: number;
    unit?: string;
    min: number;
    max: number;
    /** What an arrow key adds. */
    step?: number;
    decimals?: number;
    onchange: (value: number) => void;
    onclear?: () => void;
  }

  const { label, value, automatic, unit, min, max, step = 1, decimals = 0, onchange, onclear }: Props = $props();

  const show = (number: number | undefined): string => number?.toFixed(decimals) ?? '';
  const widthInDigits = $derived(show(value ?? automatic).length - (decimals > 0 ? 0.5 : 0));

  /** Takes a decimal comma, and "2.5k" for 2500. */
  function parse(text: string): number {
    const match = /^([+-]?\d*\.?\d+)\s*(k?)/i.exec(text.trim().replace(',', '.').replace('−', '-'));
    return match && !/\d/.test(text.trim().slice(match[0].length)) ? Number(match[1]) * (match[2] ? 1000 : 1) : NaN;
  }

  function commit(input: HTMLInputElement, typed: number): void {
    const isValid = typed >= min && typed <= max;
    input.setCustomValidity(isValid ? '' : `${label} must be a number from ${min} to ${max}.`);
    if (isValid) onchange(decimals === 0 ? Math.round(typed) : typed);
    else input.reportValidity();
    input.value = show(isValid ? typed : value);
  }

  function onkeydown(event: KeyboardEvent & { currentTarget: HTMLInputElement }): void {
    event.currentTarget.setCustomValidity('');
    const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!direction) return;
    event.preventDefault();
    const next = (value ?? automatic ?? min) + direction * step * (event.shiftKey ? 10 : 1);
    commit(event.currentTarget, clamp(Number(show(next)), min, max));
  }
</script>

<span class="number" style:--digits={widthInDigits} style:--letters={unit?.length ?? 0}>
  <input
    type="text"
    inputmode="decimal"
    class="figures"
    class:with-unit={unit}
    aria-label={label}
    value={show(value)}
    placeholder={automatic === undefined ? (onclear ? 'auto' : '') : show(automatic)}
    title={onclear && 'Leave it empty to let Evenroom choose'}
    onchange={({ currentTarget }) =>
      onclear && currentTarget.value.trim() === '' ? onclear() : commit(currentTarget, parse(currentTarget.value))}
    onfocus={({ currentTarget }) => currentTarget.select()}
    {onkeydown}
  />
  {#if unit}<span class="unit" aria-hidden="true">{unit}</span>{/if}
</span>

<style>
  .number {
    display: flex;
    flex: 1;
    align-items: center;
    min-width: 0;
    height: var(--control);
    border: 1px solid var(--line);
    border-radius: 5px;
    background: var(--raised);
  }
  /* Of two in a row, the longer number gets the more room. */
  :global(.row) > .number {
    flex-basis: calc(var(--digits) * 0.65em + var(--letters) * 6px);
  }
  .number:focus-within {
    outline: 2px solid var(--accent);
    outline-offset: -1px;
  }
  input[type='text'] {
    height: 100%;
    border: 0;
    outline: 0;
    background: none;
    text-align: right;
    text-overflow: clip;
  }
  /* Where room is short, the unit gives way and the number does not. */
  .number input.with-unit {
    flex: 1 1 0;
    padding: 0 4px 0 2px;
    min-width: min(100%, var(--digits) * 0.65em + 6px);
  }
  .unit {
    overflow: hidden;
    text-overflow: ellipsis;
    padding-right: 7px;
    color: var(--muted);
    font-size: 11px;
    white-space: nowrap;
  }
</style>
