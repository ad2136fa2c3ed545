<script lang="ts">
  import { clamp } from '../../src/numeric/statistics.ts';
  import { readingsOf } from '../../src/typed-number.ts';
  import { formatHz } from '../../src/wording.ts';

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

  let field: HTMLInputElement;
  /** Two readings of what was typed, between which the user has yet to choose. */
  let readings: readonly number[] = $state.raw([]);

  function read(text: string): void {
    const found = readingsOf(text, { min, max, decimals, unit });
    if (found.length > 1) readings = found;
    else commit(field, found[0] ?? NaN);
  }

  /** Under the field, and above whatever scrolls or clips around it. Without an answer the old value stays. */
  function ask(popover: HTMLElement): void {
    const { bottom, right } = field.getBoundingClientRect();
    popover.showPopover();
    const zoom = popover.currentCSSZoom || 1;
    popover.style.top = `${Math.min(bottom / zoom + 4, innerHeight / zoom - popover.offsetHeight)}px`;
    popover.style.left = `${Math.max(0, right / zoom - popover.offsetWidth)}px`;
    popover.querySelector('button')!.focus();
  }

  function answer(chosen?: number): void {
    readings = [];
    if (chosen === undefined) field.value = show(value);
    else commit(field, chosen);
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
    bind:this={field}
    type="text"
    inputmode="decimal"
    class="figures"
    class:with-unit={unit}
    aria-label={label}
    value={show(value)}
    placeholder={automatic === undefined ? (onclear ? 'auto' : '') : show(automatic)}
    title={onclear && 'Leave it empty to let Evenroom choose'}
    onchange={({ currentTarget }) =>
      onclear && currentTarget.value.trim() === '' ? onclear() : read(currentTarget.value)}
    onfocus={({ currentTarget }) => currentTarget.select()}
    {onkeydown}
  />
  {#if unit}<span class="unit" aria-hidden="true">{unit}</span>{/if}
  {#if readings.length > 0}
    <span
      class="card question"
      role="group"
      aria-label="Which did you mean?"
      popover="auto"
      ontoggle={({ newState }) => newState === 'closed' && answer()}
      {@attach ask}
    >
      <span class="row">
        Which did you mean?
        {#each readings as reading (reading)}
          <button onclick={() => (answer(reading), field.focus())}>
            {unit === 'Hz' ? formatHz(reading) : `${reading} ${unit ?? ''}`}
          </button>
        {/each}
      </span>
    </span>
  {/if}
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
  .question {
    inset: auto;
    margin: 0;
    padding: 8px 10px;
    border-color: var(--accent);
    color: var(--text);
    white-space: nowrap;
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
