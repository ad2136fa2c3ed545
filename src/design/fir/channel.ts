// Filters that would ring too early are designed again with less reach, until the budget holds.
import type { Band } from '../../filters/band.ts';
import type { FirChannel } from '../../filters/fir.ts';
import type { FilterTask, ChannelTask } from '../eq/task.ts';
import { highpassDb } from '../highpass.ts';
import { afterBands, bassBands } from './bass-bands.ts';
import { fitLinear, fitTurned, type FitSettings } from './fit.ts';
import type { LevelGoal } from './level.ts';
import type { FirPhase } from './options.ts';
import type { SharedPhase } from './shared-phase.ts';
import { MASKED_SECONDS, NO_TURN, preRingingDb, turnFor, type Turn } from './timing.ts';

/** The settings with every default chosen. */
export interface FirPlan extends FitSettings {
  readonly phase: FirPhase;
  readonly bands: number;
  /** In samples. */
  readonly mostLatency: number;
  readonly mostPreRingingDb: number;
}

export interface Side {
  readonly channel: ChannelTask;
  readonly goal: LevelGoal;
  /** By seat, from `arrivalOf`. */
  readonly arrivals: readonly Float64Array[];
}

/** Without preamp or gain. */
export interface ChannelFilter extends FirChannel {
  /** At the worst seat. */
  readonly preRingingDb: number;
}

/** All channels have the same latency and the same turn: a difference in phase between them would move the image. */
export interface FilterSet {
  readonly channels: readonly ChannelFilter[];
  /** In samples. */
  readonly latency: number;
  readonly turn: Turn;
  /** The pre-ringing budget took some of the reach that the latency budget allows. */
  readonly isHeldBack: boolean;
}

const SHORTENING = 0.75;
/** A turn needs some samples to happen in. */
const LEAST_TURN_LATENCY = 8;

/** The latencies to try. */
function ladder({ mostLatency, sampleRateHz }: FirPlan): number[] {
  const latencies = [mostLatency];
  // Within the masked time nothing counts as early, but for the start of the direct sound itself.
  while (latencies.at(-1)! > (MASKED_SECONDS * sampleRateHz) / 4)
    latencies.push(Math.floor(SHORTENING * latencies.at(-1)!));
  return latencies;
}

function bandsFor(task: FilterTask, { channel, goal }: Side, plan: FirPlan): Band[] {
  if (plan.bands === 0) return [];
  const isLinear = plan.phase === 'linear';
  const taps = isLinear ? plan.mostLatency + 1 : plan.taps - plan.mostLatency;
  return bassBands(task, channel, goal, taps / plan.sampleRateHz, (rest) =>
    isLinear ? fitLinear(rest, plan.mostLatency, plan) : fitTurned(rest, NO_TURN, { ...plan, taps }),
  );
}

/** `shared` is given for mixed phase only. */
export function designFilters(
  task: FilterTask,
  sides: readonly Side[],
  shared: SharedPhase | undefined,
  plan: FirPlan,
): FilterSet {
  const { phase, sampleRateHz, mostPreRingingDb } = plan;
  const bands = sides.map((side) => bandsFor(task, side, plan));
  // With bands beside them the taps are few, and the high-pass is better left to biquads.
  const sections = plan.bands > 0 ? task.protection.filters : [];
  const rests = sides.map(({ goal }, k) => {
    const rest = afterBands(goal, bands[k]!, sampleRateHz);
    if (plan.bands > 0 || task.protection.filters.length === 0) return rest;
    const addedDb = highpassDb(task.protection, goal.frequencyHz, sampleRateHz);
    return { ...rest, levelDb: rest.levelDb.map((db, i) => db + addedDb[i]!) };
  });
  const worstDb = ({ arrivals }: Side, filter: FirChannel, latency: number): number =>
    Math.max(...arrivals.map((arrival) => preRingingDb(arrival, filter, latency, sampleRateHz)));
  const fitted = (latency: number, turn: Turn): ChannelFilter[] =>
    sides.map((side, k) => {
      const rest = rests[k]!;
      const taps = phase === 'linear' ? fitLinear(rest, latency, plan) : fitTurned(rest, turn, plan);
      const filter = { filters: [...bands[k]!, ...sections], taps };
      return { ...filter, preRingingDb: worstDb(side, filter, latency) };
    });

  let isHeldBack = false;
  for (const latency of phase === 'minimum' ? [] : ladder(plan)) {
    if (shared && latency < LEAST_TURN_LATENCY) break;
    const turn = shared ? turnFor(shared, latency, plan.taps, sampleRateHz) : NO_TURN;
    if (!turn) continue;
    if (shared && turn === NO_TURN) break;
    // The turn alone is judged far sooner than the whole filter, and rings about as much.
    if (sides.every((side) => worstDb(side, { filters: [], taps: turn.taps }, turn.latency) <= mostPreRingingDb + 6)) {
      const channels = fitted(latency, turn);
      if (channels.every((filter) => filter.preRingingDb <= mostPreRingingDb))
        return { channels, latency, turn, isHeldBack };
    }
    isHeldBack = true;
  }
  return { channels: fitted(0, NO_TURN), latency: 0, turn: NO_TURN, isHeldBack };
}
