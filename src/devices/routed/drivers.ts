// What tells of a loudspeaker's single driver, which the whole range would harm.
import { isHighpass, type Filter } from '../../filters/band.ts';
import type { Block } from '../../system/pipeline.ts';

/** A high-pass from here up is a midrange's or a tweeter's. */
const DRIVER_HIGHPASS_HZ = 200;

export const isDriverHighpass = (filter: Filter): boolean =>
  isHighpass(filter) && filter.frequencyHz >= DRIVER_HIGHPASS_HZ;

/** A high-pass in the bass guards a whole loudspeaker, and tells of no tweeter. */
export const guardsDriver = (block: Block): boolean =>
  Boolean(block.protective) &&
  (block.kind !== 'bands' || block.filters.some((filter) => filter.type === 'biquad' || isDriverHighpass(filter)));
