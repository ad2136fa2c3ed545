import { bandTypesOf, type Device, type Scale } from '../../../filters/device.ts';
import { fromDeviceQ } from '../../../filters/q-convention.ts';
import { qControl } from '../../../filters/steps.ts';
import { clamp } from '../../../numeric/statistics.ts';
import type { Range } from '../../../signal/types.ts';
import type { BandLimits } from './problem.ts';

/** Sliders can follow a band between two of them only if it is this much wider than they are. */
const SLIDERS_PER_BAND = 2;
/** A FIR filter holds a band whose width in Hz, times the filter's length in seconds, is at least this. */
const WIDTH_TIMES_LENGTH = 2;

/** The device has the last word where the two do not meet. */
function inside([low, high]: Range, scale: Pick<Scale, 'min' | 'max'> | undefined): Range {
  return scale ? [clamp(low, scale.min, scale.max), clamp(high, scale.min, scale.max)] : [low, high];
}

/** In the Cookbook's terms. A pole/zero Q is taken at 0 dB, and the search on the steps holds it at the true gain. */
function peakQOf(device: Device): Scale | undefined {
  if (device.graphic) return { min: 0, max: device.graphic.q / SLIDERS_PER_BAND };
  const { convention, scale } = qControl(device, 'peak');
  const ends = scale && [scale.min, scale.max].map((q) => fromDeviceQ(convention, q, 0));
  return ends && { min: Math.min(...ends), max: Math.max(...ends) };
}

/** The most that the sum of the bands may boost, which is as much as the device can attenuate. */
export function mostBoostDb({ preamp, preampDb }: Device): number {
  return preamp === false ? 0 : 0 - (preampDb?.min ?? -Infinity);
}

export function withinDevice(limits: BandLimits, device: Device, sampleRateHz: number): BandLimits {
  const { firTaps } = device;
  const mostOfTaps = (hz: number): number => (hz * firTaps!) / sampleRateHz / WIDTH_TIMES_LENGTH;
  return {
    ...limits,
    types: bandTypesOf(device),
    frequencyHz: inside(limits.frequencyHz, device.frequencyHz),
    gainDb: inside(limits.gainDb, device.gainDb),
    peakQ: inside(limits.peakQ, peakQOf(device)),
    shelfQ: inside(limits.shelfQ, qControl(device, 'lowshelf').scale),
    ...(firTaps && {
      mostPeakQ: (hz, isBoost) => Math.min(mostOfTaps(hz), limits.mostPeakQ?.(hz, isBoost) ?? Infinity),
    }),
  };
}
