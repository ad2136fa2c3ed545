// The search on a device's steps. Rounding each figure on its own leaves errors that a neighbouring gain, width or
// band could have made up for, so from there it walks to better settings for as long as it finds any.
import type { Band } from '../../../filters/band.ts';
import { bandsLevelDb } from '../../../filters/biquad.ts';
import type { Device, Scale } from '../../../filters/device.ts';
import { fromDeviceQ, toDeviceQ } from '../../../filters/q-convention.ts';
import { hasSteps, qControl, stepFrom } from '../../../filters/steps.ts';
import { clamp } from '../../../numeric/statistics.ts';
import type { Range } from '../../../signal/types.ts';
import { qRange, type FitProblem } from './problem.ts';

/** Steps along frequency, gain and Q. */
type Move = readonly [number, number, number];

const TURNS = [-1, 0, 1];
const MOVES = TURNS.flatMap((f) => TURNS.flatMap((g) => TURNS.map((q): Move => [f, g, q]))).filter((move) =>
  move.some(Boolean),
);
/** A smaller fall in the mean squared error, in dB², is not worth a step. */
const LEAST_GAIN = 1e-6;

export function needsLattice(device: Device): boolean {
  const { graphic, frequencyHz, gainDb, q, shelfQ, qConvention } = device;
  return !graphic && ([frequencyHz, gainDb, q, shelfQ].some(hasSteps) || qConvention === 'pole-zero');
}

/** A control without steps, or with finer ones than anyone would type, moves by `usual`. */
function turned(scale: Scale | undefined, value: number, steps: number, usual: number): number {
  if (hasSteps(scale) && !(scale!.step! < usual)) return stepFrom(scale, value, steps);
  return stepFrom(scale, stepFrom({ min: -Infinity, max: Infinity, step: usual }, value, steps));
}

const thirdDigitOf = (value: number): number => 10 ** (Math.floor(Math.log10(value)) - 2);

/** The setting `steps` away from the one nearest to `value`, kept inside `range` as far as the scale allows. */
function turnedWithin(
  [low, high]: Range,
  turn: (value: number, steps: number) => number,
  value: number,
  steps: number,
): number {
  const setting = turn(clamp(turn(value, steps), low, high), 0);
  const slack = 1e-9 * Math.abs(setting);
  return turn(setting, setting > high + slack ? -1 : setting < low - slack ? 1 : 0);
}

/** The band on the device's steps and inside the problem's limits, after a move. */
export function onLattice(band: Band, { limits }: FitProblem, device: Device, move: Move = [0, 0, 0]): Band {
  const { type } = band;
  const { convention, scale } = qControl(device, type);
  const frequencyHz = turnedWithin(
    limits.frequencyHz,
    (hz, steps) => turned(device.frequencyHz, hz, steps, thirdDigitOf(hz)),
    band.frequencyHz,
    move[0],
  );
  const gainDb = turnedWithin(
    limits.gainDb,
    (db, steps) => turned(device.gainDb, db, steps, 0.1),
    band.gainDb,
    move[1],
  );
  const ends = qRange(limits, type, frequencyHz, gainDb > 0).map((q) => toDeviceQ(convention, q, gainDb));
  const shown = turnedWithin(
    [Math.min(...ends), Math.max(...ends)],
    (q, steps) => turned(scale, q, steps, thirdDigitOf(q)),
    toDeviceQ(convention, band.q, band.gainDb),
    move[2],
  );
  return { type, frequencyHz, q: fromDeviceQ(convention, shown, gainDb), gainDb };
}

/** The weighted mean square of `restDb + levelDb`, with the guards' charge for the one band that makes `levelDb`. */
function costOf(
  { weight, freeLevel, restraint }: FitProblem,
  restDb: Float64Array,
  levelDb: Float64Array,
  band: Band,
): number {
  let [sum, squares] = [0, 0];
  for (let i = 0; i < weight.length; i++) {
    const missDb = restDb[i]! + levelDb[i]!;
    sum += weight[i]! * missDb;
    squares += weight[i]! * missDb * missDb;
  }
  const charge = (restraint?.gainCost ?? 0) * (band.gainDb > 0 ? 2 * band.gainDb : -band.gainDb);
  return squares - (freeLevel ? sum * sum : 0) + charge;
}

/**
 * Improves bands that are on the steps already. Each in turn takes the best of its 26 neighbouring settings that
 * `holds` accepts, and goes on in that direction while that helps.
 */
export function searchLattice(
  start: readonly Band[],
  problem: FitProblem,
  device: Device,
  holds: (bands: Band[]) => boolean,
  mostPasses: number,
): Band[] {
  const { frequencyHz, sampleRateHz, desiredDb } = problem;
  const bands = [...start];
  const levelOf = (some: readonly Band[]): Float64Array => bandsLevelDb(some, frequencyHz, sampleRateHz);

  function improve(k: number): boolean {
    const replaced = (band: Band): Band[] => bands.map((other, i) => (i === k ? band : other));
    const restDb = levelOf(bands.filter((_, i) => i !== k)).map((db, i) => db - desiredDb[i]!);
    const scored = (band: Band, move: Move): { band: Band; move: Move; cost: number } => ({
      band,
      move,
      cost: costOf(problem, restDb, levelOf([band]), band),
    });
    const moved = (from: Band, move: Move): ReturnType<typeof scored> =>
      scored(onLattice(from, problem, device, move), move);
    const now = scored(bands[k]!, [0, 0, 0]);
    let best = MOVES.map((move) => moved(now.band, move))
      .filter(({ cost }) => cost < now.cost - LEAST_GAIN)
      .sort((a, b) => a.cost - b.cost)
      .find(({ band }) => holds(replaced(band)));
    if (!best) return false;
    for (;;) {
      const further = moved(best.band, best.move);
      if (!(further.cost < best.cost - LEAST_GAIN && holds(replaced(further.band)))) break;
      best = further;
    }
    bands[k] = best.band;
    return true;
  }

  for (let pass = 0; pass < mostPasses; pass++) {
    if (!bands.map((_, k) => improve(k)).includes(true)) break;
  }
  return bands;
}
