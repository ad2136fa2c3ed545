import type { Spin } from '../../analyze/spin/curves.ts';
import type { Measurement } from '../../signal/types.ts';

/** A measurement with what only its file can tell. */
export interface OpenedMeasurement extends Measurement {
  /** REW includes the microphone's calibration if it had one, and its text does not say whether it had. */
  readonly mayBeCalibrated?: boolean;
  /** It is a calibration or a directivity index. Its last warning says which. */
  readonly isNoSoundLevel?: boolean;
  /** On the on-axis curve of a file that is a CTA-2034 set. */
  readonly spin?: Spin;
  /** Of a file with several, from 1. */
  readonly wavChannel?: number;
}
