import type { Tool } from '../tools.ts';

export const tool: Tool = {
  title: 'Subwoofer places',
  summary: 'Measure one subwoofer at several places, and find the best one, two or three.',
  order: 5,
  page: () => import('./Places.svelte'),
};
