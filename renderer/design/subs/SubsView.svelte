<script lang="ts">
  import { traceColour } from '../../../src/analyze/graph.ts';
  import { bandsLevelDb } from '../../../src/filters/biquad.ts';
  import Plot from '../../plot/Plot.svelte';
  import { levelRange, type Trace } from '../../plot/trace.ts';
  import Empty from '../../shell/Empty.svelte';
  import { showGrouping } from '../../shell/grouping.ts';
  import Offsets from '../../shell/Offsets.svelte';
  import { ceilingTraces } from '../ceiling.ts';
  import { current } from '../current.svelte.ts';
  import DesignWarnings from '../DesignWarnings.svelte';
  import { designJob } from '../editing.ts';
  import Overdrive from '../Overdrive.svelte';
  import { currentSubs } from './design.svelte.ts';
  import SubsTable from './SubsTable.svelte';
  import Trade from './Trade.svelte';

  currentSubs.keepDesigned();

  const { result, problem, pairing, seatNames } = $derived(currentSubs);
  /** Each subwoofer's bands under its own ceiling, where that was measured. */
  const boosts = $derived.by((): Trace[] => {
    if (!result) return [];
    const frequencyHz = Float64Array.from(result.curves.frequencyHz);
    return (current.settings?.headroom ?? []).flatMap((headroom, k) => {
      if (!headroom) return [];
      const [name, colour] = [currentSubs.settings!.members[k]!.loudspeaker, traceColour(seatNames.length + k)];
      const values = bandsLevelDb(result.channels[k]!.filters, frequencyHz, result.sampleRateHz);
      return [
        { label: name, frequencyHz, values, colour, style: 'measured', pane: 'lower' },
        ...ceilingTraces({ headrooms: [headroom], makeUpDb: 0 }, `${name}, headroom`, colour),
      ];
    });
  });
  const traces: Trace[] = $derived.by(() => {
    if (!result) return [];
    const { frequencyHz, targetDb, beforeDb, afterDb } = result.curves;
    return [
      ...afterDb.map((values, seat): Trace => {
        return { label: seatNames[seat]!, frequencyHz, values, colour: traceColour(seat), style: 'predicted' };
      }),
      { label: 'Target', frequencyHz, values: targetDb, colour: 'text', style: 'target' },
      ...beforeDb.map((values): Trace => {
        return { label: 'Before', frequencyHz, values, colour: 'muted', style: 'measured', faint: true };
      }),
      ...boosts,
    ];
  });
</script>

{#if result}
  {@const [lowHz, highHz] = result.rangeHz}
  <DesignWarnings warnings={result.warnings} />
  <Overdrive suggested={result.suggestedHighpass} />
  {#if result.headroom?.reasons.length}<p class="muted">{result.headroom.reasons.join(' ')}</p>{/if}
  <Plot
    title="All subwoofers together, at each seat"
    note="Grey lines are the plain sum, and dashed ones the prediction"
    {traces}
    axes={{
      frequencyHz: [lowHz / 1.3, highHz * 1.3],
      level: { title: 'Level (dB)', range: levelRange(result.curves.beforeDb, 40) },
      lower: boosts.length > 0 ? { title: 'EQ (dB)', range: [-19, 13] } : undefined,
    }}
    marks={[lowHz, highHz].map((at) => ({ axis: 'x', at, colour: 'muted' }))}
    simulated={result.simulated}
  />
  <div class="below">
    <SubsTable {result} />
    <Trade {result} />
  </div>
{:else if (currentSubs.settings?.members.length ?? 0) < 2}
  <Empty title="Choose two or more subwoofers">
    <p>Measure each one alone at every seat, with a timing reference. Then pick them in the settings.</p>
  </Empty>
{:else if pairing.doubt}
  <Empty title="Which measurements share a seat?">
    <p role="alert">{pairing.doubt}</p>
    <button onclick={showGrouping}>Name the seats…</button>
  </Empty>
{:else if currentSubs.lacksTimeBase}
  <Empty title="When does each subwoofer arrive?">
    <p role="alert">{problem}</p>
    <Offsets {pairing} />
  </Empty>
{:else if problem}
  <Empty title="This cannot be designed"><p role="alert">{problem}</p></Empty>
{:else}
  <Empty title={designJob.progress ? 'Aligning the subwoofers…' : 'Not designed yet'}>
    <p>Evenroom looks for the gains, delays and filters that make the bass flat and alike at every seat.</p>
  </Empty>
{/if}

<style>
  .below {
    display: grid;
    flex: none;
    grid-template: minmax(0, 1fr) / minmax(0, 1fr) 250px;
    height: clamp(220px, 42%, 420px);
    gap: 10px;
  }
  @media (1000px <= width < 1200px) or (width < 760px) {
    .below {
      grid-template: 220px auto / minmax(0, 1fr);
      height: auto;
    }
  }
</style>
