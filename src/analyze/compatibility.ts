// Whether measurements that are added or averaged belong together.
import { indexOfMax, maxOf } from '../numeric/statistics.ts';
import type { Origin } from '../signal/origin.ts';
import { levelResponse } from '../signal/response.ts';
import type { Measurement } from '../signal/types.ts';

/** Seats and loudspeakers differ by far less, and dB SPL and dBFS by far more. */
const MOST_GAP_DB = 30;

/** Those that all of them include, so that they are not applied to the result again. */
export function sharedCalibrations(parts: readonly Origin[]): Pick<Origin, 'calibration' | 'cardCalibration'> {
  const shared = (kind: 'calibration' | 'cardCalibration'): string | undefined =>
    parts.every((part) => part[kind] === parts[0]![kind]) ? parts[0]![kind] : undefined;
  return { calibration: shared('calibration'), cardCalibration: shared('cardCalibration') };
}

export function compatibilityWarnings(parts: readonly Measurement[]): string[] {
  if (parts.length < 2) return [];
  const topsDb = parts.map(({ response }) =>
    maxOf(levelResponse(response, { smoothing: '1/1', pointsPerOctave: 2 }).levelDb),
  );
  const [loudest, quietest] = [indexOfMax(topsDb), indexOfMax(topsDb.map((db) => -db))];
  const gapDb = topsDb[loudest]! - topsDb[quietest]!;
  const [calibrated, bare] = [true, false].map((has) => parts.find(({ calibration }) => has === !!calibration));
  return [
    gapDb > MOST_GAP_DB &&
      `"${parts[quietest]!.name}" is ${Math.round(gapDb)} dB quieter than "${parts[loudest]!.name}", so it hardly counts. ` +
        'If only one is in dB SPL, export both in the same way.',
    calibrated !== undefined &&
      bare !== undefined &&
      `"${calibrated.name}" includes a microphone calibration, and "${bare.name}" is not known to. Calibrate all alike.`,
  ].filter((warning) => warning !== false);
}
