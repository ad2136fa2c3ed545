<script lang="ts">
  import { countOf } from '../../src/wording.ts';
  import Dialog from '../controls/Dialog.svelte';
  import { attempt } from '../state/notices.svelte.ts';
  import { calibrating } from './calibrating.svelte.ts';

  const cancel = (): undefined => (calibrating.question = undefined);
</script>

{#if calibrating.question}
  <Dialog title="Change the earlier takes too?" onclose={cancel}>
    <p class="muted">
      The present calibration is in {countOf(calibrating.question.takeCount, 'earlier take')}. If it was the wrong one,
      change them too. Leave them only if it was right for them: they were made with another microphone, or with this
      one pointing another way.
    </p>
    <div class="row wrap actions">
      <button onclick={cancel}>Cancel</button>
      <button onclick={() => attempt(() => calibrating.answer(false))}>It was right for them</button>
      <button class="primary" onclick={() => attempt(() => calibrating.answer(true))}>Change them too</button>
    </div>
  </Dialog>
{/if}

<style>
  .actions {
    align-items: stretch;
    justify-content: end;
  }
</style>
