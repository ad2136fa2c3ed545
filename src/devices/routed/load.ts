// What a program needs to run a pipeline: an estimate of its arithmetic, and the time for which it holds the sound back.
import { notice, type Notice } from '../../notice.ts';
import { roundTo, sumOf } from '../../numeric/statistics.ts';
import { nextPowerOfTwo } from '../../signal/fft.ts';
import type { Stage } from './stages.ts';

/** An estimate. A share of 1 is all of one core. */
export interface Load {
  readonly operationsPerSecond: number;
  readonly desktopShare: number;
  readonly raspberryPi4Share: number;
}

/** For lip sync. The sound card's own buffers come on top. */
export interface Latency {
  readonly designMs: number;
  /** The program's. */
  readonly bufferMs: number;
  readonly totalMs: number;
}

/**
 * What one desktop core gets through in a second, as `bench/export.ts` measures it. Long filters wait on memory, so
 * this lies far below a core's peak.
 */
export const DESKTOP_OPERATIONS = { double: 4e9, single: 8e9 } as const;
/** CamillaDSP's manual has a laptop run 6.6 times the taps of a Raspberry Pi 4. */
const RASPBERRY_PI_4_SLOWER = 7;
const BIQUAD_OPERATIONS = 9;

/** About 21 ms, as CamillaDSP's manual suggests. A program's buffer and its convolution go by it. */
export const blockSamples = (sampleRateHz: number): number => nextPowerOfTwo(0.02 * sampleRateHz);

/** For each sample: a real FFT of two partitions, there and back. */
export const transformOperations = (partition: number): number => 10 * Math.log2(2 * partition);

/** For each sample: a complex multiply-add for each partition of the taps. */
export const productOperations = (taps: number, partition: number): number => 8 * Math.ceil(taps / partition);

/** For each sample, where every stage mixes, runs its biquads and convolves by itself. */
export function stageOperations(stages: readonly Stage[], partition: number): number {
  return sumOf(
    stages.map(({ sources, chain: { filters, taps } }) => {
      const convolution = taps ? transformOperations(partition) + productOperations(taps.length, partition) : 0;
      return 1 + 2 * sources.size + BIQUAD_OPERATIONS * filters.length + convolution;
    }),
  );
}

export function loadOf(operationsPerSample: number, sampleRateHz: number, desktopOperations: number): Load {
  const operationsPerSecond = Math.round(operationsPerSample * sampleRateHz);
  const share = operationsPerSecond / desktopOperations;
  return {
    operationsPerSecond,
    desktopShare: roundTo(share, 4),
    raspberryPi4Share: roundTo(RASPBERRY_PI_4_SLOWER * share, 4),
  };
}

/** Beyond this share of a core, sound that plays live drops out now and then. */
const MOST_LIVE_SHARE = 0.7;

export function loadNotices({ desktopShare }: Load, label: string, sampleRateHz: number): Notice[] {
  if (desktopShare <= MOST_LIVE_SHARE) return [];
  const remedy = `${sampleRateHz > 48_000 ? 'Export it at 48 kHz, or design' : 'Design'} it with fewer supporting loudspeakers or shorter filters.`;
  const text = `${label} will need an estimated ${Math.round(100 * desktopShare)} % of a desktop's core, so live sound may drop out. ${remedy}`;
  return [notice('heavy-load', { desktopShare }, text)];
}
