// Which sets of places deserve the optimiser's time, and how those compare.
import { mean, standardDeviation, sumOf } from '../../numeric/statistics.ts';
import type { Effort } from '../subs/search.ts';
import { hear, leftOutErrorsDb, optimise, seatErrorsDb, seatsOf } from './trial.ts';
import type { Heard, PlaceSet, Survey } from './trial.ts';

/** Every way to choose `count` of so many places. */
export function setsOf(places: number, count: number): PlaceSet[] {
  if (count === 0) return [[]];
  return Array.from({ length: places }, (_, last) => setsOf(last, count - 1).map((set) => [...set, last])).flat();
}

/** Each round tries harder on fewer sets. `flatness` is the share of the mean's error that bands are expected to leave. */
const ROUNDS: readonly { effort: Effort; flatness: number; keeps(count: number): number }[] = [
  { effort: { starts: 8, stages: [] }, flatness: 0.35, keeps: (count) => Math.max(20, Math.ceil(count / 4)) },
  { effort: { starts: 8, stages: [[1, 0]] }, flatness: 1, keeps: () => 10 },
];
// prettier-ignore
const FINAL: Effort = { starts: 24, stages: [[3, 0], [1, 6]] };
const LEFT_OUT: Effort = { starts: 12, stages: [[1, 0]] };
const FINALISTS = 5;

/** A smaller difference is within what another run of the search, or a microphone a hand's width away, would change. */
const LEAST_DIFFERENCE_DB = 0.2;

export interface Judging {
  readonly survey: Survey;
  readonly outputWorth: number;
  readonly leavesOut: boolean;
}

export interface Judged extends Heard {
  readonly set: PlaceSet;
  readonly leftOutDb: number | null;
  /** The error as it is ranked, and the same at each seat. */
  readonly rankedDb: number;
  readonly bySeatDb: readonly number[];
  readonly scoreDb: number;
}

/** At the measured seats alone. */
export function judge({ survey, outputWorth }: Judging, set: PlaceSet): Judged {
  const heard = hear(survey, set, optimise(survey, set, FINAL).tuning);
  const bySeatDb = seatErrorsDb(survey, heard, seatsOf(survey));
  const scoreDb = heard.errorDb - outputWorth * heard.levelDb;
  return { ...heard, set, leftOutDb: null, rankedDb: heard.errorDb, bySeatDb, scoreDb };
}

/**
 * The error at the measured seats flatters a set. That at a seat left out is too gloomy, since most lie at the edge of
 * the others, and it scatters more. So each counts half.
 */
export function withSeatsLeftOut({ survey, outputWorth, leavesOut }: Judging, judged: Judged): Judged {
  if (!leavesOut) return judged;
  const errorsDb = leftOutErrorsDb(survey, judged.set, LEFT_OUT);
  const leftOutDb = Math.sqrt(sumOf(errorsDb.map((db, seat) => survey.plan.average.weights[seat]! * db * db)));
  const rankedDb = mean([judged.errorDb, leftOutDb]);
  const bySeatDb = judged.bySeatDb.map((db, seat) => mean([db, errorsDb[seat]!]));
  return { ...judged, leftOutDb, rankedDb, bySeatDb, scoreDb: rankedDb - outputWorth * judged.levelDb };
}

/** The best few of sets of one size, the best first. Single places are so few that all are judged. */
export function finalistsOf(
  judging: Judging,
  sets: readonly PlaceSet[],
  onProgress: (share: number) => void,
): Judged[] {
  const { survey, outputWorth } = judging;
  let stage = 0;
  function ranked<From, To extends { scoreDb: number }>(field: readonly From[], tried: (one: From) => To): To[] {
    const results = field.map((one, k) => {
      onProgress((stage + k / field.length) / (ROUNDS.length + 2));
      return tried(one);
    });
    stage++;
    return results.sort((a, b) => a.scoreDb - b.scoreDb);
  }
  const areSingle = sets[0]!.length === 1;
  let field = sets;
  for (const { effort, flatness, keeps } of ROUNDS) {
    if (areSingle || field.length <= keeps(field.length)) continue;
    field = ranked(field, (set) => {
      const { meanErrorDb, spreadDb, levelDb } = optimise(survey, set, effort);
      return { set, scoreDb: Math.hypot(flatness * meanErrorDb, spreadDb) - outputWorth * levelDb };
    })
      .slice(0, keeps(field.length))
      .map(({ set }) => set);
  }
  const judged = ranked(field, (set) => judge(judging, set));
  return ranked(areSingle ? judged : judged.slice(0, FINALISTS), (one) => withSeatsLeftOut(judging, one));
}

/** The least difference between two sets that counts: the standard error of their difference over the seats. */
export function marginDb(a: Judged, b: Judged): number {
  const differencesDb = Float64Array.from(a.bySeatDb, (db, seat) => db - b.bySeatDb[seat]!);
  const standardErrorDb = standardDeviation(differencesDb) / Math.sqrt(Math.max(1, differencesDb.length - 1));
  return Math.max(LEAST_DIFFERENCE_DB, standardErrorDb);
}
