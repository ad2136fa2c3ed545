// Correcting time means playing something early. Where the correction is not exact, that is heard before the sound.
import { interpolate } from '../../numeric/interpolate.ts';
import { mean, rms } from '../../numeric/statistics.ts';
import { runFir, type FirChannel } from '../../filters/fir.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { binFrequenciesHz, fft, inverseFft, nextFastSize, powerOf } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import { atRate } from '../../signal/resample.ts';
import type { ImpulseResponse } from '../../signal/types.ts';
import { circularExcerpt, excerpt, faded } from '../../signal/window.ts';
import { directIndex } from './excess-phase.ts';
import { followPhase, type SharedPhase } from './shared-phase.ts';

/** What comes less than this ahead of a sound is masked by it. */
export const MASKED_SECONDS = 0.005;
export const NO_PRE_RINGING_DB = -120;
const JUDGED_SECONDS = 0.4;

/** A response at the filter's rate, from just as far before its direct sound as is masked. Without one, a wire. */
export function arrivalOf(response: ImpulseResponse | undefined, sampleRateHz: number): Float64Array {
  const masked = Math.round(MASKED_SECONDS * sampleRateHz);
  if (!response) return excerpt(Float64Array.of(1), -masked, masked + 1);
  const start = directIndex(response.samples) - Math.round(MASKED_SECONDS * response.sampleRateHz);
  const samples = excerpt(response.samples, start, Math.round(JUDGED_SECONDS * response.sampleRateHz));
  return atRate({ ...response, samples }, sampleRateHz);
}

/** The energy that a filter puts 5 ms or more ahead of the direct sound, against all of the corrected response. */
export function preRingingDb(
  arrival: Float64Array,
  channel: FirChannel,
  latency: number,
  sampleRateHz: number,
): number {
  if (latency === 0) return NO_PRE_RINGING_DB;
  const corrected = runFir(arrival, channel, sampleRateHz);
  const share = (rms(corrected.subarray(0, latency)) / rms(corrected)) ** 2 * (latency / corrected.length);
  return Math.max(NO_PRE_RINGING_DB, powerToDb(share));
}

/** A filter that turns the phase and leaves the level nearly alone. Its time zero is `latency` samples in. */
export interface Turn {
  readonly taps: Float64Array;
  readonly latency: number;
}

export const NO_TURN: Turn = { taps: Float64Array.of(1), latency: 0 };

/** An all-pass rings for some time beyond its group delay, and must have begun within the latency. */
const DELAY_SHARE = 0.55;
/** What the window does to the level is made up for, but a deep notch would then ring. */
const LEAST_POWER = 0.4;
const WORTH_TURNING_RAD = 0.1;

/** Where a tweeter is wired against its woofer, one of them has to turn. The bass stays, for a subwoofer's sake. */
function isBassInverted(frequencyHz: Float64Array, phaseRad: Float64Array, lowHz: number): boolean {
  return mean(logGrid([lowHz, 8 * lowHz], 6).map((hz) => Math.cos(interpolate(frequencyHz, phaseRad, hz)))) < -0.7;
}

/** The all-pass that undoes the shared phase, cut to the latency. Undefined if cutting it leaves a notch. */
export function turnFor(
  shared: SharedPhase,
  latency: number,
  mostTaps: number,
  sampleRateHz: number,
): Turn | undefined {
  const { frequencyHz, phaseRad } = followPhase(shared, (DELAY_SHARE * latency) / sampleRateHz, sampleRateHz);
  if (phaseRad.every((rad) => Math.abs(rad) < WORTH_TURNING_RAD)) return NO_TURN;
  const flipRad = isBassInverted(frequencyHz, phaseRad, shared.rangeHz[0]) ? Math.PI : 0;
  const after = Math.min(mostTaps - latency, 4 * latency);
  const size = nextFastSize(4 * (latency + after));
  const angles = binFrequenciesHz(size, sampleRateHz).map((hz) => flipRad - interpolate(frequencyHz, phaseRad, hz));
  const whole = inverseFft({ re: angles.map(Math.cos), im: angles.map(Math.sin) });
  const taps = faded(circularExcerpt(whole, -latency, latency + after), latency >> 2, after >> 1);
  return powerOf(fft(taps, size)).every((power) => power >= LEAST_POWER) ? { taps, latency } : undefined;
}
