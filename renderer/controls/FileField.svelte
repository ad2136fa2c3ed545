<script lang="ts">
  import FolderOpen from '@lucide/svelte/icons/folder-open';
  import { attempt } from '../state/notices.svelte.ts';

  /** `label` says what to open, and gives way to the `name` of the file that is open. */
  const { label, name, open }: { label: string; name: string | undefined; open: () => Promise<void> } = $props();
</script>

<button aria-label={label} title={name && label} onclick={() => attempt(open)}>
  <FolderOpen size={15} /><span class="ellipsis">{name ?? label}</span>
</button>
