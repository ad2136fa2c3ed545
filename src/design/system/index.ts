// From the takes of a whole system to its settings. docs/whole-system.md follows the way.
import { badOption } from '../../errors.ts';
import type { Filter } from '../../filters/band.ts';
import { bandsLevelDb } from '../../filters/biquad.ts';
import { roundTo } from '../../numeric/statistics.ts';
import type { Range } from '../../signal/types.ts';
import type { WayId } from '../../system/system.ts';
import { crossoverFilters } from '../crossover/slopes.ts';
import type { OnProgress } from '../eq/index.ts';
import { describeDip } from '../dips.ts';
import { automaticRangeHz } from '../guards.ts';
import { overdriveNotices } from '../headroom.ts';
import { levelLostDb, type LevelChange } from '../level-lost.ts';
import { lfeLowpassHz, type Tuning } from './model.ts';
import { bassError, curvesOf, explain, trebleErrors } from './outcome.ts';
import { heldBandsOf, type Member, type SystemOptions } from './members.ts';
import { planSystem, type Plan } from './plan.ts';
import type { SystemDesign } from './report.ts';
import { finishTuning, forecastTuning, searchTuning } from './search.ts';
import { screenSources, type Source } from './sources.ts';

/** The level and the latency are read from the whole pipeline, which the step makes of this. */
export interface Calibration extends Omit<
  SystemDesign,
  'levelLostDb' | 'safeLevelLostDb' | 'levelReason' | 'latencyMs' | 'warnings'
> {
  /** How much quieter than the weakest main loudspeaker these gains and bands play. */
  readonly trimmedDb: number;
  readonly lfeLowpassHz: number;
  /** The protective high-passes, by way and on the bus. */
  readonly protections: ReadonlyMap<WayId, readonly Filter[]>;
  readonly busProtection: readonly Filter[];
}

/** With the gain and the delay of the bus given to the mains, and without the delay that all have in common. */
function asTyped({ model, members }: Plan, tuning: Tuning): Tuning {
  const bus = tuning.at(-1)!;
  const moved = tuning
    .slice(0, -1)
    .map((feed, owner) =>
      owner < model.mains ? { ...feed, gainDb: feed.gainDb - bus.gainDb, delayMs: feed.delayMs - bus.delayMs } : feed,
    );
  const isAnchored = members.some(({ fixed }) => fixed.delayMs !== undefined);
  const commonMs = isAnchored ? 0 : Math.min(...moved.map(({ delayMs }) => delayMs));
  return moved.map((feed) => ({
    ...feed,
    gainDb: roundTo(feed.gainDb, 9) + 0,
    delayMs: Math.max(0, roundTo(feed.delayMs - commonMs, 9)),
  }));
}

/** The bands and the crossover of each output against its measured headroom. */
function overdrives({ members, model, options, busProtection }: Plan, tuning: Tuning): Calibration['notices'] {
  return members.flatMap((one, owner) => {
    const { bands, crossoverHz, gainDb } = tuning[owner]!;
    const own = [...heldBandsOf(one), ...bands, ...one.protection.filters];
    const filters =
      one.role === 'main'
        ? [...own, ...(crossoverHz ? crossoverFilters('highpass', 'lr24', crossoverHz) : [])]
        : [...own, ...tuning.at(-1)!.bands, ...options.sharedBands, ...busProtection.filters];
    const limit = one.headroom && {
      headrooms: [one.headroom],
      makeUpDb: Math.max(0, gainDb - model.freedoms[owner]!.mostGainDb),
    };
    return overdriveNotices(limit, (atHz) => bandsLevelDb(filters, atHz, model.sampleRateHz), owner, one.name);
  });
}

/** @throws EvenroomError if no main loudspeaker has a take that can be used. */
export function calibrate(sources: readonly Source[], options: SystemOptions, onProgress?: OnProgress): Calibration {
  const { settings, seats } = options;
  const stage = (from: number, to: number) => (fraction: number) => onProgress?.(from + (to - from) * fraction);
  const { speakers, notices } = screenSources(seats, sources, settings, stage(0, 0.25));
  if (!speakers.some(({ role }) => role === 'main'))
    throw badOption(`No main loudspeaker can be designed. ${notices.map(({ text }) => text).join(' ')}`);
  const plan = planSystem(speakers, options, stage(0.25, 0.4));
  const { model, members } = plan;
  const tuning = finishTuning(
    model,
    searchTuning(model, plan.start, settings.effort, stage(0.4, 0.85)),
    settings.device,
  );
  const forecast = forecastTuning(model, tuning, (some, found) => bassError(plan, some, found));
  onProgress?.(0.95);
  const [typed, mains] = [asTyped(plan, tuning), members.slice(0, model.mains)];
  const atMainSeat = (one: Member, k: number): LevelChange => {
    const { frequencyHz, levelDb } = one.visits[0]!.response;
    const addedDb = bandsLevelDb([...heldBandsOf(one), ...typed[k]!.bands], frequencyHz, model.sampleRateHz);
    return { frequencyHz, beforeDb: levelDb, afterDb: levelDb.map((db, i) => db + addedDb[i]! + typed[k]!.gainDb) };
  };
  const explained = explain(plan, tuning, typed);
  const rangesHz = members.map(({ average }) => automaticRangeHz(average));
  const playedHz: Range = [Math.min(...rangesHz.flat()), Math.max(...rangesHz.flat())];
  return {
    target: plan.target,
    rangeHz: settings.rangeHz ?? playedHz,
    curves: curvesOf(plan, tuning),
    ...explained,
    speakers: explained.speakers.map((one, owner) => ({ ...one, dips: plan.dips[owner]?.map(describeDip) })),
    hasLfe: model.inputs.length > model.mains,
    bass: { beforeDb: Math.sqrt(bassError(plan, model)) || 0, afterDb: Math.sqrt(bassError(plan, model, tuning)) || 0 },
    treble: trebleErrors(plan, tuning),
    forecast: forecast
      ? { beforeDb: forecast.errorBeforeDb, afterDb: forecast.errorAfterDb, advice: forecast.advice }
      : null,
    notices: [...notices, ...plan.notices, ...overdrives(plan, tuning)],
    trimmedDb: levelLostDb(mains.map(atMainSeat)),
    lfeLowpassHz: lfeLowpassHz(model, tuning),
    protections: new Map(members.map(({ way, protection }) => [way, protection.filters])),
    busProtection: plan.busProtection.filters,
  };
}
