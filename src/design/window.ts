// The treble as a frequency-dependent window shows it. docs/design.md gives the reasons and the figures.
import * as z from 'zod';
import { notice, type Notice } from '../notice.ts';
import { lowerBound, rampLog } from '../numeric/interpolate.ts';
import { peakIndex } from '../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../signal/decibels.ts';
import { logGrid, readOff } from '../signal/grid.ts';
import { movingMean } from '../signal/log-filters.ts';
import { smoothedLevelDb, toLevelCurve } from '../signal/response.ts';
import { cyclesSchema, reachSeconds, underCycles } from '../signal/time-window.ts';
import type { Curve, MeasuredResponse } from '../signal/types.ts';

export const windowCyclesSchema = z.union([z.literal('off'), cyclesSchema], {
  error: 'expected off, or 1 to 50 cycles',
});
export type WindowCycles = z.output<typeof windowCyclesSchema>;

export const USUAL_CYCLES = 15;
/** Below this the room and the loudspeaker are heard as one, and above it the window alone gives the detail. */
const FADE_HZ = { low: 400, high: 1000 };
const GAIN_POINTS_PER_OCTAVE = 24;

export const CURVE_NOT_WINDOWED =
  'A curve has no time in it, so it cannot be windowed, and its treble is only smoothed. For a window, open the impulse response.';

/** What is to be said where a window was asked for. */
export function windowNotices(
  cycles: WindowCycles | undefined,
  positions: readonly { readonly response: MeasuredResponse }[],
): Notice[] {
  const isMissed = typeof cycles === 'number' && positions.some(({ response }) => response.kind === 'curve');
  return isMissed ? [notice('curve-not-windowed', {}, CURVE_NOT_WINDOWED)] : [];
}

/**
 * What the sound after the window adds to the level, without its detail. Targets are drawn for the whole sound, and
 * a window alone would take several decibels off the treble of a lively room.
 */
function laterDb(whole: Curve, early: Curve): Pick<Curve, 'frequencyHz' | 'levelDb'> {
  const frequencyHz = logGrid([early.frequencyHz[0]!, early.frequencyHz.at(-1)!], GAIN_POINTS_PER_OCTAVE);
  const [wholeDb, earlyDb] = [whole, early].map((curve) => smoothedLevelDb(curve, '1/3', frequencyHz));
  const addedDb = wholeDb!.map((db, i) => db - earlyDb![i]!);
  return { frequencyHz, levelDb: movingMean(addedDb, GAIN_POINTS_PER_OCTAVE / 12) };
}

/** The level that a correction is designed on. Without a window, and for a curve, it is the response itself. */
export function withTrebleWindow(response: MeasuredResponse, cycles: WindowCycles | undefined): MeasuredResponse {
  if (typeof cycles !== 'number' || response.kind === 'curve' || response.sampleRateHz / 2 <= FADE_HZ.high)
    return response;
  const { samples, sampleRateHz } = response;
  const fromHz = FADE_HZ.low / 2;
  const [peak, reach] = [peakIndex(samples), Math.ceil(reachSeconds(cycles, fromHz) * sampleRateHz)];
  const near = { ...response, samples: samples.subarray(Math.max(0, peak - reach), peak + reach) };
  const [whole, early] = [toLevelCurve(response), underCycles(near, cycles, fromHz)];

  const bins = lowerBound(whole.frequencyHz, FADE_HZ.high);
  const frequencyHz = Float64Array.from([
    ...whole.frequencyHz.subarray(0, bins),
    ...early.frequencyHz.filter((hz) => hz >= FADE_HZ.high && hz < sampleRateHz / 2),
    sampleRateHz / 2,
  ]);
  const addedDb = readOff(laterDb(whole, early), frequencyHz);
  const levelDb = readOff(early, frequencyHz).map((db, i) => {
    if (i >= bins) return db + addedDb[i]!;
    const share = rampLog(frequencyHz[i]!, FADE_HZ.low, FADE_HZ.high);
    return powerToDb(share * dbToPower(db + addedDb[i]!) + (1 - share) * dbToPower(whole.levelDb[i]!));
  });
  return { kind: 'curve', frequencyHz, levelDb };
}
