// What the designers that add loudspeakers up share: all measurements of one place on one time axis.
import { sharedOrigin } from '../analyze/needs.ts';
import { peakIndex } from '../numeric/statistics.ts';
import type { Measurement } from '../signal/types.ts';

/** From time zero to where the phase of `phasedCurveOf` starts. */
export function lagSecondsOf({ response, timeBase }: Measurement): number {
  const peakSeconds = response.kind === 'impulse' ? peakIndex(response.samples) / response.sampleRateHz : 0;
  return peakSeconds - (timeBase?.zeroSeconds ?? 0);
}

/**
 * Says what was assumed of files that state no time base.
 * @param places The measurements that are added up at each place. Places need not share a time base.
 * @param ending Goes on from "… is the same moment".
 * @throws EvenroomError if those of one place differ in their time base or their calibration.
 */
export function timingWarnings(
  places: readonly (readonly Measurement[])[],
  ending: string = 'in all files. If each was shifted to its own peak, the result is wrong: measure with a loopback or acoustic reference.',
): string[] {
  for (const place of places) {
    const stated = place.filter(({ timeBase }) => timeBase);
    if (stated.length > 0) sharedOrigin(stated);
  }
  const untimed = places.flat().filter(({ timeBase }) => !timeBase);
  if (untimed.length === 0) return [];
  const who = untimed.length === 1 ? 'states' : `and ${untimed.length - 1} more state`;
  const zero = untimed.some(({ response }) => response.kind === 'impulse')
    ? 'the first sample'
    : 'the zero of the phase';
  return [`"${untimed[0]!.name}" ${who} no timing reference. It was assumed that ${zero} is the same moment ${ending}`];
}
