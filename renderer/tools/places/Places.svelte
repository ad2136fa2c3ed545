<script lang="ts">
  import ArrowRight from '@lucide/svelte/icons/arrow-right';
  import Play from '@lucide/svelte/icons/play';
  import { untrack } from 'svelte';
  import type { RankedSet } from '../../../src/design/places/index.ts';
  import { placesSettingsSchema } from '../../../src/design/places/options.ts';
  import { HIGHEST_HZ } from '../../../src/design/subs/options.ts';
  import JobProgress from '../../controls/JobProgress.svelte';
  import NumberSetting from '../../controls/NumberSetting.svelte';
  import RangeField from '../../controls/RangeField.svelte';
  import SelectSetting from '../../controls/SelectSetting.svelte';
  import Tabs from '../../controls/Tabs.svelte';
  import LevelMeter from '../../measure/LevelMeter.svelte';
  import { run } from '../../measure/run.svelte.ts';
  import { setup } from '../../measure/setup.svelte.ts';
  import SoundCard from '../../measure/SoundCard.svelte';
  import SweepSettings from '../../measure/SweepSettings.svelte';
  import { takeDrops } from '../../state/drop.svelte.ts';
  import { attempt } from '../../state/notices.svelte.ts';
  import ToolLayout from '../ToolLayout.svelte';
  import Measuring from './Measuring.svelte';
  import { places } from './places.svelte.ts';
  import Ranking from './Ranking.svelte';
  import { walk } from './walk.svelte.ts';

  if (!setup.devices) attempt(() => setup.findDevices());
  takeDrops({ what: 'as places of the subwoofer', takesSeveral: true, open: (...files) => places.open(files) });
  $effect(() => places.resume());

  // Places can be added up only with a timing reference, so a first take gets one unless the user then says otherwise.
  const isBeginning = $derived(walk.missing.length > 0 && places.candidates.measurements.length === 0);
  $effect(() => {
    if (isBeginning && setup.input && !setup.isSimulated && untrack(() => setup.timing) === 'none')
      setup.timing = 'acoustic';
  });

  const { shape } = placesSettingsSchema;
  const { design: result, isCurrent } = $derived(places);
  const showsRanking = $derived(result !== undefined && places.showsRanking);
  const isPlaying = $derived(run.job.progress !== undefined || walk.playing !== undefined);
  const usualHz = $derived(result && !places.asked!.rangeHz ? result.rangeHz : ([20, 150] as const));
  let picked: RankedSet | undefined = $state.raw();
  const chosen = $derived.by(() => {
    const sets = result?.rankings.flatMap(({ sets }) => sets) ?? [];
    return sets.find((set) => set === picked) ?? sets[0];
  });

  async function rank(): Promise<void> {
    await places.run();
    places.showsRanking = true;
  }
</script>

<ToolLayout>
  {#if result}
    <Tabs
      label="What to show"
      value={showsRanking}
      options={[
        [false, 'Places'],
        [true, 'Ranking'],
      ]}
      disabled={isPlaying}
      onchange={(shows) => (places.showsRanking = shows)}
    />
  {/if}
  {#if showsRanking}
    <Ranking result={result!} chosen={chosen!} choose={(set) => (picked = set)} />
  {:else}
    <Measuring />
  {/if}

  {#snippet settings()}
    {#if !showsRanking && !walk.isFromFiles}
      <SoundCard disabled={isPlaying}>
        <SelectSetting
          label="Subwoofer on"
          value={walk.channel ?? 0}
          options={walk.channel ? walk.outputs : [[0, 'Choose an output'], ...walk.outputs]}
          onchange={(channel) => (places.channel = channel || undefined)}
        />
        <NumberSetting
          label="Seats"
          min={1}
          max={setup.positionNames.length}
          value={walk.seatCount}
          onchange={(count) => (places.seatCount = count)}
        />
      </SoundCard>
      {#if !setup.isSimulated}<SweepSettings />{/if}
    {/if}
    <section class="stack">
      <h2>Ranking</h2>
      <NumberSetting
        label="Subwoofers"
        name="Most subwoofers"
        schema={shape.mostSubs}
        bind:value={places.settings.mostSubs}
      />
      <RangeField
        label="Range"
        unit="Hz"
        value={places.settings.rangeHz}
        automatic={usualHz}
        min={10}
        max={HIGHEST_HZ}
        onchange={(rangeHz) => (places.settings.rangeHz = rangeHz)}
      />
      <NumberSetting label="Most loss" schema={shape.maxLossDb} unit="dB" bind:value={places.settings.maxLossDb} />
      <NumberSetting
        label="Output worth"
        schema={shape.outputWorth}
        step={0.05}
        decimals={2}
        bind:value={places.settings.outputWorth}
      />
      <p class="hint">Each dB of output that is kept takes that much off the score. With 0, only evenness counts.</p>
    </section>
  {/snippet}

  {#snippet next()}
    {#if isPlaying}
      <LevelMeter peakDbfs={run.job.progress?.peakDbfs} />
      <JobProgress job={run.job} stopLabel="Stop" />
    {:else if places.job.progress}
      <JobProgress job={places.job} />
    {:else if showsRanking && isCurrent}
      <p class="hint">The measurements of {chosen!.name} become the project's, and get a design.</p>
      <button class="primary" onclick={() => attempt(() => places.adopt(chosen!.places))}>
        Design for {chosen!.places.length > 1 ? 'these places' : 'this place'}<ArrowRight size={16} />
      </button>
    {:else}
      {@const measures = !showsRanking && walk.missing.length > 0}
      {#if showsRanking}<p class="hint">The ranking is still of the earlier places and settings.</p>{/if}
      <button class:primary={!measures} disabled={!places.request} onclick={() => attempt(rank)}>
        Rank the places
      </button>
      {#if measures}
        <button
          class="primary"
          disabled={!walk.isReady}
          onclick={() => walk.measure(setup.isSimulated ? walk.missing : walk.missing.slice(0, 1))}
        >
          <Play size={15} />{setup.isSimulated ? 'Measure the places' : `Measure position ${walk.missing[0]!.position}`}
        </button>
      {/if}
    {/if}
  {/snippet}
</ToolLayout>
