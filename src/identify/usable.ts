import { EvenroomError } from '../errors.ts';
import { soundingSpan } from '../signal/sounding.ts';
import type { ImpulseResponse, MeasuredResponse } from '../signal/types.ts';

/**
 * The response without the zeros that pad its end, and where its peak is.
 * @param purpose Starts a sentence, as in "Finding room modes".
 * @throws EvenroomError for a curve, and for silence.
 */
export function usableImpulse(
  response: MeasuredResponse,
  purpose: string,
): ImpulseResponse & { readonly peak: number } {
  if (response.kind !== 'impulse') {
    throw new EvenroomError(
      'bad-file',
      `${purpose} needs an impulse response, and this is a frequency response, which does not show how sound decays. ` +
        'Measure with Evenroom, or export the impulse response as a WAV file.',
    );
  }
  const { peak, end } = soundingSpan(response, 0);
  return { ...response, samples: response.samples.subarray(0, end), peak };
}
