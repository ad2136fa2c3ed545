// What a filter does at the seats, in figures and in words.
import { isBand } from '../../filters/band.ts';
import { centredSpectrum, firLevelDb, type FirChannel } from '../../filters/fir.ts';
import { octavesToQ } from '../../filters/q-convention.ts';
import { indexOfMax, rms } from '../../numeric/statistics.ts';
import { binFrequenciesHz, multiply, nextFastSize } from '../../signal/fft.ts';
import { readOff } from '../../signal/grid.ts';
import { runsOf } from '../../signal/log-filters.ts';
import { smoothedLevelDb } from '../../signal/response.ts';
import type { Curve } from '../../signal/types.ts';
import { formatHz } from '../../wording.ts';
import type { FilterTask, ChannelTask } from '../eq/task.ts';
import { highpassDb } from '../highpass.ts';
import { bandReason, dipsLeft, type DipLeft } from '../eq/reasons.ts';
import { POINTS_PER_OCTAVE, averageLevels } from '../average.ts';
import { excessPhaseDeg, spectrumAt, weightedSum, type Phasors } from './excess-phase.ts';
import type { LevelGoal } from './level.ts';
import type { SharedPhase } from './shared-phase.ts';
import type { Turn } from './timing.ts';

/** A filter's level on its goal's grid. */
export type FilterLevel = Pick<Curve, 'frequencyHz' | 'levelDb'>;

/** Without the protective high-pass, which counts as part of the target. */
export function filterLevel(
  { settings, protection }: FilterTask,
  { frequencyHz }: LevelGoal,
  filter: FirChannel,
): FilterLevel {
  const filters = filter.filters.filter(isBand);
  const levelDb = firLevelDb({ ...filter, filters }, frequencyHz, settings.sampleRateHz);
  if (filters.length < filter.filters.length) return { frequencyHz, levelDb };
  return {
    frequencyHz,
    levelDb: highpassDb(protection, frequencyHz, settings.sampleRateHz).map((db, i) => levelDb[i]! - db),
  };
}

/**
 * What a filter adds to a seat's smoothed level. It acts before the smoothing, as it will in the room: added
 * afterwards, a FIR would seem to leave no error at all.
 */
export function effectDb({ overall, settings }: FilterTask, curve: Curve, level: FilterLevel): Float64Array {
  const levelDb = readOff(level, curve.frequencyHz).map((db, i) => db + curve.levelDb[i]!);
  const beforeDb = smoothedLevelDb(curve, settings.smoothing, overall.frequencyHz);
  return smoothedLevelDb({ ...curve, levelDb }, settings.smoothing, overall.frequencyHz).map(
    (db, i) => db - beforeDb[i]!,
  );
}

/** The channel as it would be measured with the filter in place. */
export function corrected(
  task: FilterTask,
  channel: ChannelTask,
  curves: readonly Curve[],
  level: FilterLevel,
): ChannelTask {
  const { average, correction } = channel;
  const positionsDb = curves.map((curve, k) =>
    effectDb(task, curve, level).map((db, i) => db + average.positionsDb[k]![i]!),
  );
  const ceilingDb = readOff(level, average.frequencyHz).map((db, i) => correction.ceilingDb[i]! - db);
  return {
    ...channel,
    average: {
      ...averageLevels(average.frequencyHz, positionsDb, average.weights, average.noise),
      passbandHz: average.passbandHz,
    },
    correction: { ...correction, ceilingDb },
  };
}

/** A dip that a parametric EQ would have no band for is, for a FIR, one that it does not resolve. */
export function firDipsLeft(task: FilterTask, after: ChannelTask): DipLeft[] {
  return dipsLeft(task, after, []).map((dip) => {
    if (dip.cause !== 'no-band' && dip.cause !== 'narrow') return dip;
    const place = `The dip of ${Math.round(dip.depthDb)} dB at ${formatHz(dip.frequencyHz)}`;
    return {
      ...dip,
      cause: 'narrow',
      reason: `${place} is narrower than this filter follows, and a boost as narrow would ring.`,
    };
  });
}

/** One of the larger cuts or boosts of a filter. */
export interface FirChange {
  readonly frequencyHz: number;
  readonly gainDb: number;
  readonly reason: string;
}

const LISTED_CHANGE_DB = 2;
const MOST_CHANGES = 10;

/** By rising frequency. Each is explained as the band of its gain and width would be. */
export function changesOf(task: FilterTask, channel: ChannelTask, level: FilterLevel): FirChange[] {
  const { frequencyHz } = channel.average;
  const [lowHz, highHz] = task.spec.rangeHz;
  const levelDb = readOff(level, frequencyHz).map((db, i) =>
    frequencyHz[i]! >= lowHz && frequencyHz[i]! <= highHz ? db : 0,
  );
  const bands = [-1, 1].flatMap((sign) =>
    runsOf(levelDb.length, (i) => sign * levelDb[i]! > LISTED_CHANGE_DB).map(([first, last]) => {
      const sizesDb = levelDb.slice(first, last + 1).map(Math.abs);
      const top = first + indexOfMax(sizesDb);
      const octaves = sizesDb.filter((db) => db > Math.abs(levelDb[top]!) / 2).length / POINTS_PER_OCTAVE;
      const [hz, gainDb] = [Number(frequencyHz[top]!.toPrecision(3)), Number(levelDb[top]!.toFixed(1))];
      return { type: 'peak' as const, frequencyHz: hz, gainDb, q: octavesToQ(octaves) };
    }),
  );
  const size = ({ gainDb, q }: (typeof bands)[number]): number => gainDb ** 2 / Math.sqrt(q);
  return bands
    .sort((a, b) => size(b) - size(a))
    .slice(0, MOST_CHANGES)
    .sort((a, b) => a.frequencyHz - b.frequencyHz)
    .map((band) => ({ frequencyHz: band.frequencyHz, gainDb: band.gainDb, reason: bandReason(task, channel, band) }));
}

/** The rms over the seats of the excess phase that a turn leaves, at the polarity with less of it. */
export function turnedPhaseDeg(
  seats: readonly Phasors[],
  { frequencyHz, rangeHz }: Pick<SharedPhase, 'frequencyHz' | 'rangeHz'>,
  { taps, latency }: Turn,
  sampleRateHz: number,
): number {
  const size = nextFastSize(8 * taps.length);
  const centred = centredSpectrum(taps, latency, size);
  const turn = spectrumAt(binFrequenciesHz(size, sampleRateHz), centred, frequencyHz);
  const atPolarity = (sign: number): number =>
    rms(seats.map((seat) => excessPhaseDeg(weightedSum([multiply(seat, turn)], [sign]), frequencyHz, rangeHz)));
  return Math.min(atPolarity(1), atPolarity(-1));
}
