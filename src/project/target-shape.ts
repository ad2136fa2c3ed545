import { interpolate } from '../numeric/interpolate.ts';
import { median } from '../numeric/statistics.ts';
import { logGrid, spanOf } from '../signal/grid.ts';
import type { MeasuredResponse, Range } from '../signal/types.ts';

const MIDDLE_HZ: Range = [100, 10_000];
const MOST = { levelDb: 20, fallDb: 15, riseDb: 0.05 };

/** A room's target is drawn near 0 dB and never rises through the midrange, which nothing measured manages. */
export function hasTargetShape(response: MeasuredResponse): boolean {
  if (response.kind !== 'curve' || response.phaseDeg?.some(Boolean)) return false;
  const [lowHz, highHz] = spanOf(response);
  if (lowHz > MIDDLE_HZ[0] || highHz < MIDDLE_HZ[1]) return false;
  const levelDb = logGrid(MIDDLE_HZ, 12).map((hz) => interpolate(response.frequencyHz, response.levelDb, hz));
  const riseDb = levelDb.reduce((sum, db, i) => sum + Math.max(0, db - (levelDb[i - 1] ?? db)), 0);
  return (
    riseDb <= MOST.riseDb && levelDb[0]! - levelDb.at(-1)! <= MOST.fallDb && Math.abs(median(levelDb)) <= MOST.levelDb
  );
}
