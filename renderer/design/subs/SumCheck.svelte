<script lang="ts">
  import type { ProjectSubs } from '../../../src/project/subs.ts';
  import Callout from '../../controls/Callout.svelte';
  import Field from '../../controls/Field.svelte';
  import Fold from '../../controls/Fold.svelte';
  import Select from '../../controls/Select.svelte';
  import Offsets from '../../shell/Offsets.svelte';
  import { project } from '../../state/project.svelte.ts';
  import { changeSubs, currentSubs } from './design.svelte.ts';

  const { settings }: { settings: ProjectSubs } = $props();
  const { together } = $derived(settings);

  const others = $derived(
    project.document.measurements.filter(({ id }) => !currentSubs.measurements.flat().some((one) => one.id === id)),
  );
  const check = $derived(currentSubs.result?.sumCheck);
</script>

<Fold title="Check the sum first">
  <p class="hint">
    Measure all subwoofers at once at one seat, without any settings, and pick that here. It shows whether the single
    measurements share their timing. Two subwoofers without a timing reference need one at every seat: pick any of
    those.
  </p>
  <Field label="All at once">
    <Select
      label="The measurement of all at once"
      value={others.find(({ id }) => id === together?.measurement)?.id ?? ''}
      options={[
        ['', 'None'],
        ...others.map(
          ({ id, name, loudspeaker }) => [id, name === loudspeaker ? name : `${loudspeaker}, ${name}`] as const,
        ),
      ]}
      onchange={(measurement) =>
        changeSubs({ together: measurement ? { measurement, seat: together?.seat ?? 1 } : undefined })}
    />
  </Field>
  {#if together && currentSubs.request?.togetherSeat !== undefined}
    <Field label="At">
      <Select
        label="Its seat"
        value={together.seat}
        options={currentSubs.seatNames.map((name, k) => [k + 1, name] as const)}
        onchange={(seat) => changeSubs({ together: { ...together, seat } })}
      />
    </Field>
  {/if}
  {#if check}<Callout tone="done">{check.explanation}</Callout>{/if}
</Fold>
{#if currentSubs.measurements.flat().some(({ offsetMs }) => offsetMs !== undefined)}
  <Fold title="Offsets"><Offsets pairing={currentSubs.pairing} /></Fold>
{/if}
