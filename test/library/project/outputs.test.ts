import { expect, test } from 'vitest';
import { channelOfLoudspeaker, leftOutOf, routesOf } from '../../../src/project/outputs.ts';

const measured = (loudspeaker: string, channel?: number) =>
  ({ loudspeaker, included: true, capture: channel && { channel } }) as never;
const designOf = (loudspeaker: string, output?: string) =>
  ({ channels: [{ loudspeaker, output, bands: [] }] }) as never;

test.each([
  ['Right', undefined, 'R'],
  ['Surround Left', undefined, 'SL'],
  ['SW1', undefined, 'LFE'],
  ['Centre', 3, 'C'],
  ['Rear subwoofer', 4, '4'],
  ['Centre', 5, undefined],
  ['Kitchen', undefined, undefined],
])('%s, measured through output %s, goes to %s', (name, output, channel) => {
  expect(channelOfLoudspeaker([measured(name, output)], name)).toBe(channel);
});

test('neither of two opened subwoofers is given a channel', () => {
  const all = [measured('Sub 1'), measured('Sub 2')];
  expect(['Sub 1', 'Sub 2'].map((name) => channelOfLoudspeaker(all, name))).toEqual([undefined, undefined]);
});

test("a headphone's curve goes to both sides, unless the other has its own or the user says otherwise", () => {
  const outputOf = (names: string[], chosen?: string) =>
    routesOf(
      names.map((name) => measured(name)),
      designOf(names[0], chosen),
      true,
    )[0].output;
  expect([outputOf(['HD 600']), outputOf(['Left']), outputOf(['Left', 'Right']), outputOf(['HD 600'], 'R')]).toEqual([
    'all',
    'all',
    'L',
    'R',
  ]);
});

test('the rest of the system is left out, and a curve for comparison is not', () => {
  const all = ['Left', 'Centre', 'Sub 1', 'Sub 2', 'Old speaker'].map((name) => measured(name));
  expect(leftOutOf(all, designOf('Left'))).toEqual(['Centre', 'Sub 1', 'Sub 2']);
});
