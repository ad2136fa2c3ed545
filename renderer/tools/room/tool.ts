import type { Tool } from '../tools.ts';

export const tool: Tool = {
  title: 'Room model',
  summary: "Draw a rectangular room's modes, and find where a seat or a loudspeaker has the most even bass.",
  order: 6,
  page: () => import('./Room.svelte'),
};
