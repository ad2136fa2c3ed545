// Two measurements of one room never agree exactly. This learns from their difference how far they can be trusted
// at each frequency, so that a fault is judged where it can be seen.
import { factorCholesky, solveLower } from '../numeric/cholesky.ts';
import { interpolateLog } from '../numeric/interpolate.ts';
import { median } from '../numeric/statistics.ts';
import { dbToGain, dbToPower, powerToDb } from '../signal/decibels.ts';
import { movingMean } from '../signal/log-filters.ts';

export const POINTS_PER_OCTAVE = 24;

/** What a sweep repeats to in a quiet room, and a device realises its filters to. */
const FLOOR_DB = 0.1;
/**
 * A move changes the pressure by about as much in a dip as on a peak, and so the level by far more. This is the power of
 * a dip's depth with which the scatter grows. It and the shares below are fitted to moves of 10 cm (docs/verifying.md).
 */
const DEPTH_EXPONENT = 0.8;
const DEPTH_RADIUS = POINTS_PER_OCTAVE / 3;
/** Among the modes, neighbouring points move together. Where the field is diffuse, each moves alone. */
const POINT_SHARE = { atHz: [60, 250], ofRipple: [0.3, 1] };
const MODAL_SHARE = { atHz: [60, 250, 1000], ofRipple: [2.8, 1.2, 0.3] };
/** Broad changes come without any ripple, so their share is taken of the usual one. */
const BROAD_SHARE = { atHz: [100, 500], ofRipple: [0.25, 0.1] };
const REACH_OCTAVES = { modal: 1 / 15, broad: 1 / 2 };
/** Of the waves that much or little smoothing leaves. */
const HIDDEN_WEIGHT = { much: 1.5, little: 0.5 };
/** Large enough to leave the overall level free. */
const LEVEL_DB = 100;

/** Standard deviations at each frequency. */
export interface Scatter {
  /** Of what changes from point to point. */
  readonly rippleDb: Float64Array;
  /** Of what the points of one room mode share, and of what is broader. */
  readonly modalDb: Float64Array;
  readonly broadDb: Float64Array;
  /** The median ripple, which tells whether the microphone has moved. */
  readonly typicalDb: number;
}

/** The mean power over `radius` points on each side. */
export function smoothedDb(levelDb: Float64Array, radius: number): Float64Array {
  return movingMean(levelDb.map(dbToPower), radius).map(powerToDb);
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
 * this difference, or lie around narrow bands, where the blur makes the prediction unsure.
 */
function smoothedScatterDb(differenceDb: Float64Array, blursDb: readonly Float64Array[]): Float64Array {
  const weight = blursDb.length > 1 ? HIDDEN_WEIGHT.much : HIDDEN_WEIGHT.little;
  const wavesDb = rippleDb(differenceDb, POINTS_PER_OCTAVE / 3);
  const usualDb = median(wavesDb);
  return localRms(blursDb.at(-1)!).map((db, i) => weight * Math.min(wavesDb[i]!, db + 3 * usualDb));
}

/**
 * @param roomDb The level without the EQ.
 * @param blursDb For curves that may have been smoothed: what each possible width does to the preset's own curve.
 */
export function scatterOf(
  differenceDb: Float64Array,
  roomDb: Float64Array,
  frequencyHz: Float64Array,
  blursDb: readonly Float64Array[],
): Scatter {
  const offsetDb = median(differenceDb);
  const midwayDb = roomDb.map((db, i) => db + (differenceDb[i]! - offsetDb) / 2);
  const growth = smoothedDb(midwayDb, DEPTH_RADIUS).map((db, i) => dbToGain(DEPTH_EXPONENT * (db - midwayDb[i]!)));
  const evenDb = rippleDb(differenceDb.map((db, i) => (db - offsetDb) / growth[i]!));
  const usualDb = median(evenDb);
  const localDb = evenDb.map((db, i) => db * growth[i]!);
  const hiddenDb = blursDb.length > 0 ? smoothedScatterDb(differenceDb, blursDb) : undefined;
  const share = ({ atHz, ofRipple }: typeof BROAD_SHARE, i: number): number =>
    interpolateLog(atHz, ofRipple, frequencyHz[i]!);
  return {
    rippleDb: localDb.map((db, i) => Math.hypot(db * share(POINT_SHARE, i), (hiddenDb?.[i] ?? 0) / 2, FLOOR_DB)),
    modalDb: localDb.map((db, i) => db * share(MODAL_SHARE, i)),
    broadDb: localDb.map((_, i) => Math.hypot(usualDb * share(BROAD_SHARE, i), hiddenDb?.[i] ?? 0, FLOOR_DB)),
    typicalDb: median(rippleDb(differenceDb).map((db, i) => Math.hypot(db, (hiddenDb?.[i] ?? 0) / 2, FLOOR_DB))),
  };
}

/** The squared Mahalanobis length of a difference, whatever its overall level. Scatter alone scores about 1 a point. */
export function misfitMeasure({ rippleDb, modalDb, broadDb }: Scatter): (differenceDb: Float64Array) => number {
  const size = rippleDb.length;
  const factor = new Float64Array(size * size);
  for (let i = 0; i < size; i++) {
    for (let k = 0; k <= i; k++) {
      const octaves = (i - k) / POINTS_PER_OCTAVE;
      const apart = octaves / REACH_OCTAVES.modal;
      // Matérn's covariance of order 3/2, since a mode's curve is smooth.
      const modal = modalDb[i]! * modalDb[k]! * (1 + apart) * Math.exp(-apart);
      const broad = broadDb[i]! * broadDb[k]! * Math.exp(-octaves / REACH_OCTAVES.broad);
      factor[i * size + k] = (i === k ? rippleDb[i]! ** 2 : 0) + modal + broad + LEVEL_DB ** 2;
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
