import type { BandType } from '../../../filters/band.ts';
import { clamp } from '../../../numeric/statistics.ts';
import { frequencyRange, qRange, type FitProblem } from './problem.ts';
import { KINDS, placeOf } from './sections.ts';

/** A section without a gain, from which a new band can grow. */
export interface Shape {
  readonly kind: number;
  readonly place: number;
  readonly width: number;
  readonly mayBoost: boolean;
}

/** Rows of shapes along the frequency axis: peaks of several widths, and shelves. */
export function dictionary({ limits, sampleRateHz, freeLevel, ceilingDb }: FitProblem): Shape[] {
  const shapes: Shape[] = [];
  const addRow = (type: BandType, q: number): void => {
    if (limits.types?.includes(type) === false) return;
    const ratio = 2 ** Math.min(0.5, 0.5 / q);
    const [lowHz, highHz] = frequencyRange(limits, type);
    for (let hz = lowHz; hz <= highHz; hz *= ratio) {
      if (q > 1.5 * qRange(limits, type, hz, false)[1]) continue;
      const mayBoost = q <= 1.5 * qRange(limits, type, hz, true)[1];
      shapes.push({ kind: KINDS[type], place: placeOf(hz, sampleRateHz), width: Math.log(q), mayBoost });
    }
  };
  let q = clamp(20, ...limits.peakQ);
  do addRow('peak', Math.min(q, 20));
  while ((q /= 2.2) >= Math.max(0.3, limits.peakQ[0]));

  const shelfQ = clamp(Math.SQRT1_2, ...limits.shelfQ);
  addRow('lowshelf', shelfQ);
  // With a free level a high shelf is a low shelf of the opposite gain, unless a limit tells them apart.
  const isMirrored = freeLevel && limits.gainDb[0] === -limits.gainDb[1] && ceilingDb.every((db) => db === Infinity);
  if (!isMirrored || limits.types?.includes('lowshelf') === false) addRow('highshelf', shelfQ);
  return shapes;
}
