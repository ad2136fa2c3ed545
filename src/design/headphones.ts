import { mean, rms } from '../numeric/statistics.ts';
import { within } from '../signal/grid.ts';
import type { SpatialAverage } from './average.ts';

/**
 * A headphone on an ear simulator shows the ear canal's resonance, but neither a room's ripple nor the bass roll-off of
 * a loudspeaker in free field. One that lacks the resonance is not recognised.
 */
export function isAtTheEar({ frequencyHz, meanDb, broadDb, highpassHz }: SpatialAverage): boolean {
  if (highpassHz) return false;
  const levelDb = (lowHz: number, highHz: number): number => mean(within(frequencyHz, broadDb, [lowHz, highHz]));
  const midrangeDb = levelDb(400, 1000);
  if (!(levelDb(2200, 4500) > midrangeDb + 3 && levelDb(30, 60) > midrangeDb - 6)) return false;
  const rippleDb = meanDb.map((db, i) => db - broadDb[i]!);
  return rms(within(frequencyHz, rippleDb, [100, 1000])) < 1;
}
