<!-- The steps in the order in which they are designed, each with its loudspeakers and its standing. -->
<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import Check from '@lucide/svelte/icons/circle-check';
  import Dashed from '@lucide/svelte/icons/circle-dashed';
  import Loader from '@lucide/svelte/icons/loader';
  import Lock from '@lucide/svelte/icons/lock';
  import Alert from '@lucide/svelte/icons/triangle-alert';
  import type { ProjectStep } from '../../src/project/schema.ts';
  import { current } from './current.svelte.ts';
  import { KINDS } from './kinds.ts';
  import { isRunning, refusalOf } from './running.svelte.ts';

  function lookOf(step: ProjectStep, k: number): [text: string, icon: typeof Check, tone: string] {
    const isStale = current.standings[k]!.state !== 'current';
    if (isRunning(step)) return ['Designing…', Loader, 'accent'];
    if (refusalOf(step)) return ['Cannot be designed', Alert, 'danger'];
    if (!step.result) return ['Not designed', Dashed, 'muted'];
    if (!isStale && step.kind === 'support' && step.result.edits.length === 0) return ['Not used', Alert, 'warning'];
    if (step.locked) return isStale ? ['Locked, out of date', Lock, 'warning'] : ['Locked', Lock, 'muted'];
    return isStale ? ['Out of date', Alert, 'warning'] : ['Designed', Check, 'accent'];
  }
</script>

<ol aria-label="The design's steps">
  {#each current.steps as step, k (step.id)}
    {@const [text, Icon, tone] = lookOf(step, k)}
    {@const names = [...new Set(step.scope.map((way) => current.nameIn(step, way)))].join(', ')}
    <li>
      <button
        title={[names, current.standings[k]!.notice?.text].filter(Boolean).join('\n')}
        aria-current={step === current.step && !current.showsResult && 'step'}
        onclick={() => current.show(step.id)}
      >
        <span class="row">
          <strong class="grow">{KINDS[step.kind].title}</strong>
          <span class="row standing" style:color="var(--{tone})">
            {#key Icon}<Icon size={13} />{/key}{text}
          </span>
        </span>
        <span class="hint ellipsis">{names || 'No loudspeakers'}</span>
      </button>
      <ChevronRight size={14} />
    </li>
  {/each}
  <li class="last">
    <button aria-current={current.showsResult && 'step'} onclick={() => (current.wantsResult = true)}>
      <strong>Result</strong><span class="hint">All together</span>
    </button>
  </li>
</ol>

<style>
  ol {
    display: flex;
    flex: none;
    flex-wrap: wrap;
    gap: 6px 2px;
    margin: 0;
    padding: 0;
    list-style: none;
  }
  li {
    display: flex;
    flex: 1 1 210px;
    align-items: center;
    gap: 2px;
    min-width: 0;
    max-width: 300px;
    color: var(--muted);
  }
  .last {
    flex: none;
  }
  button {
    display: grid;
    flex: 1;
    grid-template-columns: minmax(0, 1fr);
    gap: 0;
    padding: 5px 10px;
    border-color: var(--line);
    background: var(--panel);
    text-align: left;
  }
  button[aria-current='step'] {
    border-color: var(--accent);
    box-shadow: inset 0 0 0 1px var(--accent);
  }
  strong {
    color: var(--text);
    font-weight: 600;
  }
  .standing {
    gap: 4px;
    font-size: 11px;
    white-space: nowrap;
  }
</style>
