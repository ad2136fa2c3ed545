<script lang="ts">
  import Pause from '@lucide/svelte/icons/pause';
  import Play from '@lucide/svelte/icons/play';
  import { attempt } from '../../state/notices.svelte.ts';
  import { VOLUME_DB, type Session } from './session.svelte.ts';

  const { session }: { session: Session } = $props();
</script>

<div class="row">
  <button
    aria-label={session.isPlaying ? 'Pause' : 'Play'}
    disabled={!session.isPlaying && !session.isReady}
    onclick={() => (session.isPlaying ? session.pause() : attempt(() => session.play()))}
  >
    {#if session.isPlaying}<Pause size={14} />{:else}<Play size={14} />{/if}
  </button>
  <input
    class="grow"
    type="range"
    aria-label="Volume"
    min={VOLUME_DB.least}
    max={VOLUME_DB.most}
    value={session.volumeDb}
    oninput={({ currentTarget }) => (session.volumeDb = currentTarget.valueAsNumber)}
  />
  <span class="muted figures">−{-session.volumeDb} dB</span>
</div>

<style>
  input {
    min-width: 0;
    padding: 0;
    accent-color: var(--accent);
  }
  span {
    min-width: 46px;
    text-align: right;
  }
</style>
