import { badOption } from '../../errors.ts';
import { cosineFilters, type CosineBank } from '../../filters/banks/cosine/bank.ts';
import { waveletFilters } from '../../filters/banks/wavelet/bank.ts';

/** A bank's filters by name, all of one length. The first defines the others. */
export type NamedFilters = readonly (readonly [name: string, taps: Float64Array])[];

/** `txt` has the defining filter, a tap to a line. `csv` has every filter, each in a column. */
export const TAPS_FORMATS = ['txt', 'csv'] as const;
export type TapsFormat = (typeof TAPS_FORMATS)[number];

export function namedWaveletFilters(lowpass: Float64Array): NamedFilters {
  return Object.entries(waveletFilters(lowpass));
}

/** The synthesis filters include the factor that gives the bank a gain of 1. */
export function namedCosineFilters(bank: CosineBank): NamedFilters {
  const bands = Array.from({ length: bank.bandCount }, (_, band) => cosineFilters(bank, band));
  return [
    ['prototype', bank.prototype],
    ...bands.map(({ analysis }, band) => [`analysis${band}`, analysis] as const),
    ...bands.map(({ synthesis }, band) => [`synthesis${band}`, synthesis.map((tap) => tap * bank.bandCount)] as const),
  ];
}

/** Every digit is kept, since rounding would spoil the reconstruction. */
export function tapsText(filters: NamedFilters, format: TapsFormat): string {
  const columns = (format === 'txt' ? filters.slice(0, 1) : filters).map(([, taps]) => taps);
  if (!columns.every((taps) => taps.every(Number.isFinite))) {
    throw badOption('This bank has taps that are not numbers. Design it again.');
  }
  const lines = Array.from(columns[0]!, (_, n) => columns.map((taps) => taps[n]).join(','));
  return `${[...(format === 'csv' ? [filters.map(([name]) => name).join(',')] : []), ...lines].join('\n')}\n`;
}
