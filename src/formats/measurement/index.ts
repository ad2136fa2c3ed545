import { badOption } from '../../errors.ts';
import type { ResponseOptions } from '../../signal/response.ts';
import type { ImpulseResponse, Measurement } from '../../signal/types.ts';
import { encodeText } from '../text.ts';
import { writeWav } from '../wav.ts';
import { writeRewImpulseText, writeRewText } from './rew-text.ts';

export interface MeasurementWriter {
  readonly label: string;
  /** It holds samples, which a curve does not have. */
  readonly needsImpulse: boolean;
  write(measurement: Measurement, options: ResponseOptions): Uint8Array;
}

function impulseOf({ name, response }: Measurement, { smoothing, pointsPerOctave }: ResponseOptions): ImpulseResponse {
  if (response.kind === 'curve') {
    throw badOption(`"${name}" is a frequency response, and has no impulse response to save. Save it as REW text.`);
  }
  if ((smoothing ?? 'none') !== 'none' || pointsPerOctave !== undefined) {
    throw badOption(
      'An impulse response has no smoothing and no points per octave. Leave them out, or save it as REW text.',
    );
  }
  return response;
}

export const MEASUREMENT_WRITERS = {
  wav: {
    label: 'a WAV impulse response',
    needsImpulse: true,
    write: (measurement, options) => writeWav([impulseOf(measurement, options)], measurement),
  },
  rew: {
    label: 'REW text',
    needsImpulse: false,
    write: (measurement, options) => encodeText(writeRewText(measurement, options)),
  },
  'rew-impulse': {
    label: 'REW impulse text',
    needsImpulse: true,
    write: (measurement, options) => encodeText(writeRewImpulseText(measurement, impulseOf(measurement, options))),
  },
} as const satisfies Record<string, MeasurementWriter>;

export type MeasurementWriterId = keyof typeof MEASUREMENT_WRITERS;

/** The file keeps the measurement's origin. `options` apply to `rew`, which by default is not smoothed. */
export function writeMeasurement(
  measurement: Measurement,
  format: MeasurementWriterId,
  options: ResponseOptions = {},
): Uint8Array {
  return MEASUREMENT_WRITERS[format].write(measurement, options);
}
