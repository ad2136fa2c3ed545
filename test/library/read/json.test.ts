import { expect, test } from 'vitest';
import { parseJson } from '../../../src/formats/text.ts';
import { named } from './reading.ts';

test.each([
  ['a comma before a bracket', '{\n  "q": [1, 2,]\n}', 2, 14],
  ['a comma before a brace', '{\r\n  "q": {},\r\n}', 3, 1],
  ['a missing comma', '{\n  "a": [[], -1.5e3, null]\n  "b": 2\n}', 3, 3],
  ['single quotes', '{\r"a": \'x\'}', 2, 6],
  ['a comment', '{"a\\"\\u00e9": true,\n// why\n}', 2, 1],
  ['a string that is not closed', '{\n"a": "x,\n"b": 1}', 2, 6],
  ['a decimal comma', '{"q": 0,7}', 1, 9],
  ['the wrong bracket', '[{"a": 1]]', 1, 9],
  ['a missing end', '{\n"a": 1\n\n', 2, 7],
  ['more after the end', '{}\n,', 2, 1],
])('%s is placed by line and column', (_, text, line, column) => {
  expect(() => parseJson(named('a.json', text), 'a profile')).toThrow(`JSON at line ${line}, column ${column}.`);
});

test('lists that nest too deeply to follow are refused like any other fault', () => {
  expect(() => parseJson(named('a.json', '['.repeat(100_000)), 'a profile')).toThrow('is not valid JSON');
});
