<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { EXAMPLE_LABELS } from '../../../src/tools/canceller/examples.ts';
  import { EXAMPLE_IDS, type ExampleId } from '../../../src/tools/canceller/options.ts';
  import { writeCanceller, type CancellerFormat } from '../../../src/tools/canceller/files/index.ts';
  import JobProgress from '../../controls/JobProgress.svelte';
  import Tabs from '../../controls/Tabs.svelte';
  import GraphPlot from '../../plot/GraphPlot.svelte';
  import Empty from '../../shell/Empty.svelte';
  import { saveFile } from '../../state/files.ts';
  import { attempt } from '../../state/notices.svelte.ts';
  import ToolLayout from '../ToolLayout.svelte';
  import { canceller } from './canceller.svelte.ts';
  import FilterSettings from './FilterSettings.svelte';
  import FoundTones from './FoundTones.svelte';
  import Outcome from './Outcome.svelte';
  import PathSettings from './PathSettings.svelte';
  import ToneSettings from './ToneSettings.svelte';

  const TITLES = [
    ['response', 'Quieter and louder'],
    ['drift', 'Drift'],
    ['time', 'Trial over time'],
    ['spectrum', "Trial's spectrum"],
  ] as const;

  $effect(() => canceller.resume());
  $effect(() => void canceller.followRecording());

  const job = $derived([canceller.job, canceller.search.job].find(({ progress }) => progress));
  const { design, found, isCurrent, missing, shown } = $derived(canceller);
  const titles = $derived([...(found ? [['recording', 'Recording'] as const] : []), ...(design ? TITLES : [])]);
  const graph = $derived(design?.graphs?.find(({ id }) => id === shown)?.graph);

  function tryExample(id: ExampleId): void {
    canceller.choosePath(id);
    attempt(() => canceller.run());
  }

  function save(format: CancellerFormat): void {
    attempt(() =>
      saveFile(format === 'c' ? 'canceller.h' : 'canceller.json', writeCanceller(design!.canceller, format)),
    );
  }
</script>

<ToolLayout>
  {#if design}<Tabs label="Which graph" options={titles} value={shown} onchange={(id) => (canceller.shown = id)} />{/if}
  {#if design && graph}
    {#key shown}<GraphPlot {graph} busy={!isCurrent} />{/key}
    <Outcome {design} />
  {:else if found?.graph}
    <GraphPlot graph={found.graph} />
    <FoundTones {found} />
  {:else}
    <Empty title="Silence a steady tone">
      <p>
        A loudspeaker plays the opposite of a hum or a whine, so that the two cancel at a microphone. Give the tones,
        and the path from the loudspeaker to the microphone.
      </p>
      <p>
        Evenroom designs and simulates the filters. Running them takes a programmable DSP with a microphone input and a
        fixed latency. They do nothing for broadband noise.
      </p>
      <div class="row wrap">
        {#each EXAMPLE_IDS as id (id)}
          <button onclick={() => tryExample(id)}>Example: {EXAMPLE_LABELS[id]}</button>
        {/each}
      </div>
    </Empty>
  {/if}

  {#snippet settings()}
    <ToneSettings />
    <PathSettings />
    <FilterSettings />
  {/snippet}

  {#snippet next()}
    {#if job}
      <JobProgress {job} />
    {:else if isCurrent}
      <p class="hint">Evenroom does not run it. It needs a DSP with a sensor.</p>
      <div class="row">
        <button class="primary grow" onclick={() => save('json')}><Download size={16} />Save as JSON</button>
        <button onclick={() => save('c')}>Save as C</button>
      </div>
    {:else}
      {#if missing ?? design}<p class="hint">{missing ?? 'The graphs still show the earlier settings.'}</p>{/if}
      <button class="primary" disabled={missing !== undefined} onclick={() => attempt(() => canceller.run())}>
        Design and simulate
      </button>
    {/if}
  {/snippet}
</ToolLayout>
