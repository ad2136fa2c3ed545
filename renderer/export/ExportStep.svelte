<script lang="ts">
  import { current } from '../design/current.svelte.ts';
  import { kindOf } from '../design/kinds.ts';

  const kind = $derived(kindOf(current.design));
</script>

<kind.Export warnings={kind.warnings()} />
