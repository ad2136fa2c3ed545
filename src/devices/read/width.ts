import { hasGain, type Filter, type FilterType } from '../../filters/band.ts';
import { octavesToQ, slopeToQ } from '../../filters/q-convention.ts';
import { filterOf, quoted, Unreadable } from './reading.ts';

/** SoX and FFmpeg give a width with the same letters: Q, octaves, Hz, kHz or slope. */
export function filterOfWidth(
  type: FilterType,
  frequencyHz: number,
  width: number,
  unit: string,
  gainDb: number,
  sampleRateHz: number,
): Filter {
  const qs = new Map([
    ['q', width],
    ['o', octavesToQ(width, { frequencyHz, sampleRateHz })],
    ['h', frequencyHz / width],
    ['k', frequencyHz / (1000 * width)],
    ['s', slopeToQ(width, gainDb)],
  ]);
  if (!qs.has(unit)) throw new Unreadable(`the unit ${quoted(unit)} of its width is not known`);
  return filterOf(type, frequencyHz, qs.get(unit), hasGain(type) ? gainDb : 0);
}
