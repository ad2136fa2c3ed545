import { expect, test } from 'vitest';
import { designSubs } from '../../../src/design/subs/index.ts';
import { channelAt, db, measuredAll, modalPath } from './rooms.ts';

test('turning the lost output back up stays within the headroom', () => {
  const seats = [
    [0.6, 0.3],
    [0.4, 0.55],
  ];
  const subs = measuredAll(
    [
      [0.05, 0.1],
      [0.9, 0.75],
    ].map((from) => seats.map((to) => modalPath(from, to))),
  );
  const points = [20, 30, 45, 70, 100, 150].map((frequencyHz) => ({
    frequencyHz,
    levelDbfs: -28,
    ending: 'distortion',
  }));
  const headroom = { listeningDbfs: -30, distortionPercent: 10, compressionDb: 2, points };
  const mostDb = (options) => {
    const { channels, after } = designSubs(subs, { effort: 'quick', maxLossDb: 9, ...options });
    const tonesHz = headroom.points.map(({ frequencyHz }) => frequencyHz);
    return after.lossDb + Math.max(...channels.flatMap((channel) => tonesHz.map((hz) => db(channelAt(channel, hz)))));
  };
  expect(mostDb({})).toBeGreaterThan(4);
  expect(mostDb({ headroom: [headroom] })).toBeLessThan(2.5);
});
