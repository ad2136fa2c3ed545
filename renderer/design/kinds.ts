// What the kinds of step are called, and how the app offers them.
import type { StepKind } from '../../src/design/steps/schema.ts';
import type { ProjectStep } from '../../src/project/schema.ts';

/** In the order in which they are best designed. */
export const KINDS: Readonly<Record<StepKind, { readonly title: string; readonly about: string }>> = {
  subs: { title: 'Subwoofers', about: 'Make several play as one' },
  crossover: { title: 'Crossover', about: 'Join subwoofers to mains, or drivers' },
  align: { title: 'Alignment', about: 'Match the delays and levels of channels' },
  system: { title: 'Whole system', about: 'Set delays, levels, crossovers and bands together' },
  eq: { title: 'EQ', about: 'Correct the level with bands' },
  fir: { title: 'FIR', about: 'Correct the level and the timing with taps' },
  support: { title: 'Bass support', about: 'Let every loudspeaker shorten the ringing' },
};

/** An EQ and a FIR correct one loudspeaker, or left and right. The other kinds set several against each other. */
export const isCorrection = ({ kind }: Pick<ProjectStep, 'kind'>): boolean => kind === 'eq' || kind === 'fir';
