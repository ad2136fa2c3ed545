<script lang="ts">
  import Copy from '@lucide/svelte/icons/copy-plus';
  import Trash from '@lucide/svelte/icons/trash-2';
  import type { ProjectDesign } from '../../src/project/schema.ts';
  import ChannelSelect from '../controls/ChannelSelect.svelte';
  import Field from '../controls/Field.svelte';
  import Select from '../controls/Select.svelte';
  import { project } from '../state/project.svelte.ts';
  import { current } from './current.svelte.ts';
  import {
    becomeKind,
    changeSettings,
    chooseLoudspeakers,
    duplicateDesign,
    editDesign,
    removeDesign,
    subjects,
  } from './editing.ts';
  import { DESIGN_KINDS, kindOf } from './kinds.ts';
  import { routing } from './routing.svelte.ts';

  const { design }: { design: ProjectDesign } = $props();

  const designs = $derived(project.document.designs.map(({ id, name }) => [id, name] as const));
  const { standsAlone } = $derived(kindOf(design));
  const subject = $derived(JSON.stringify(design.channels.map(({ loudspeaker }) => loudspeaker)));
</script>

<section class="stack">
  <div class="row">
    <input
      type="text"
      aria-label="Design name"
      maxlength="200"
      value={design.name}
      onchange={({ currentTarget }) => editDesign((draft) => (draft.name = currentTarget.value.trim() || draft.name))}
    />
    <button
      class="quiet"
      aria-label="Duplicate the design"
      title="Keep this design, and go on with a copy"
      onclick={duplicateDesign}
    >
      <Copy size={15} />
    </button>
    {#if designs.length > 1}<button
        class="quiet"
        aria-label="Remove the design"
        title="Remove this design"
        onclick={removeDesign}
      >
        <Trash size={15} />
      </button>{/if}
  </div>
  {#if designs.length > 1}
    <Field label="Switch to">
      <Select
        label="Design"
        value={design.id}
        options={designs}
        onchange={(id) => project.edit((draft) => (draft.activeDesign = id))}
      />
    </Field>
  {/if}
  {#if designs.length > 1 && !standsAlone}
    <Field label="Compare with">
      <Select
        label="Compare with"
        value={current.compared?.id ?? ''}
        options={[['', 'Nothing'], ...designs.filter(([id]) => id !== design.id)]}
        onchange={(id) => (current.comparedId = id)}
      />
    </Field>
  {/if}
  {#if !standsAlone}
    <Field label="For">
      <Select
        label="Loudspeaker"
        value={subject}
        options={subjects().map((names) => [JSON.stringify(names), names.join(' and ')])}
        onchange={(names) => chooseLoudspeakers(JSON.parse(names) as string[])}
      />
    </Field>
  {/if}
  {#if !standsAlone && routing.routes.length === 1}
    <Field label="Goes to">
      <ChannelSelect
        label="Channel"
        value={routing.routes[0]!.output}
        offersEvery
        onchange={(name) => routing.choose(0, name)}
      />
    </Field>
  {/if}
  <Field label="Kind">
    <Select
      label="Kind"
      value={kindOf(design).id}
      options={DESIGN_KINDS.map(({ id, label }) => [id, label])}
      onchange={(kind) => changeSettings((_, draft) => becomeKind(draft, kind))}
    />
  </Field>
</section>

<style>
  input[type='text'] {
    margin-left: -8px;
    border-color: transparent;
    background: none;
    font-weight: 600;
  }
  input[type='text']:hover {
    border-color: var(--line);
  }
</style>
