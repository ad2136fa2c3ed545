// Support is designed without some seats and judged at those. That chooses the regularisation, and decides on its use.
import { groupsOf } from '../../numeric/groups.ts';
import { indexOfMax } from '../../numeric/statistics.ts';
import { E } from './cost.ts';
import { advantageDb, compare, type Comparison } from './judge.ts';
import type { Bass } from './problem.ts';
import { descend, startSearch, supportOf } from './search.ts';
import type { Shaping } from './shaping.ts';

/** The price of a supporter's power against that of the error, at 80 Hz. Each search goes on from the one before. */
const REGULARISATIONS = [0.1, 0.02, 0.004];

/** Each seat is left out once: alone where there are few, and otherwise with a third of the others. */
export function foldsOf<Seat>(seats: readonly Seat[]): Seat[][] {
  const count = seats.length < 6 ? seats.length : 3;
  return groupsOf(seats, (seat) => seats.indexOf(seat) % count);
}

export interface Trial {
  readonly regularisation: number;
  /** Each input at each seat, from the design that did not see that seat. */
  readonly comparisons: readonly Comparison[];
}

export function bestTrial(
  bass: Bass,
  shapings: readonly Shaping[],
  steps: number,
  onStep: (done: number) => void,
): Trial {
  const trials = REGULARISATIONS.map((regularisation) => ({ regularisation, comparisons: [] as Comparison[] }));
  foldsOf(bass.seats).forEach((left, fold, { length }) => {
    const seen = bass.seats.filter((seat) => !left.includes(seat));
    const search = startSearch(bass, shapings, seen, REGULARISATIONS[1]!);
    descend(search, REGULARISATIONS[0]!, steps >> 1);
    trials.forEach(({ regularisation, comparisons }, k) => {
      descend(search, regularisation, steps);
      comparisons.push(...compare(bass, supportOf(search), left));
      onStep((fold + (k + 1) / trials.length) / length);
    });
  });
  if (E('V', 0)) console.log(trials.map(({ comparisons }) => advantageDb(comparisons).toFixed(1)).join(' '));
  return trials[indexOfMax(trials.map(({ comparisons }) => advantageDb(comparisons)))]!;
}

/** Over all, support must gain this much to be worth its latency and its load. */
const LEAST_ADVANTAGE_DB = 1;

/** Whether it wins over all, and loses at no seat and for no input. */
export function wins(comparisons: readonly Comparison[]): boolean {
  const groups = [...groupsOf(comparisons, ({ seat }) => seat), ...groupsOf(comparisons, ({ input }) => input)];
  if (E('V', 0)) console.log('groups', groups.map((g) => advantageDb(g).toFixed(1)).join(' '));
  return advantageDb(comparisons) >= LEAST_ADVANTAGE_DB && groups.every((group) => advantageDb(group) > 0);
}
