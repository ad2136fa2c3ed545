<script lang="ts">
  import LimitSettings from './LimitSettings.svelte';
  import TargetSettings from './TargetSettings.svelte';
</script>

<TargetSettings />
<LimitSettings />
