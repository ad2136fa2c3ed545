import { project } from '../../../state/project.svelte.ts';
import type { AnalysisView } from '../../views.ts';

export const view: AnalysisView = {
  id: 'spin',
  title: 'CTA-2034',
  group: 'Frequency',
  order: 90,
  isOffered: () => project.document.measurements.some(({ spin }) => spin),
  page: () => import('./Spin.svelte'),
};
