<!-- Most designs have no support, so its page is loaded only when it is shown. -->
<script lang="ts">
  import Empty from '../../shell/Empty.svelte';
</script>

{#await import('./SupportView.svelte')}
  <div class="card grow" aria-busy="true"></div>
{:then { default: SupportView }}
  <SupportView />
{:catch}
  <Empty title="This page did not load">
    <p role="alert">Evenroom is no longer running behind it, or was updated. Start it again.</p>
  </Empty>
{/await}
