// The optimiser's view of a band. Levels are natural logarithms of power, and each band is four numbers in a flat
// array: its kind, ln tan(π f0 / fs), ln A (with A = 10^(dB/40)) and ln Q.
import type { Band, BandType } from '../../../filters/band.ts';

export const STRIDE = 4;
export const [KIND, PLACE, GAIN, WIDTH] = [0, 1, 2, 3] as const;

/** The kind is the sign with which a shelf's ratio enters, and 0 for a peak. */
export const KINDS: Readonly<Record<BandType, number>> = { peak: 0, lowshelf: 1, highshelf: -1 };

export const LOG_POWER_PER_DB = Math.LN10 / 10;
export const LOG_GAIN_PER_DB = Math.LN10 / 40;

export function placeOf(frequencyHz: number, sampleRateHz: number): number {
  return Math.log(Math.tan((Math.PI * frequencyHz) / sampleRateHz));
}

export function frequencyAt(place: number, sampleRateHz: number): number {
  return (Math.atan(Math.exp(place)) * sampleRateHz) / Math.PI;
}

function typeOf(kind: number): BandType {
  return kind === 0 ? 'peak' : kind > 0 ? 'lowshelf' : 'highshelf';
}

export function toSections(bands: readonly Band[], sampleRateHz: number): Float64Array {
  return Float64Array.from(
    bands.flatMap(({ type, frequencyHz, gainDb, q }) => [
      KINDS[type],
      placeOf(frequencyHz, sampleRateHz),
      gainDb * LOG_GAIN_PER_DB,
      Math.log(q),
    ]),
  );
}

export function toBands(sections: Float64Array, sampleRateHz: number): Band[] {
  return Array.from({ length: sections.length / STRIDE }, (_, k) => ({
    type: typeOf(sections[k * STRIDE + KIND]!),
    frequencyHz: frequencyAt(sections[k * STRIDE + PLACE]!, sampleRateHz),
    q: Math.exp(sections[k * STRIDE + WIDTH]!),
    gainDb: sections[k * STRIDE + GAIN]! / LOG_GAIN_PER_DB,
  }));
}

export function withSection(sections: Float64Array, section: Float64Array): Float64Array {
  const longer = new Float64Array(sections.length + STRIDE);
  longer.set(sections);
  longer.set(section, sections.length);
  return longer;
}

export function withoutSection(sections: Float64Array, index: number): Float64Array {
  return sections
    .slice()
    .copyWithin(index * STRIDE, (index + 1) * STRIDE)
    .slice(0, -STRIDE);
}
