import { mean, peakOf, rms } from '../../numeric/statistics.ts';
import { logGrid, readOff } from '../../signal/grid.ts';
import { countOf, formatDb } from '../../wording.ts';
import { followCurve, MOST_FITTED_BANDS } from '../../formats/follow-curve.ts';
import { filterOf, numberOf, Unreadable, type Effect, type Reading } from './reading.ts';

/** A curve that varies by less is only a gain. */
const FLAT_DB = 0.05;

/** Equalizer APO's and Wavelet's `GraphicEQ` is a curve and has no bands, so bands are fitted to it. */
export function fitGraphicEq(points: string, reading: Reading): Effect {
  const pairs = points
    .split(';')
    .filter((pair) => pair.trim())
    .map((pair) => {
      const [hz, db, extra] = pair.trim().split(/\s+/);
      const point = [numberOf(hz, 'frequency'), numberOf(db, 'gain')] as const;
      if (extra !== undefined || point[0] <= 0 || Math.abs(point[1]) > 100)
        throw new Unreadable('a point is not a frequency and a gain');
      return point;
    })
    .sort(([one], [other]) => one - other);
  if (pairs.length === 0) throw new Unreadable('it has no points');
  const frequencyHz = logGrid([20, 20_000], 48);
  const wantedDb = readOff(
    { frequencyHz: Float64Array.from(pairs, ([hz]) => hz), levelDb: Float64Array.from(pairs, ([, db]) => db) },
    frequencyHz,
  );
  if (wantedDb.every((db) => Math.abs(db - wantedDb[0]!) < FLAT_DB)) return { gainDb: mean(wantedDb) };

  const { filters, gainDb, missDb } = followCurve(
    { frequencyHz, levelDb: wantedDb },
    { bands: MOST_FITTED_BANDS, rangeHz: [20, 20_000], effort: 'quick' },
  );
  reading.warnings.push(
    `GraphicEQ is a curve, which ${countOf(filters.length, 'band')} follow to ${formatDb(rms(missDb))} rms ` +
      `and ${formatDb(peakOf(missDb))} at worst.`,
  );
  return { gainDb, filters: filters.map((band) => filterOf(band.type, band.frequencyHz, band.q, band.gainDb)) };
}
