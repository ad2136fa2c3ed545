import { median } from '../../numeric/statistics.ts';
import { readAtStep } from '../../signal/resample.ts';
import type { Signal } from '../../signal/types.ts';
import { circularExcerpt } from '../../signal/window.ts';
import { joined } from './frames.ts';
import { shiftBetween } from './repetition.ts';
import type { TransferAnalyser } from './transfer.ts';

export interface ClockFollower {
  /** Returns false if the recording has stopped repeating: samples were lost, or the microphone moved. */
  push(recorded: Float64Array): boolean;
  /** Leaves out so many samples of the recording. */
  skip(count: number): void;
  /** Positive when the microphone's clock is fast. Null until it is known. */
  driftPpm(): number | null;
}

const MOST_DRIFT = 1000e-6;
const CHECKS_PER_PERIOD = 4;
const SHIFTS_KEPT = 15;
/** What the resampler reads on each side. */
const MARGIN = 40;

/**
 * Feeds an analyser with a recording of looped noise, and with that noise as its reference. A USB microphone's clock
 * would turn the treble's phase within one frame. But the recording repeats, so the length of its period gives the
 * drift, and it is resampled to the clock of the output.
 */
export function followClock(noise: Signal, analyser: TransferAnalyser): ClockFollower {
  const period = noise.samples.length;
  const hop = period / CHECKS_PER_PERIOD;
  const mostShift = Math.ceil(MOST_DRIFT * period);
  let recorded: Float64Array = new Float64Array(0);
  /** Where `recorded` starts in the whole recording. */
  let start = 0;
  let shifts: number[] = [];
  /** The next sample to hand on, in the whole recording and in the noise. Undefined while it does not repeat. */
  let next: { recordedAt: number; playedAt: number } | undefined;

  const drift = (): number => (shifts.length > 0 ? median(shifts) / period : 0);

  function drop(count: number): void {
    start += count;
    recorded = recorded.subarray(count);
  }

  function repeats(): boolean {
    const shift = shiftBetween(recorded.subarray(0, hop), recorded.subarray(period, period + hop), mostShift);
    if (!shift) return false;
    shifts = [...shifts.slice(1 - SHIFTS_KEPT), shift.samples];
    return Math.abs(shift.samples - drift() * period) < shift.toleranceSamples;
  }

  function handOn(): void {
    const step = 1 + drift();
    next ??= { recordedAt: start + MARGIN, playedAt: Math.round((start + MARGIN) / step) };
    const length = Math.floor((start + period + hop - MARGIN - next.recordedAt) / step);
    analyser.push(
      readAtStep(recorded, next.recordedAt - start, step, length),
      circularExcerpt(noise.samples, next.playedAt, length),
    );
    next = { recordedAt: next.recordedAt + length * step, playedAt: next.playedAt + length };
  }

  function skip(count: number): void {
    drop(count);
    next = undefined;
    analyser.interrupt();
  }

  return {
    push(samples) {
      let isSteady = true;
      for (recorded = joined(recorded, samples); recorded.length >= period + hop; drop(hop)) {
        if (repeats()) handOn();
        else {
          isSteady = false;
          // All before the newest stretch has been used already.
          if (next) skip(period);
        }
      }
      return isSteady;
    },
    skip: (count) => skip(recorded.length + count),
    driftPpm: () => (shifts.length > 0 ? 1e6 * drift() : null),
  };
}
