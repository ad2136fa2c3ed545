import { rampLog } from '../../numeric/interpolate.ts';
import { movingMean } from '../../signal/log-filters.ts';
import { remembered } from './remembered.ts';
import { POINTS_PER_OCTAVE, powerSmoothedDb, type SpatialAverage } from '../average.ts';

/** In dB a null at one seat has no bottom, and would outweigh all that the seats have in common around it. */
const DEEPEST_COUNTED_DB = 10;

export function withoutNulls({ positionsDb, meanDb }: Pick<SpatialAverage, 'positionsDb' | 'meanDb'>): Float64Array[] {
  return positionsDb.map((levelDb) => levelDb.map((db, i) => Math.max(db, meanDb[i]! - DEEPEST_COUNTED_DB)));
}

/** At each frequency, the weighted sum of each level's squared distance from their weighted mean, times `scaleOf` its weight. */
function scatter(
  levelsDb: readonly Float64Array[],
  weights: readonly number[],
  scaleOf: (weight: number) => number,
): Float64Array {
  const squares = new Float64Array(levelsDb[0]!.length);
  for (let i = 0; i < squares.length; i++) {
    let centre = 0;
    for (let k = 0; k < weights.length; k++) centre += weights[k]! * levelsDb[k]![i]!;
    for (let k = 0; k < weights.length; k++)
      squares[i]! += scaleOf(weights[k]!) * weights[k]! * (levelsDb[k]![i]! - centre) ** 2;
  }
  return squares;
}

/** The rms by which each position differs from the mean of the others: the half-width of the band around a prediction. */
export function seatSpreadDb(average: SpatialAverage): Float64Array | undefined {
  if (average.positionsDb.length < 2) return undefined;
  const squares = scatter(withoutNulls(average), average.weights, (weight) => (1 - weight + 1e-12) ** -2);
  return movingMean(squares, POINTS_PER_OCTAVE / 6).map(Math.sqrt);
}

/** Two moving means make a bell, about `octaves` wide at half its height. */
function blurred(values: Float64Array, octaves: number): Float64Array {
  const radius = (octaves * POINTS_PER_OCTAVE) / 2;
  return movingMean(movingMean(values, Math.round(radius)), Math.round(0.75 * radius));
}

/** Over these frequencies single modes give way to ripple, of which a few seats share some by chance alone. */
const RIPPLE = { fromHz: 100, fullyHz: 200, octaves: 1 / 6 };

function withoutRipple(frequencyHz: Float64Array, levelDb: Float64Array): Float64Array {
  return powerSmoothedDb(levelDb, RIPPLE.octaves).map(
    (db, i) => levelDb[i]! + rampLog(frequencyHz[i]!, RIPPLE.fromHz, RIPPLE.fullyHz) * (db - levelDb[i]!),
  );
}

/** Detail is judged in two layers: what is narrower than the first of these, and what lies between the two. */
const LAYER_OCTAVES = [1 / 6, 2 / 3];
const JUDGED_OCTAVES = 1 / 3;

/**
 * What the positions have in common. The mean's detail is kept as far as it stands out from what their
 * differences would leave in a mean by chance (a Wiener gain), and otherwise gives way to the broad trend.
 * As one position's weight grows, the differences count for less, and it is corrected more as if it were alone.
 */
export const sharedLevelDb = remembered((average: SpatialAverage): Float64Array => {
  const { frequencyHz, weights } = average;
  if (weights.length === 1) return average.meanDb;

  const meanDb = withoutRipple(frequencyHz, average.meanDb);
  const positionsDb = average.positionsDb.map((levelDb) => withoutRipple(frequencyHz, levelDb));
  const sharedDb = meanDb.slice();
  let levelsDb = [meanDb, ...withoutNulls({ positionsDb, meanDb })];
  for (const octaves of LAYER_OCTAVES) {
    const broaderDb = levelsDb.map((levelDb) => blurred(levelDb, octaves));
    const [detailDb, ...seatDetailsDb] = levelsDb.map((levelDb, k) => levelDb.map((db, i) => db - broaderDb[k]![i]!));
    const detailPower = blurred(
      detailDb!.map((db) => db * db),
      JUDGED_OCTAVES,
    );
    const chancePower = blurred(
      scatter(seatDetailsDb, weights, () => 1 / (weights.length - 1)),
      JUDGED_OCTAVES,
    );
    detailDb!.forEach((db, i) => (sharedDb[i]! -= db * Math.min(1, chancePower[i]! / (detailPower[i]! + 1e-9))));
    levelsDb = broaderDb;
  }
  return sharedDb;
});
