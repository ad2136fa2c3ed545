import { expect, test } from 'vitest';
import { readingsOf } from '../../src/typed-number.ts';

const FIELDS = {
  frequency: { min: 10, max: 22_000, decimals: 1, unit: 'Hz' },
  range: { min: 10, max: 24_000, decimals: 0, unit: 'Hz' },
  q: { min: 0.1, max: 50, decimals: 2 },
  seconds: { min: 1, max: 600, decimals: 1, unit: 's' },
};

test.each<[keyof typeof FIELDS, string, number[]]>([
  ['frequency', '12,500', [12_500]],
  ['frequency', '25,000', [25_000]],
  ['frequency', '12,5', [12.5]],
  ['frequency', '63,125', [63.125]],
  ['frequency', '12,345', [12.345, 12_345]],
  ['frequency', '12.500', [12.5, 12_500]],
  ['frequency', '1,250.5', [1250.5]],
  ['frequency', '1.250,5', [1250.5]],
  ['frequency', '12\u202f500 Hz', [12_500]],
  ['frequency', "12'500", [12_500]],
  ['frequency', '2,5k', [2500]],
  ['frequency', '1,100 kHz', [1100]],
  ['frequency', '1,2,3', []],
  ['frequency', '2k5', []],
  ['frequency', '', []],
  ['range', '12.500', [12_500]],
  ['q', '0,7', [0.7]],
  ['q', '1,414', [1.414]],
  ['q', '−,5', [-0.5]],
  ['seconds', '500 ms', []],
])('in a field for a %s, "%s" is %j', (field, text, readings) => {
  expect(readingsOf(text, FIELDS[field])).toEqual(readings);
});
