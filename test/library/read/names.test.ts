import { expect, test } from 'vitest';
import { groupBeside, groupByName, mainSeatsFirst } from '../../../src/project/grouping.ts';
import { isSubwoofer } from '../../../src/project/names.ts';
import { hasTargetShape } from '../../../src/project/target-shape.ts';

/** "loudspeaker@seat", with "!" for one that is set aside. */
const said = (placements) =>
  placements
    .map(({ loudspeaker, seat, isAside }) => `${isAside ? '!' : ''}${loudspeaker}${seat ? `@${seat}` : ''}`)
    .join('|')
    .replaceAll('Position ', '');

test.each([
  ['FL-pos2|Seat 2 - R|Laptop left', 'Left@2|Right@2|Left'],
  ['R left|R centre|left L|L-back10', 'Right@left|Right@centre|Left@left|Left@back10'],
  ['Front Left 1|Front Left 2|FrontRight1|FrontRight2', 'Left@1|Left@2|Right@1|Right@2'],
  ['L|L (1)|L p2', 'Left|Left@1|Left@2'],
  ['01 Left|02 Right', 'Left|Right'],
  ['L pos1 2024-01-05 12-30|L pos2 2024-01-05 12-34', 'Left@1|Left@2'],
  ['Sub 1 left|Sub 1 centre|sub 2 left|Sub 2 Centre', 'Sub 1@left|Sub 1@centre|sub 2@left|sub 2@Centre'],
  ['Sub left|Sub right', 'Sub left|Sub right'],
  ['Sub left|Sub main|Sub right', 'Sub@left|Sub@main|Sub@right'],
  ['Sub left 1|Sub left 2|Sub right 1|Sub right 2', 'Sub left@1|Sub left@2|Sub right@1|Sub right@2'],
  ['Sub 1|Sub 2|L|R', 'Sub 1|Sub 2|Left|Right'],
  ['sub1|sub2|left1|left2', 'sub@1|sub@2|Left@1|Left@2'],
  ['front1|front2|rear1|rear2', 'front@1|front@2|rear@1|rear@2'],
  ['RLP - Sub 2 (impulse)|MLP - Sub 1 + Sub 2|SW1 position 2', 'Sub 2@RLP|Sub 1 + Sub 2@MLP|SW1@2'],
  ['Left surround pos2|Rear right|L-tweeter|SLA position 1', 'Left surround@2|Rear right|L-tweeter|SLA@1'],
  ['Left front|Left rear', 'Left front|Left rear'],
  ['room: channel 1|room: channel 2', 'room channel 1|room channel 2'],
  ['L before|L after|Right no EQ|Right with EQ', 'Left|!Left, after EQ|Right|!Right, after EQ'],
  ['L pos1|L pos1 Dirac on|L pos2 EQ off', 'Left@1|!Left, after EQ@1|Left@2'],
  ['L after|R after', 'Left|Right'],
  ['Left old|Left new', 'Left old|Left new'],
  ['alpha-L|alpha-R', 'Left|Right'],
  ['alpha-L|alpha-R|beta-L|beta-R', 'alpha-L|alpha-R|beta-L|beta-R'],
  ['HD 25|HD 26|KEF R3|KEF R7|maker-p5|maker-p7', 'HD 25|HD 26|KEF R3|KEF R7|maker-p5|maker-p7'],
  ['Harman in-ear 2019|Harman Kardon Onyx|Swans M200', '!Targets|Harman Kardon Onyx|Swans M200'],
])('%s are grouped as %s, in any order', (names, groups) => {
  expect(said(groupByName(names.split('|')))).toBe(groups);
  expect(said(groupByName(names.split('|').reverse()).reverse()).toLowerCase()).toBe(groups.toLowerCase());
});

test('names that come later are read with the earlier ones, and follow their corrections', () => {
  const earlier = [{ name: 'alpha-L 1', loudspeaker: 'My left' }];
  expect(said(groupBeside(earlier, ['alpha-L 2']))).toBe('My left@2');
  expect(said(groupBeside([{ name: 'alpha-L', loudspeaker: 'Left' }], ['beta-L']))).toBe('beta-L');
  const guided = [{ name: 'Position 1', loudspeaker: 'Left', capture: { position: 1 } }];
  expect(said(groupBeside(guided, ['L after']))).toBe('!Left, after EQ');
});

test('one subwoofer is told from several, and from other names', () => {
  const names = ['sub1', 'Sub left', 'SW2', 'Sub 1 + Sub 2', 'sweep', 'Swans M200'];
  expect(names.filter(isSubwoofer)).toEqual(names.slice(0, 3));
});

test.each([
  ['L-back R-back L-centre L-left R-centre', 'L-centre L-back R-centre R-back L-left'],
  ['sub1-LLP sub1-MLP sub2-seat-left sub2-seat-main', 'sub1-MLP sub1-LLP sub2-seat-main sub2-seat-left'],
  ['L-pos2 Centre-pos1 Centre-pos2 L-pos1', 'L-pos1 L-pos2 Centre-pos1 Centre-pos2'],
])('of %s, the main seats go first', (given, sorted) => {
  const names = given.split(' ');
  const placed = groupByName(names).map((placement, k) => ({ ...placement, name: names[k] }));
  expect(mainSeatsFirst(placed).map(({ name }) => name)).toEqual(sorted.split(' '));
});

test('a drawn target is known by its shape, and no measured curve is taken for one', () => {
  const frequencyHz = Float64Array.from({ length: 121 }, (_, i) => 20 * 2 ** (i / 12));
  const shaped = (at) => hasTargetShape({ kind: 'curve', frequencyHz, levelDb: frequencyHz.map(at) });
  const tilt = (hz) => -0.6 * Math.log2(hz / 1000);
  expect([tilt, () => 0].map(shaped)).toEqual([true, true]);
  const rippled = (hz) => tilt(hz) + 0.3 * Math.sin(9 * Math.log2(hz));
  const woofer = (hz) => -10 * Math.log10(1 + (hz / 800) ** 4);
  expect([rippled, woofer, (hz) => 80 + tilt(hz)].map(shaped)).toEqual([false, false, false]);
});
