// What the subwoofer optimiser makes of one set of places. All sets share one model, of which each takes its part.
import { mean, rms, sumOf } from '../../numeric/statistics.ts';
import { within } from '../../signal/grid.ts';
import { evaluate, modelOf, type Evaluated, type Model } from '../subs/cost.ts';
import { tunedLevelsDb } from '../subs/finish.ts';
import { scoreOf, untuned, type Plan, type Tuning } from '../subs/plan.ts';
import { searchFor, searchTuning, termsFor, type Effort } from '../subs/search.ts';

/** Indices of places, rising. */
export type PlaceSet = readonly number[];

/** The plan for a subwoofer at every place, and its model on a coarser grid. */
export interface Survey {
  readonly plan: Plan;
  readonly model: Model;
}

/** The search sees every third point of a design's grid, and smooths over the gaps. */
const STRIDE = 3;
const SMOOTHING = '1/12';

export function surveyOf(plan: Plan): Survey {
  const thinned = (values: Float64Array): Float64Array => values.filter((_, i) => i % STRIDE === 0);
  const model = modelOf({
    ...plan,
    settings: { ...plan.settings, smoothing: SMOOTHING },
    average: { ...plan.average, frequencyHz: thinned(plan.average.frequencyHz) },
    spec: { ...plan.spec, targetDb: thinned(plan.spec.targetDb) },
    ceilingDb: thinned(plan.ceilingDb),
  });
  return { plan, model };
}

const picked = <Item>(items: readonly Item[], indices: readonly number[]): Item[] => indices.map((k) => items[k]!);

function planOf(all: Plan, set: PlaceSet, seats: readonly number[]): Plan {
  const weights = picked(all.average.weights, seats);
  return {
    ...all,
    room: { ...all.room, pressures: picked(all.room.pressures, set).map((own) => picked(own, seats)) },
    average: { ...all.average, weights: weights.map((weight) => weight / sumOf(weights)) },
    // A single subwoofer has nothing to be aligned with.
    limits: set.length > 1 ? all.limits : { ...all.limits, allpassPerSub: 0 },
  };
}

function modelFor({ model: all }: Survey, set: PlaceSet, seats: readonly number[]): Model {
  const plan = planOf(all.plan, set, seats);
  const model = {
    ...all,
    plan,
    ceilingsDb: picked(all.ceilingsDb, set),
    cross: picked(all.cross, seats).map((rows) => picked(rows, set).map((row) => picked(row, set))),
    responses: picked(all.responses, set),
    shares: picked(all.shares, seats).map((own) => picked(own, set)),
    levelsDb: picked(all.levelsDb, seats),
    boostPower: picked(all.boostPower, set),
  };
  // The limit on loss counts from the set's own plain sum, as it will in a design.
  const { lossDb } = evaluate(model, untuned(plan), termsFor(0));
  return { ...model, plan: { ...plan, plainDb: plan.plainDb - lossDb } };
}

export const seatsOf = ({ plan }: Survey): number[] => [...plan.average.weights.keys()];

/** The result as the coarse model has it. `levelDb` is the mean level at the seats. */
export function optimise(
  survey: Survey,
  set: PlaceSet,
  effort: Effort,
  seats: readonly number[] = seatsOf(survey),
): Evaluated & { readonly levelDb: number } {
  const model = modelFor(survey, set, seats);
  const { plan } = model;
  const tuning = searchTuning(searchFor(plan, model), undefined, set.length > 1 ? effort : { ...effort, starts: 1 });
  const state = evaluate(model, tuning, termsFor(plan.settings.maxLossDb));
  return { ...state, levelDb: plan.plainDb - state.lossDb };
}

/** A set at all seats, on the design's own grid. */
export interface Heard {
  readonly errorDb: number;
  readonly meanErrorDb: number;
  readonly spreadDb: number;
  /** The mean over seats and frequency. */
  readonly levelDb: number;
  /** By seat. */
  readonly levelsDb: readonly Float64Array[];
}

/** Without a tuning, the plain sum. */
export function hear(survey: Survey, set: PlaceSet, tuning?: Tuning): Heard {
  const plan = planOf(survey.plan, set, seatsOf(survey));
  const levelsDb = tunedLevelsDb(plan, tuning ?? untuned(plan));
  const { lossDb, ...errors } = scoreOf(plan, levelsDb);
  return { ...errors, levelDb: plan.plainDb - lossDb, levelsDb };
}

/** By seat: its rms distance from the target, where that has the mean level of the seats `levelledAt`. */
export function seatErrorsDb({ plan }: Survey, { levelsDb }: Heard, levelledAt: readonly number[]): number[] {
  const { average, spec } = plan;
  const offsDb = levelsDb.map((levelDb) =>
    within(
      average.frequencyHz,
      levelDb.map((db, i) => db - spec.targetDb[i]!),
      spec.rangeHz,
    ),
  );
  const weights = picked(average.weights, levelledAt);
  const offsetDb = sumOf(levelledAt.map((seat, k) => weights[k]! * mean(offsDb[seat]!))) / sumOf(weights);
  return offsDb.map((offDb) => rms(offDb.map((db) => db - offsetDb)));
}

/** With more seats than this, several are left out at a time. */
const MOST_FOLDS = 6;

/** By seat: its error under a tuning that was searched for afresh, and never knew it. */
export function leftOutErrorsDb(survey: Survey, set: PlaceSet, effort: Effort): number[] {
  const seats = seatsOf(survey);
  const folds = seats.slice(0, MOST_FOLDS).map((fold) => {
    const known = seats.filter((seat) => seat % MOST_FOLDS !== fold);
    return seatErrorsDb(survey, hear(survey, set, optimise(survey, set, effort, known).tuning), known);
  });
  return seats.map((seat) => folds[seat % MOST_FOLDS]![seat]!);
}
