<script lang="ts">
  import Clipboard from '@lucide/svelte/icons/copy';
  import { fileRows, ratesOf } from '../../src/devices/profiles/wording.ts';
  import Figures from '../controls/Figures.svelte';
  import { lostFigure } from '../design/outcomes.ts';
  import { attempt, notices } from '../state/notices.svelte.ts';
  import type { ShownFile } from './outcome.ts';

  interface Props {
    file: ShownFile;
    hasFigures?: boolean;
    /** Of the design that the file holds. */
    levelLostDb?: number | null;
    oncopy: () => void;
  }

  const { file, hasFigures = true, levelLostDb, oncopy }: Props = $props();
  const figures = $derived(
    fileRows(file).flatMap((row) => (row[0] === 'Preamp' ? [row, ...lostFigure(levelLostDb)] : [row])),
  );

  /** A FIR filter has hundreds of thousands of lines, which nobody reads. */
  const MOST_SHOWN = 50_000;
  const { name, text = '', isText } = $derived(file);
  const shown = $derived(text.length > MOST_SHOWN ? `${text.slice(0, text.lastIndexOf('\n', MOST_SHOWN))}\n…` : text);

  async function copy(): Promise<void> {
    await navigator.clipboard.writeText(text);
    oncopy();
    notices.show({ tone: 'done', text: 'Copied.' });
  }
</script>

<section class="card" aria-label={name}>
  <header class="row">
    <strong class="grow ellipsis">{name}</strong>
    {#if hasFigures}<span class="hint figures">
        {ratesOf(file)
          .map((hz) => hz / 1000)
          .join(', ')} kHz
      </span>{/if}
    {#if navigator.clipboard && isText}
      <button class="quiet" aria-label="Copy the text" title="Copy the text" onclick={() => attempt(copy)}>
        <Clipboard size={14} />
      </button>
    {/if}
  </header>
  {#if text}
    <textarea readonly aria-label="The file's text" class:long={!text.trimEnd().includes('\n')} value={shown}
    ></textarea>
  {:else if 'contents' in file && file.contents.length > 1}
    <p class="hint">In the zip file: {file.contents.join(', ')}</p>
  {/if}
  {#if hasFigures}<footer><Figures {figures} /></footer>{/if}
</section>

<style>
  section {
    display: flex;
    flex: 1;
    flex-direction: column;
    overflow: hidden;
  }
  header {
    min-height: 42px;
    padding: 0 10px 0 18px;
    border-bottom: 1px solid var(--line);
  }
  strong {
    font-weight: 600;
  }
  textarea {
    flex: 1;
    padding: 14px 18px;
    border: 0;
    background: none;
    color: inherit;
    font:
      12.5px/1.6 ui-monospace,
      Menlo,
      Consolas,
      monospace;
    white-space: pre;
    resize: none;
    outline-offset: -2px;
  }
  p {
    padding: 10px 18px;
  }
  header + footer {
    border-top: 0;
  }
  .long {
    white-space: pre-wrap;
  }
  footer {
    padding: 8px 18px;
    border-top: 1px solid var(--line);
  }
</style>
