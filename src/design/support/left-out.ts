// Support is designed without some seats and judged at those. That chooses the regularisation, and decides on its use.
import { groupsOf } from '../../numeric/groups.ts';
import { indexOfMax, mean, median } from '../../numeric/statistics.ts';
import { advantageDb, compare, figuresOver, type Comparison } from './judge.ts';
import type { Bass, BassSeat } from './problem.ts';
import { adapt, descend, supportOf } from './search.ts';
import type { Shaping } from './shaping.ts';
import { startSearch } from './start.ts';

/** The price of a supporter's power against that of the error, at 80 Hz. Each search goes on from the one before. */
const REGULARISATIONS = [0.1, 0.02, 0.004];

/** Each seat is left out once: alone where there are few, and otherwise with a third of the others. */
export function foldsOf<Seat>(seats: readonly Seat[]): Seat[][] {
  const count = seats.length < 6 ? seats.length : 3;
  return groupsOf(seats, (seat) => seats.indexOf(seat) % count);
}

/**
 * Those at the seats that were left out. The steps before have seen these, which flatters them. An EQ that had not
 * would have levelled the mean of the other seats, so their errors are moved by as much.
 */
export function asIfUnseen(all: readonly Comparison[], left: readonly BassSeat[]): Comparison[] {
  return groupsOf(all, ({ input }) => input).flatMap((own) => {
    const meanDb = (some: readonly Comparison[], k: number): number =>
      mean(some.map(({ before }) => before.errorsDb[k]!));
    const seen = own.filter(({ seat }) => !left.includes(seat));
    return own
      .filter(({ seat }) => left.includes(seat))
      .map((one) => {
        const errorsDb = one.before.errorsDb.map((db, k) => db + meanDb(own, k) - meanDb(seen, k));
        return { ...one, before: { ...one.before, errorsDb } };
      });
  });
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
      adapt(search);
      descend(search, regularisation, steps);
      comparisons.push(...asIfUnseen(compare(bass, supportOf(search)), left));
      onStep((fold + (k + 1) / trials.length) / length);
    });
  });
  return trials[indexOfMax(trials.map(({ comparisons }) => advantageDb(comparisons)))]!;
}

/** Over all, support must gain this much to be worth its latency and its load. */
const LEAST_ADVANTAGE_DB = 1;

/**
 * Whether it wins over all and at most seats, and leaves less late bass at every one. The level at a single seat has no
 * veto: one at the edge of the area lies beyond the others, where no listener of the finished design will sit.
 */
export function wins(comparisons: readonly Comparison[]): boolean {
  const seats = groupsOf(comparisons, ({ seat }) => seat);
  const ringsLess = (own: readonly Comparison[]): boolean =>
    figuresOver(own.map(({ after }) => after)).lateDb < figuresOver(own.map(({ before }) => before)).lateDb;
  return advantageDb(comparisons) >= LEAST_ADVANTAGE_DB && median(seats.map(advantageDb)) > 0 && seats.every(ringsLess);
}
