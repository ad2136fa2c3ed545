import { EvenroomError, type ErrorCode } from '../../errors.ts';
import { movingMean, runsOf } from '../../signal/log-filters.ts';
import { formatDb, formatHz } from '../../wording.ts';
import type { TransferReading } from './transfer.ts';

/** What keeps sound out of the average. */
export const FAULTS = {
  clipping: {
    code: 'clipping',
    cause: 'The microphone input clipped',
    remedy: 'Turn down the input gain or the level of the noise.',
  },
  silence: {
    code: 'silence',
    cause: 'The microphone did not hear the noise',
    remedy: 'Check the devices, the volume, phantom power and the permission to use the microphone.',
  },
  'lost-samples': {
    code: 'lost-samples',
    cause: 'Samples were lost',
    remedy: 'Close programs that keep the computer busy, and avoid USB hubs and wireless links.',
  },
  unsteady: {
    code: 'lost-samples',
    cause: 'The timing of the sound was unsteady',
    remedy: 'Keep the microphone still and the room quiet, and close programs that keep the computer busy.',
  },
  'reference-clipping': {
    code: 'clipping',
    cause: 'The reference input clipped',
    remedy: 'Turn down its gain or the level of the noise.',
  },
  'reference-silence': {
    code: 'silence',
    cause: 'The reference input was silent',
    remedy: 'Connect it to the output that plays, or use the played signal as the reference.',
  },
} as const satisfies Record<string, { code: ErrorCode; cause: string; remedy: string }>;

export type Fault = keyof typeof FAULTS;

export function faultError(fault: Fault): EvenroomError {
  const { code, cause, remedy } = FAULTS[fault];
  return new EvenroomError(code, `${cause}. ${remedy}`);
}

export function faultWarning(fault: Fault, seconds: number): string {
  const { cause, remedy } = FAULTS[fault];
  return `${cause} for ${seconds.toFixed(1)} s, and that part was left out. ${remedy}`;
}

const LOW_SNR_DB = 15;

export function noiseWarnings(snrDb: number): string[] {
  if (snrDb >= LOW_SNR_DB) return [];
  return [`The pink noise is only ${formatDb(snrDb)} above the background, which lifts the dips. Raise the level.`];
}

const LOW_COHERENCE = 0.7;
/** A third of an octave. Narrower dips in coherence are the room's nulls, and come with every measurement. */
const WIDE_POINTS = 32;
const LOWEST_JUDGED_HZ = 20;

export function coherenceWarnings({ curve: { frequencyHz }, coherence }: TransferReading): string[] {
  const smooth = movingMean(coherence, WIDE_POINTS / 2);
  const ranges = runsOf(smooth.length, (i) => frequencyHz[i]! >= LOWEST_JUDGED_HZ && smooth[i]! < LOW_COHERENCE)
    .filter(([first, last]) => last - first >= WIDE_POINTS)
    .map(([first, last]) => `from ${formatHz(frequencyHz[first]!)} to ${formatHz(frequencyHz[last]!)}`);
  if (ranges.length === 0) return [];
  return [
    `Coherence is low ${ranges.join(' and ')}, so do not trust the curve there. ` +
      'If the loudspeaker plays that range, raise the level and keep the microphone still.',
  ];
}
