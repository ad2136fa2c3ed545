import { expect, test } from 'vitest';
import { guessLoudspeaker, isSubwoofer } from '../../../src/project/names.ts';

test.each([
  ['FL-pos2', 'Left', false],
  ['Seat 2 - R', 'Right', false],
  ['sub1-seat-left', 'sub1', true],
  ['Sub left MLP', 'Sub left', true],
  ['RLP - Sub 2 (impulse)', 'Sub 2', true],
  ['MLP - Sub 1 + Sub 2', 'Sub 1 + Sub 2', false],
  ['SW2', 'SW2', true],
  ['sweep-left', 'Left', false],
  ['Swans M200', 'Swans M200', false],
  ['Harman in-ear 2019', 'Targets', false],
  ['Harman Kardon Onyx', 'Harman Kardon Onyx', false],
])('"%s" is listed under %s', (name, loudspeaker, isSub) => {
  expect(guessLoudspeaker(name)).toBe(loudspeaker);
  expect(isSubwoofer(loudspeaker)).toBe(isSub);
});
