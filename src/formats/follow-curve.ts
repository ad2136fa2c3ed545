import { designEq, type EqOptions } from '../design/eq/index.ts';
import { settingsFor } from '../design/options.ts';
import type { Filter } from '../filters/band.ts';
import { bandsLevelDb } from '../filters/biquad.ts';
import type { Device } from '../filters/device.ts';
import { mean } from '../numeric/statistics.ts';
import type { Curve } from '../signal/types.ts';

/** More than this many add nothing that is heard, and slow the search. */
export const MOST_FITTED_BANDS = 20;

/** The bands and the gain that together come closest to a curve, and what they leave of it. */
export function followCurve(
  { frequencyHz, levelDb }: Pick<Curve, 'frequencyHz' | 'levelDb'>,
  options: Pick<EqOptions, 'bands' | 'rangeHz' | 'effort' | 'sampleRateHz'>,
  device?: Device,
): { filters: readonly Filter[]; gainDb: number; missDb: Float64Array } {
  // The EQ that flattens the opposite of a curve is that curve.
  const response: Curve = { kind: 'curve', frequencyHz, levelDb: levelDb.map((db) => -db) };
  const plain = { ...options, target: { shape: 'flat' }, guards: false, smoothing: 'none' } as const;
  const { filters, sampleRateHz } = designEq(
    { positions: [{ response }] },
    device ? settingsFor(device, plain) : plain,
  );
  const leftDb = bandsLevelDb(filters, frequencyHz, sampleRateHz).map((db, i) => levelDb[i]! - db);
  const gainDb = mean(leftDb);
  return { filters, gainDb, missDb: leftDb.map((db) => db - gainDb) };
}
