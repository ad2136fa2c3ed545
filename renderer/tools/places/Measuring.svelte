<!-- What to do next, and the places so far. -->
<script lang="ts">
  import Download from '@lucide/svelte/icons/download';
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import Plus from '@lucide/svelte/icons/plus';
  import { MOST_PLACES } from '../../../src/design/places/options.ts';
  import { SIMULATED_PLACES } from '../../../src/measure/simulated/places.ts';
  import { loudspeakerOf } from '../../../src/project/loudspeakers.ts';
  import Callout from '../../controls/Callout.svelte';
  import Warnings from '../../controls/Warnings.svelte';
  import { POSITIONS } from '../../measure/positions.ts';
  import { run } from '../../measure/run.svelte.ts';
  import { setup } from '../../measure/setup.svelte.ts';
  import { saveSweep } from '../../measure/sound.ts';
  import { chooseFiles } from '../../state/files.ts';
  import { attempt } from '../../state/notices.svelte.ts';
  import PlaceGrid from './PlaceGrid.svelte';
  import { places } from './places.svelte.ts';
  import { walk } from './walk.svelte.ts';

  const { loudspeakers: listed, measurements } = $derived(places.candidates);
  const next = $derived(walk.playing ?? walk.missing[0]);
  const offered = $derived(
    SIMULATED_PLACES.map(({ name }) => name).filter((name) => listed.every((one) => one.name !== name)),
  );
  const doubts = $derived(
    measurements
      .filter(({ included }) => included)
      .flatMap(({ loudspeakerId, name, capture }) =>
        (capture?.warnings ?? []).map(
          (text) => `${loudspeakerOf(places.candidates, loudspeakerId).name}, ${name}: ${text}`,
        ),
      ),
  );
  const lacksReference = $derived(
    next && !setup.isSimulated && setup.timing === 'none' && places.settings.mostSubs > 1,
  );
  let typed = $state('');

  function add(event: SubmitEvent): void {
    event.preventDefault();
    places.addPlaces([typed.trim() || `Place ${listed.length + 1}`]);
    typed = '';
  }
</script>

<section class="card stack" aria-label="The places">
  <div class="stack words" aria-live="polite">
    {#if walk.playing}
      <h3>Measuring {walk.playing.place.name}, position {walk.playing.position}</h3>
      <p class="muted">
        {#if setup.isListening}Play the sweep file now.
        {:else if setup.isSimulated}Nothing is played aloud.
        {:else}Keep still and quiet until the last chirp.{/if}
      </p>
    {:else if next && !setup.isSimulated}
      <h3>Put the subwoofer at "{next.place.name}", and the microphone at position {next.position}</h3>
      <p class="muted">
        That is {POSITIONS[next.position - 1]!.where}. Mark each position, so that the microphone finds it again for
        every place. Turn the subwoofer's EQ off, start at a quiet volume, and touch no level control in between.
        {#if setup.timing === 'acoustic'}{setup.channelNames[setup.referenceChannel - 1]} plays a short chirp before each
          sweep, so leave it where it is.{/if}
      </p>
    {:else if places.ranked.length > 1 && !next}
      <h3>{places.ranked.length} places are ready to be ranked</h3>
      <p class="muted">They stay out of the project's loudspeakers and designs until you choose some.</p>
    {:else}
      <h3>Where should the subwoofers stand?</h3>
      <p class="muted">
        Moving a subwoofer often does more than any filter. Measure one at each place where it could stand, and Evenroom
        works out what one, two or three would give after optimisation.
        {#if setup.isSimulated}The simulated room carries it to its corners and to the middle of its walls.
        {:else}Name the places, or open files with names such as "corner seat 2".{/if}
      </p>
    {/if}
  </div>
  {#if listed.length > 0}<PlaceGrid />{/if}
  <fieldset class="row wrap" disabled={walk.playing !== undefined}>
    {#if !setup.isSimulated}
      <form class="row" onsubmit={add}>
        <input type="text" maxlength="100" aria-label="A new place" placeholder="Beside the sofa" bind:value={typed} />
        <button disabled={listed.length >= MOST_PLACES}><Plus size={14} />Add the place</button>
      </form>
    {:else if offered.length > 0}
      <button onclick={() => places.addPlaces(offered)}><Plus size={14} />Add the simulated places</button>
    {/if}
    <button onclick={() => attempt(async () => places.open(await chooseFiles({ multiple: true })))}>
      <FolderOpen size={14} />Open measurements…
    </button>
    {#if setup.isListening && walk.channel}
      <button onclick={() => attempt(() => saveSweep(walk.channel!))}><Download size={14} />The sweep file</button>
    {/if}
  </fieldset>
  {#if walk.failure}<Callout tone="error">{walk.failure}</Callout>{/if}
  {#if run.held}
    <Callout tone="error">
      {run.held.message} The take is kept in this window, and is saved as soon as it can be.
    </Callout>
  {/if}
  <Warnings
    texts={[
      next && walk.obstacle,
      lacksReference && 'Without a timing reference only single places can be ranked. Choose one in the settings.',
      places.ranked.length > 1 && (places.pairing.doubt ?? (next ? undefined : places.gaps)),
      ...doubts,
    ].filter((text) => typeof text === 'string')}
  />
</section>

<style>
  section {
    flex: 1 0 auto;
    gap: 14px;
    padding: 20px 24px;
  }
  .words {
    gap: 4px;
    max-width: 680px;
    min-height: 72px;
  }
  h3 {
    font-size: 17px;
    font-weight: 600;
  }
  form button {
    flex: none;
  }
</style>
