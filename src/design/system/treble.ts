// Above the bass each loudspeaker plays alone, so the ordinary EQ brings it to the target that all share.
import type { Band } from '../../filters/band.ts';
import { notice, type Notice } from '../../notice.ts';
import { interpolateLog } from '../../numeric/interpolate.ts';
import { mean } from '../../numeric/statistics.ts';
import { logGrid, overlapOf } from '../../signal/grid.ts';
import type { Range } from '../../signal/types.ts';
import { LEVEL_HZ } from '../align/index.ts';
import type { SpatialAverage } from '../average.ts';
import { balanceChannels } from '../eq/balance.ts';
import { bandReason } from '../eq/reasons.ts';
import { solveBands } from '../eq/solve.ts';
import { prepareTask } from '../eq/task.ts';
import { automaticRangeHz } from '../guards.ts';
import type { EqSettings } from '../options.ts';
import { requireLoudspeakerTarget } from '../questions.ts';
import { resolveShape, targetLevelDb, type Target } from '../target.ts';
import type { Setting } from './report.ts';
import type { Speaker } from './sources.ts';

/** The bass is judged up to `high`, and the treble's bands begin at `low`. */
export const HANDOVER_HZ = { low: 250, high: 300 };
/** Of the bands that are free. Rooms do most harm in the bass. */
const TREBLE_SHARE = 0.4;

/** At level zero. A shape that follows the response is drawn as points, so that it is the same for all. */
export function sharedTarget(
  averages: readonly SpatialAverage[],
  { target }: Pick<EqSettings, 'target'>,
  hasSubs: boolean,
): Target {
  requireLoudspeakerTarget(target);
  const { overall } = balanceChannels(averages);
  const resolved = { ...resolveShape(target, overall), levelDb: 0 };
  if (resolved.shape !== 'smoothed' && resolved.shape !== 'mixed') return resolved;
  const flatDb = targetLevelDb({ ...resolved, shape: 'flat' }, overall);
  const followedDb = targetLevelDb(resolved, overall).map((db, i) => db - flatDb[i]!);
  const drawnDb = targetLevelDb({ ...resolveShape({ shape: 'flat', points: target.points }, overall) }, overall);
  // Subwoofers fill in what the main loudspeakers lack, so their roll-off is not followed.
  const points = Array.from(logGrid([10, 20_000], 6), (hz): [number, number] => [
    hz,
    interpolateLog(overall.frequencyHz, followedDb, hasSubs ? Math.max(hz, HANDOVER_HZ.low) : hz) +
      interpolateLog(overall.frequencyHz, drawnDb, hz),
  ]);
  return { ...resolved, shape: 'flat', points };
}

/** A shared target at any frequencies, with its midrange at 0 dB. It does not depend on the response that it is laid over. */
export function sharedShape(target: Target, anyAverage: SpatialAverage): (frequencyHz: Float64Array) => Float64Array {
  const drawnAt = (atHz: Float64Array): Float64Array =>
    targetLevelDb(target, { ...anyAverage, frequencyHz: atHz, broadDb: atHz });
  const midDb = mean(drawnAt(logGrid(LEVEL_HZ, 24)));
  return (atHz) => drawnAt(atHz).map((db) => db - midDb);
}

export interface Treble {
  readonly bands: readonly Setting<Band>[];
  readonly notices: readonly Notice[];
}

/** For one loudspeaker or a pair. `settings.bands` is what an output holds, and the bass gets what is left of it. */
export function trebleBands(
  group: readonly Speaker[],
  averages: readonly SpatialAverage[],
  target: Target,
  settings: EqSettings,
): Treble[] {
  const askedHz = settings.rangeHz ?? automaticRangeHz(balanceChannels(averages).overall);
  const rangeHz = overlapOf([askedHz, [HANDOVER_HZ.low, Infinity], ...averages.map(({ signalHz }) => signalHz)]);
  const locked = group.map(({ fixed }) => fixed.bands ?? []);
  const inTreble = locked.map((bands) => bands.filter(({ frequencyHz }) => frequencyHz >= HANDOVER_HZ.high).length);
  const share = askedHz[0] < HANDOVER_HZ.low ? TREBLE_SHARE : 1;
  const free = locked.map(({ length }, k) =>
    Math.max(0, Math.min(settings.bands - length, Math.round(share * settings.bands) - inTreble[k]!)),
  );
  if (!isWide(rangeHz) || free.every((count) => count === 0)) return group.map(() => ({ bands: [], notices: [] }));
  // The engine has one count for a pair. Bands that do nothing take up what one side may not use.
  const count = Math.max(...free.map((own, k) => own + locked[k]!.length));
  const idle: Band = { type: 'peak', frequencyHz: 1000, q: 1, gainDb: 0 };
  const starts = locked.map((bands, k) => ({
    locked: [...bands, ...Array<Band>(count - free[k]! - bands.length).fill(idle)],
  }));
  const task = prepareTask(averages, {
    ...settings,
    rangeHz,
    bands: count,
    target: { ...target, levelDb: undefined },
    highpass: undefined,
    headroom: group.map(({ headroom }) => headroom ?? null),
  });
  const notices = task.notices
    .filter(({ code }) => code === 'question-open')
    .map(({ code, values, text }) => notice(code, values, `${group[0]!.name}: ${text}`));
  return solveBands(task, starts).map(({ bands }, k) => ({
    bands: bands.map((value) => ({ value, fixed: false, reason: bandReason(task, task.channels[k]!, value, bands) })),
    notices: k === 0 ? notices : [],
  }));
}

export const isWide = ([lowHz, highHz]: Range): boolean => highHz >= 1.25 * lowHz;
