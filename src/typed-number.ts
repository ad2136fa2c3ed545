// A number as people type it: with a decimal point or comma, with its thousands set off, with "k", or with its unit.

export interface NumberKind {
  readonly min: number;
  readonly max: number;
  /** As many as its field shows. */
  readonly decimals: number;
  readonly unit?: string;
}

const GROUPED = /^[1-9]\d{0,2}([.,' ])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;

/** What the text may mean: nothing, one number, or two between which only its writer can choose. */
export function readingsOf(text: string, { min, max, decimals, unit = '' }: NumberKind): number[] {
  const plain = text.replace(/\s+/g, ' ').replace(/’/g, "'").replace(/[−–]/, '-').trim().toLowerCase();
  const [, sign, digits = '', suffix = ''] = /^([+-]?) ?([\d.,' ]*[\d.,]) ?(.*)$/.exec(plain) ?? [];
  const isKilo = suffix !== unit.toLowerCase() && suffix.startsWith('k');
  if (!['', unit.toLowerCase()].includes(suffix.slice(Number(isKilo)).trim())) return [];
  const valueOf = (figures: string): number => Number(`${sign}${figures.replace(',', '.')}e${isKilo ? 3 : 0}`);

  const separator = GROUPED.exec(digits)?.[1];
  const [decimal, grouped] = [valueOf(digits), separator ? valueOf(digits.replaceAll(separator, '')) : NaN];
  if (Number.isNaN(decimal) || Number.isNaN(grouped)) return [decimal, grouped].filter(Number.isFinite);
  if (isKilo || (unit !== 'Hz' && max < 1000) || (separator === '.' && decimals >= 3)) return [decimal];
  // Nobody pads a decimal with zeros that its field would not show. A point may have been pasted from a listing.
  if (decimals === 0 || (separator === ',' && decimals === 1 && digits.endsWith('0'))) return [grouped];
  const possible = [decimal, grouped].filter((value) => value >= min && value <= max);
  return possible.length > 0 ? possible : [decimal];
}
