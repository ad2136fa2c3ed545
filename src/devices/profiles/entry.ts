import type { FilterType } from '../../filters/band.ts';
import type { Device } from '../../filters/device.ts';
import type { Writer } from '../write/format.ts';

/** A built-in device. Its id also names its format. */
export type Entry = Omit<Device, 'format'> & { readonly writer: Writer };

export const SECOND_ORDER: readonly FilterType[] = [
  'peak',
  'lowshelf',
  'highshelf',
  'lowpass',
  'highpass',
  'bandpass',
  'notch',
  'allpass',
];

/** All that can be had from a level alone. */
export const LEVEL_ONLY: readonly FilterType[] = ['peak', 'lowshelf', 'highshelf', 'lowshelf1', 'highshelf1'];

export const NO_TIMING = { delay: false, polarity: false } as const;

/** A shelf whose Q cannot be set. */
export const BUTTERWORTH_ONLY = { min: 0.7071, max: 0.7071 } as const;
