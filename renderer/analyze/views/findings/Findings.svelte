<script lang="ts" module>
  import { Job } from '../../../state/job.svelte.ts';

  const reporting = new Job();
</script>

<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import { EQ_VERDICTS, type Finding } from '../../../../src/findings/finding.ts';
  import { newProject } from '../../../../src/project/schema.ts';
  import JobProgress from '../../../controls/JobProgress.svelte';
  import MeasuredPlot from '../../../plot/MeasuredPlot.svelte';
  import { api } from '../../../state/api.ts';
  import { saveFile } from '../../../state/files.ts';
  import { attempt } from '../../../state/notices.svelte.ts';
  import { project } from '../../../state/project.svelte.ts';
  import { analysis, openView } from '../../analysis.svelte.ts';
  import { Answer } from '../../answer.svelte.ts';
  import ViewLayout from '../../ViewLayout.svelte';

  const { loudspeakers, seats, headroom } = $derived(project.document);
  // Only the list goes along, so that renaming the project or editing a design starts nothing.
  const answer = new Answer('findings', () =>
    analysis.included.length > 0
      ? { project: { ...newProject('', new Date(0)), loudspeakers, seats, headroom, measurements: analysis.included } }
      : undefined,
  );

  function show({ graph: { view, measurements, rangeHz, timeMs, timeZero } }: Finding): void {
    const measurementId = analysis.included[measurements[0]!]?.id;
    openView(view === 'decay-times' ? 'reverberation' : view, { frequencyHz: rangeHz, timeMs, measurementId });
    analysis.isOverlaid = measurements.length > 1;
    if (timeZero) analysis.timeZero = timeZero;
  }

  async function saveReport(): Promise<void> {
    const name = `${project.document.name}.html`;
    const { file } = await reporting.call('Writing the report', 'report', { project: project.document, file: name });
    saveFile(name, await api.download(project.id!, file));
  }
</script>

<ViewLayout>
  <section class="card findings" aria-label="Findings" aria-busy={answer.isBusy}>
    {#if answer.result && !answer.isBusy}
      {@const { findings, notChecked } = answer.result}
      <ol>
        {#each findings as finding, index (index)}
          <li class="row">
            <span class="verdict {finding.eqHelps}">{EQ_VERDICTS[finding.eqHelps]}</span>
            <div class="grow">
              <strong>{finding.text}</strong>
              <p class="hint">{finding.advice}</p>
            </div>
            <button aria-label="Show finding {index + 1}" onclick={() => show(finding)}>Show</button>
          </li>
        {/each}
      </ol>
      {#if findings.length === 0}<p>
          Nothing stands out. An EQ can still bring the response closer to your target.
        </p>{/if}
      {#each notChecked as text, index (index)}<p class="hint">Not checked. {text}</p>{/each}
    {:else if answer.refusal && !answer.isBusy}
      <p role="alert">{answer.refusal}</p>
    {/if}
  </section>
  <MeasuredPlot />

  {#snippet settings()}
    <section class="stack">
      <h2>Findings</h2>
      <p class="hint">The worst comes first. The first ticked position of each loudspeaker counts as the main seat.</p>
      <button onclick={() => attempt(saveReport)}><Download size={14} />Save a report</button>
      <JobProgress job={reporting} />
      <p class="hint">One page with the findings, their graphs and your designs, to share or to print.</p>
    </section>
  {/snippet}
</ViewLayout>

<style>
  .findings {
    flex: 0 1 auto;
    max-height: 45%;
    overflow-y: auto;
  }
  .findings:not(:has(*)) {
    height: 45%;
  }
  .findings > p,
  li {
    padding: 9px 14px;
  }
  li {
    gap: 14px;
  }
  li + li {
    border-top: 1px solid var(--line);
  }
  strong {
    font-weight: 550;
  }
  .verdict {
    width: 100px;
    color: var(--muted);
    font-size: 11.5px;
    font-weight: 600;
  }
  .yes {
    color: var(--accent);
  }
  .no {
    color: var(--warning);
  }
</style>
