import { rampLog } from '../../numeric/interpolate.ts';
import { clamp, mean, standardDeviation } from '../../numeric/statistics.ts';
import { overlapOf, within } from '../../signal/grid.ts';
import { movingMean } from '../../signal/log-filters.ts';
import { POINTS_PER_OCTAVE, type SpatialAverage } from '../average.ts';

const FOLLOWED_SHARE = 0.5;
const MOST_MISS_DB = 3;

/** The two of a pair differ by less, octave by octave. A cable varies by less than any loudspeaker. */
const PAIR = { mostLevelDb: 10, mostShapeDb: 5, leastRippleDb: 0.3 };

/** Whether a file's two channels can be a pair, and not a woofer and a tweeter, or a microphone and a loopback. */
export function areTwoLoudspeakers(left: SpatialAverage, right: SpatialAverage): boolean {
  const [[lowHz, highHz], [otherLowHz, otherHighHz]] = [left.passbandHz, right.passbandHz];
  const eitherHz = overlapOf([
    [Math.min(lowHz, otherLowHz), Math.max(highHz, otherHighHz)],
    [40, 10_000],
  ]);
  const part = (values: Float64Array): Float64Array => within(left.frequencyHz, values, eitherHz);
  const differenceDb = part(left.broadDb.map((db, i) => db - right.broadDb[i]!));
  const [isCable, isOtherCable] = [left, right].map(
    ({ meanDb }) => standardDeviation(part(meanDb)) < PAIR.leastRippleDb,
  );
  return (
    isCable === isOtherCable &&
    Math.abs(mean(differenceDb)) < PAIR.mostLevelDb &&
    standardDeviation(differenceDb) < PAIR.mostShapeDb
  );
}

/**
 * How far a channel goes towards where the other one misses the target. Above the bass, a difference between left
 * and right shifts the stereo image, which is worse than a shared error.
 */
export function followedMissDb(frequencyHz: Float64Array, otherMissDb: Float64Array): Float64Array {
  const missDb = otherMissDb.map((db) => clamp(db, -MOST_MISS_DB, MOST_MISS_DB));
  return movingMean(missDb, POINTS_PER_OCTAVE / 6).map(
    (db, i) => FOLLOWED_SHARE * rampLog(frequencyHz[i]!, 150, 300) * db,
  );
}
