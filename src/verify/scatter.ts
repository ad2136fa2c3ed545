// Two measurements of one room never agree exactly. This learns from their difference how far they can be trusted
// at each frequency, so that a fault is judged where it can be seen.
import { factorCholesky, solveLower } from '../numeric/cholesky.ts';
import { interpolateLog } from '../numeric/interpolate.ts';
import { median } from '../numeric/statistics.ts';
import { movingMean } from '../signal/log-filters.ts';

export const POINTS_PER_OCTAVE = 24;

/** What a sweep repeats to in a quiet room, and a device realises its filters to. */
const FLOOR_DB = 0.1;
/**
 * The ripple of a moved microphone comes with broader changes, which could be taken for filters. In recordings of
 * real rooms they are several times the ripple among the modes, and a third of it where the field is diffuse.
 */
const BROAD_SHARE = { atHz: [60, 250, 1000], ofRipple: [2.5, 1, 0.35] };
/** Deep bass changes without any ripple, so its share is taken of the ripple elsewhere. */
const SMOOTH_SHARE = { atHz: [100, 500], ofRipple: [0.5, 0.15] };
const BROAD_OCTAVES = 1 / 2;
/** Large enough to leave the overall level free. */
const LEVEL_DB = 100;

/** Standard deviations at each frequency. */
export interface Scatter {
  /** Of what changes from point to point. */
  readonly rippleDb: Float64Array;
  /** Of what neighbouring points share. */
  readonly broadDb: Float64Array;
}

function localRms(valuesDb: Float64Array): Float64Array {
  const power = valuesDb.map((db) => db * db);
  return movingMean(movingMean(power, POINTS_PER_OCTAVE / 4), POINTS_PER_OCTAVE / 4).map(Math.sqrt);
}

/** The local rms of what is too narrow in a curve for filters to have made it. */
export function rippleDb(levelDb: Float64Array, radius: number = 2): Float64Array {
  const smoothDb = movingMean(levelDb, radius);
  return localRms(levelDb.map((db, i) => db - smoothDb[i]!));
}

/**
 * Smoothing hides the ripple and leaves wider waves in its place. They count as scatter as far as they are usual for
 * this difference, or lie around narrow bands, where `blurDb` makes the prediction unsure.
 */
function smoothedScatterDb(differenceDb: Float64Array, blurDb: Float64Array): Float64Array {
  const wavesDb = rippleDb(differenceDb, POINTS_PER_OCTAVE / 3);
  const usualDb = median(wavesDb);
  return localRms(blurDb).map((db, i) => 1.5 * Math.min(wavesDb[i]!, db + 3 * usualDb));
}

/** `blurDb` is given for curves that may have been smoothed: what smoothing does to the preset's own curve. */
export function scatterOf(differenceDb: Float64Array, frequencyHz: Float64Array, blurDb?: Float64Array): Scatter {
  const localDb = rippleDb(differenceDb);
  const usualDb = median(localDb);
  const hiddenDb = blurDb && smoothedScatterDb(differenceDb, blurDb);
  const share = ({ atHz, ofRipple }: typeof BROAD_SHARE, hz: number): number => interpolateLog(atHz, ofRipple, hz);
  return {
    rippleDb: localDb.map((db, i) => Math.hypot(db, (hiddenDb?.[i] ?? 0) / 2, FLOOR_DB)),
    broadDb: frequencyHz.map((hz, i) =>
      Math.hypot(localDb[i]! * share(BROAD_SHARE, hz), usualDb * share(SMOOTH_SHARE, hz), hiddenDb?.[i] ?? 0, FLOOR_DB),
    ),
  };
}

/** The squared Mahalanobis length of a difference, whatever its overall level. Scatter alone scores about 1 a point. */
export function misfitMeasure({ rippleDb, broadDb }: Scatter): (differenceDb: Float64Array) => number {
  const size = rippleDb.length;
  const factor = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k <= i; k++) {
      const shared = broadDb[i]! * broadDb[k]! * Math.exp((k - i) / (BROAD_OCTAVES * POINTS_PER_OCTAVE));
      factor[i * size + k] = (i === k ? rippleDb[i]! ** 2 : 0) + shared + LEVEL_DB ** 2;
    }
  }
  factorCholesky(factor, size);
  return (differenceDb) => {
    const levelDb = median(differenceDb);
    const whitened = differenceDb.map((db) => db - levelDb);
    solveLower(factor, size, whitened);
    return whitened.reduce((sum, value) => sum + value * value, 0);
  };
}
