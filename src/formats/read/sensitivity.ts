import type { Sensitivity } from '../../measure/calibration.ts';
import { gainToDb } from '../../signal/decibels.ts';

const NUMBER = String.raw`([+-]?\d{0,9}[.,]?\d{1,20}(?:e[+-]?\d\d?)?)(?![\d-]|[.,]\d)`;
const GAP = String.raw`[\s=:;"]{0,20}`;

/** A line that begins with % or # is not searched: such comments hold earlier values. */
const STATEMENTS: readonly (readonly [Sensitivity['sensitivityKind'], string, ((value: number) => number)?])[] = [
  ['sens-factor', String.raw`^[\s"*]{0,9}Sens\sFactor${GAP}${NUMBER}`],
  ['dbfs-at-94-db', String.raw`^[\s"*]{0,9}Sensitivity${GAP}${NUMBER}\s?dBFS`],
  ['dbv-per-pa', String.raw`^[\s"]{0,9}\*\s?1000\s?Hz,?${GAP}${NUMBER}`],
  [
    'dbv-per-pa',
    String.raw`^[\s"]{0,9}Sensitivity${GAP}${NUMBER}\s?mV/Pa`,
    (millivolts) => gainToDb(millivolts / 1000),
  ],
  ['dbv-per-pa', String.raw`^[\s"]{0,9}Sensitivity${GAP}${NUMBER}\s?V/Pa`, gainToDb],
];

function stated(preamble: readonly string[], pattern: string): number | undefined {
  const expression = new RegExp(pattern, 'i');
  const text = preamble.map((line) => expression.exec(line.normalize('NFKC').replaceAll('−', '-'))?.[1]).find(Boolean);
  return text === undefined ? undefined : Number(text.replace(',', '.'));
}

export function sensitivityIn(preamble: readonly string[]): Sensitivity {
  const analogGainDb = stated(preamble, `AGain${GAP}${NUMBER}`);
  for (const [sensitivityKind, pattern, toDb = Number] of STATEMENTS) {
    const value = stated(preamble, pattern);
    if (value === undefined) continue;
    return { sensitivityDb: toDb(value), sensitivityKind, ...(analogGainDb !== undefined && { analogGainDb }) };
  }
  return {};
}
