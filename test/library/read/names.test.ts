import { expect, test } from 'vitest';
import { guessLoudspeaker, isSubwoofer, mainSeatsFirst } from '../../../src/project/names.ts';

test.each([
  ['FL-pos2', 'Left', false],
  ['Seat 2 - R', 'Right', false],
  ['sub1-seat-left', 'sub1', true],
  ['Sub left MLP', 'Sub left', true],
  ['RLP - Sub 2 (impulse)', 'Sub 2', true],
  ['MLP - Sub 1 + Sub 2', 'Sub 1 + Sub 2', false],
  ['SW2', 'SW2', true],
  ['sweep-left', 'Left', false],
  ['Left surround pos2', 'Left surround', false],
  ['Rear right', 'Rear right', false],
  ['L-tweeter', 'L-tweeter', false],
  ['L-back10', 'Left', false],
  ['Laptop left', 'Left', false],
  ['Swans M200', 'Swans M200', false],
  ['Harman in-ear 2019', 'Targets', false],
  ['Harman Kardon Onyx', 'Harman Kardon Onyx', false],
])('"%s" is listed under %s', (name, loudspeaker, isSub) => {
  expect(guessLoudspeaker(name)).toBe(loudspeaker);
  expect(isSubwoofer(loudspeaker)).toBe(isSub);
});

test.each([
  ['L-back R-back L-centre L-left R-centre', 'L-centre L-back R-centre R-back L-left'],
  ['sub1-LLP sub1-MLP sub2-seat-left sub2-seat-main', 'sub1-MLP sub1-LLP sub2-seat-main sub2-seat-left'],
  ['L-pos2 Centre-pos1 Centre-pos2 L-pos1', 'L-pos2 Centre-pos1 Centre-pos2 L-pos1'],
])('of %s, the main seats go first', (given, sorted) => {
  const placed = given.split(' ').map((name) => ({ name, loudspeaker: guessLoudspeaker(name) }));
  expect(mainSeatsFirst(placed).map(({ name }) => name)).toEqual(sorted.split(' '));
});
