// Where one, two or three subwoofers should stand, from one that was measured at several places.
import { resultOrRefusal } from '../../analyze/requirements.ts';
import { badOption, EvenroomError } from '../../errors.ts';
import { notice, textsOf, type Notice } from '../../notice.ts';
import { mean, sumOf } from '../../numeric/statistics.ts';
import { within } from '../../signal/grid.ts';
import type { Measurement, Range } from '../../signal/types.ts';
import { timingNotices, whyUntimed, type Parts } from '../../system/time-axis.ts';
import { validate } from '../../validate.ts';
import { countOf, formatDb } from '../../wording.ts';
import type { OnProgress } from '../eq/index.ts';
import { hundredths } from '../subs/index.ts';
import { MOST_SEATS, subsSettingsSchema } from '../subs/options.ts';
import { planSubs } from '../subs/plan.ts';
import { pressuresOf } from '../subs/room.ts';
import { finalistsOf, marginDb, setsOf, type Judged } from './judge.ts';
import { MOST_PLACES, placesSettingsSchema, type PlacesSettings, type PlacesSettingsInput } from './options.ts';
import { hear, surveyOf, type Survey } from './trial.ts';
import { verdictOn, type Gain, type RankedSet } from './verdict.ts';

export type { PlacesSettingsInput, RankedSet };

export interface CandidatePlace {
  readonly name: string;
  /** The subwoofer there, by seat. */
  readonly seats: readonly Measurement[];
}

/** For one number of subwoofers. */
export interface Ranking {
  /** How many sets of places there are. */
  readonly setCount: number;
  /** The best first: every single place, or the best five sets. */
  readonly sets: readonly RankedSet[];
  /** Null for one subwoofer. */
  readonly gain: Gain | null;
  readonly verdict: string;
}

export interface RankedPlaces {
  /** For one subwoofer, two and three, as far as they could be ranked. */
  readonly rankings: readonly Ranking[];
  readonly rangeHz: Range;
  /** Of every set's curves. */
  readonly frequencyHz: readonly number[];
  readonly simulated: boolean;
  readonly notices: readonly Notice[];
  readonly warnings: readonly string[];
}

/** A corner and the middle of a room differ by less. */
const UNLIKE_LEVELS_DB = 15;

function checkPlaces(places: readonly CandidatePlace[]): void {
  if (places.length < 2 || places.length > MOST_PLACES) {
    const remedy = places.length < 2 ? 'Measure the subwoofer at another.' : 'Leave out the least likely.';
    throw badOption(`This takes 2 to ${MOST_PLACES} places, not ${places.length}. ${remedy}`);
  }
  const { name, seats } = places[0]!;
  const odd = places.find((other) => other.seats.length !== seats.length);
  if (odd) {
    throw badOption(
      `"${name}" was measured at ${countOf(seats.length, 'seat')} and "${odd.name}" at ${odd.seats.length}. Give each place the same seats.`,
    );
  }
  if (seats.length < 1 || seats.length > MOST_SEATS)
    throw badOption(`This takes 1 to ${MOST_SEATS} seats, not ${seats.length}. Give those that matter most.`);
}

/** What was assumed in order to add places up, or why they cannot be. */
function timingOf(parts: Parts): { canAdd: boolean; notices: Notice[] } {
  const outcome = resultOrRefusal(() => whyUntimed(parts) ?? timingNotices(parts));
  if (Array.isArray(outcome)) return { canAdd: true, notices: outcome };
  const cause =
    outcome instanceof EvenroomError ? outcome.message : `${outcome}. Measure all places with one timing reference.`;
  const text = `Only single places are ranked, since what two subwoofers give together depends on their phase and on when each arrives. ${cause}`;
  return { canAdd: false, notices: [notice('single-places-only', {}, text)] };
}

/** One subwoofer alone sounds the same with any phase. */
function withAnyPhase(measurement: Measurement): Measurement {
  const { response } = measurement;
  if (response.kind === 'impulse') return measurement;
  return { ...measurement, response: { ...response, phaseDeg: new Float64Array(response.levelDb.length) } };
}

export function surveyFor(parts: Parts, { target, rangeHz, maxLossDb, weights }: PlacesSettings): Survey {
  const settings = subsSettingsSchema.parse({ target, rangeHz, maxLossDb, weights });
  return surveyOf(planSubs({ ...pressuresOf(parts), notices: [] }, settings));
}

function fewSeats(seats: number, needed: number): Notice {
  const text = `With ${countOf(seats, 'seat')} none can be left out to test the result, so the ranking may hold only where the microphone stood. Measure at least ${needed}.`;
  return notice('few-seats', { seats, needed }, text);
}

function unlikeLevels(places: readonly CandidatePlace[], levelsDb: readonly number[]): Notice[] {
  return places.flatMap(({ name }, k) => {
    const belowDb = Math.max(...levelsDb) - levelsDb[k]!;
    const text = `"${name}" is ${formatDb(belowDb)} below the loudest place, which counts against it. Check that all were measured at one volume.`;
    return belowDb > UNLIKE_LEVELS_DB ? notice('place-too-quiet', { name, belowDb }, text) : [];
  });
}

function curvesOf({ plan }: Survey, judged: Judged, plainDb: readonly Float64Array[]): RankedSet['curves'] {
  const { average, spec } = plan;
  const offsetDb = judged.levelDb - mean(within(average.frequencyHz, spec.targetDb, spec.rangeHz));
  return {
    targetDb: hundredths(spec.targetDb.map((db) => db + offsetDb)),
    beforeDb: plainDb.map(hundredths),
    afterDb: judged.levelsDb.map(hundredths),
  };
}

/**
 * The best places for one, two and three subwoofers, by what is left after `designSubs`' optimiser has done its work.
 * Without phase or a common time base only single places are ranked, and a notice says why. The same input gives the
 * same ranking.
 */
export function rankPlaces(
  places: readonly CandidatePlace[],
  options: PlacesSettingsInput = {},
  onProgress?: OnProgress,
): RankedPlaces {
  const settings = validate(placesSettingsSchema, options, 'A placement setting');
  checkPlaces(places);
  const parts = places.map(({ seats }) => seats);
  const { canAdd, notices } = settings.mostSubs > 1 ? timingOf(parts) : { canAdd: false, notices: [] };
  const mostSubs = canAdd ? Math.min(settings.mostSubs, places.length) : 1;
  const survey = surveyFor(canAdd ? parts : parts.map((seats) => seats.map(withAnyPhase)), settings);

  // The seats that remain must outnumber the subwoofers. All sizes are judged alike, so that they can be compared.
  const [seats, needed] = [parts[0]!.length, mostSubs + 2];
  const judging = { survey, outputWorth: settings.outputWorth, leavesOut: seats >= needed };
  const aloneDb = places.map((_, k) => hear(survey, [k]).levelDb);
  const loudestDb = Math.max(...aloneDb);
  notices.push(...(judging.leavesOut ? [] : [fewSeats(seats, needed)]), ...unlikeLevels(places, aloneDb));

  const bySize = Array.from({ length: mostSubs }, (_, k) => setsOf(places.length, k + 1));
  const work = bySize.map((_, k) => 3 ** k);
  const finalists = bySize.map((sets, k) =>
    finalistsOf(judging, sets, (share) => onProgress?.((sumOf(work.slice(0, k)) + share * work[k]!) / sumOf(work))),
  );
  const rankings = finalists.map((field, k): Ranking => {
    const [best, fewer] = [field[0]!, finalists[k - 1]?.[0]];
    const sets = field.map((judged): RankedSet => {
      const { set, errorDb, meanErrorDb, spreadDb, leftOutDb } = judged;
      const plain = hear(survey, set);
      return {
        places: set,
        name: set.map((place) => places[place]!.name).join(' + '),
        scoreDb: judged.scoreDb + settings.outputWorth * loudestDb,
        ...{ errorDb, meanErrorDb, spreadDb, leftOutDb },
        beforeDb: plain.errorDb,
        outputDb: judged.levelDb - loudestDb,
        isTied: judged !== best && judged.scoreDb - best.scoreDb < marginDb(judged, best),
        curves: curvesOf(survey, judged, plain.levelsDb),
      };
    });
    const gain = fewer
      ? {
          errorDb: fewer.rankedDb - best.rankedDb,
          outputDb: best.levelDb - fewer.levelDb,
          isClear: fewer.rankedDb - best.rankedDb >= marginDb(fewer, best),
        }
      : null;
    return { setCount: bySize[k]!.length, sets, gain, verdict: verdictOn(sets, gain) };
  });
  return {
    rankings,
    rangeHz: survey.plan.spec.rangeHz,
    frequencyHz: hundredths(survey.plan.average.frequencyHz),
    simulated: parts.flat().some(({ simulated }) => simulated),
    notices,
    warnings: textsOf(notices),
  };
}
