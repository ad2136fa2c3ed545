import { expect, test } from 'vitest';
import { seatsOf } from '../../../src/project/seats.ts';

/** A name that starts with "-" is unticked. */
function paired(...names: string[]) {
  const all = names.map((text) => {
    const name = text.replace(/^-/, '');
    return { name, loudspeaker: name[0], included: name === text };
  });
  return seatsOf(all, [{ loudspeaker: 'A' }, { loudspeaker: 'B' }]).map((own) => own.map(({ name }) => name));
}

test('unticking another seat for each subwoofer does not pair two different seats', () => {
  expect(paired('-A left', 'A main', 'A right', 'B left', 'B main', '-B right')).toEqual([['A main'], ['B main']]);
});

test('seats whose names differ between the subwoofers are paired by their order', () => {
  expect(paired('A 10', 'A 9', 'B 11', 'B 12')).toEqual([
    ['A 9', 'A 10'],
    ['B 11', 'B 12'],
  ]);
});
