import { rms } from '../../numeric/statistics.ts';
import type { Curve } from '../../signal/types.ts';
import { formatDb } from '../../wording.ts';
import type { FilterTask } from '../eq/task.ts';
import { isNoHelp } from '../eq/forecast.ts';
import { leaveEachOut } from '../eq/leave-out.ts';
import { errorDb } from '../eq/residual.ts';
import { designFilters, type FirPlan } from './channel.ts';
import type { Phasors } from './excess-phase.ts';
import { reachingGoal } from './level.ts';
import { effectDb, filterLevel, turnedPhaseDeg } from './outcome.ts';
import { sharedPhase, type SharedPhase } from './shared-phase.ts';
import { NO_TURN, preRingingDb } from './timing.ts';

/** All that is known of one channel's seats, each list in the order of the positions. */
export interface Seats {
  readonly curves: readonly Curve[];
  readonly arrivals: readonly Float64Array[];
  /** Only for mixed phase. */
  readonly excess?: { readonly frequencyHz: Float64Array; readonly phasors: readonly Phasors[] };
}

/** What all channels share at all seats, or at all but one. Each channel counts alike. */
export function sharedBy(
  { spec, channels }: FilterTask,
  seats: readonly Seats[],
  leftOut?: number,
): SharedPhase | undefined {
  const first = seats[0]!.excess;
  if (!first) return undefined;
  const kept = <Item>(items: readonly Item[]): Item[] => items.filter((_, seat) => seat !== leftOut);
  const phasors = seats.flatMap(({ excess }) => kept(excess!.phasors));
  return sharedPhase(
    phasors,
    channels.flatMap(({ average }) => kept(average.weights)),
    first.frequencyHz,
    spec.rangeHz,
  );
}

/** The scores at a seat that the design had not seen: rms over the seats left out in turn, and the worst pre-ringing. */
export interface LeftOut {
  readonly errorBeforeDb: number;
  readonly errorAfterDb: number;
  /** Null unless the phase is mixed. */
  readonly excessPhaseBeforeDeg: number | null;
  readonly excessPhaseAfterDeg: number | null;
  readonly preRingingDb: number;
  readonly advice: string;
}

const MOST_FOLDS = 6;
/** A length beyond this changes no score. */
const ENOUGH_SECONDS = 0.7;

function adviceFor(score: Omit<LeftOut, 'advice'>, { mostPreRingingDb }: FirPlan): string {
  const { errorBeforeDb, errorAfterDb, excessPhaseBeforeDeg: beforeDeg, excessPhaseAfterDeg: afterDeg } = score;
  const phase =
    beforeDeg === null ? '' : `, and the excess phase from ${Math.round(beforeDeg)}° to ${Math.round(afterDeg!)}°`;
  return [
    `At a seat left out of the design, the error goes from ${formatDb(errorBeforeDb)} to ${formatDb(errorAfterDb)}${phase}.`,
    ...(isNoHelp(errorBeforeDb, errorAfterDb)
      ? ['These positions have too little in common: measure a smaller area.']
      : []),
    ...(score.preRingingDb > mostPreRingingDb + 3
      ? [`Pre-ringing there reaches ${formatDb(score.preRingingDb)}: measure more positions, or allow less latency.`]
      : []),
  ].join(' ');
}

export function scoreLeftOut(
  task: FilterTask,
  all: readonly Seats[],
  index: number,
  plan: FirPlan,
  onProgress: (fraction: number) => void,
): LeftOut | null {
  const [channel, seats] = [task.channels[index]!, all[index]!];
  const { positionsDb } = channel.average;
  if (positionsDb.length < 2 || task.isHeadphone) return null;
  const { sampleRateHz, rangeHz } = plan;
  const taps = Math.min(plan.taps, Math.max(2 * plan.mostLatency + 1, Math.round(ENOUGH_SECONDS * sampleRateHz)));
  const folds = leaveEachOut(task, channel, MOST_FOLDS, onProgress, (quick, seat) => {
    const others = quick.channels[0]!;
    const goal = reachingGoal(task, others, seats.curves.toSpliced(seat, 1));
    const side = { channel: others, goal, arrivals: seats.arrivals.toSpliced(seat, 1) };
    const set = designFilters(quick, [side], sharedBy(task, all, seat), { ...plan, taps });
    const filter = set.channels[0]!;
    const addedDb = effectDb(task, seats.curves[seat]!, filterLevel(task, side.goal, filter));
    const [beforeDeg, afterDeg] = [NO_TURN, set.turn].map((turn) =>
      seats.excess
        ? turnedPhaseDeg([seats.excess.phasors[seat]!], { ...seats.excess, rangeHz }, turn, sampleRateHz)
        : 0,
    ) as [number, number];
    const levelDb = positionsDb[seat]!;
    const afterDb = levelDb.map((db, i) => db + addedDb[i]!);
    const earlyDb = preRingingDb(seats.arrivals[seat]!, filter, set.latency, sampleRateHz);
    return {
      beforeDb: errorDb(task, levelDb, []),
      afterDb: errorDb(task, afterDb, []),
      beforeDeg,
      afterDeg,
      earlyDb,
    };
  });
  const overall = (key: keyof (typeof folds)[number]): number => rms(folds.map((fold) => fold[key]));
  const score = {
    errorBeforeDb: overall('beforeDb'),
    errorAfterDb: overall('afterDb'),
    excessPhaseBeforeDeg: seats.excess ? overall('beforeDeg') : null,
    excessPhaseAfterDeg: seats.excess ? overall('afterDeg') : null,
    preRingingDb: Math.max(...folds.map(({ earlyDb }) => earlyDb)),
  };
  return { ...score, advice: adviceFor(score, plan) };
}
