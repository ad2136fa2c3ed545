// Ranks 12 places at 6 seats in simulated rooms, against judging all 298 sets in full and against a whole design.
import { designSubs, rankPlaces } from '../src/index.ts';
import { exhaustively, randomRoom } from '../test/library/subs/place-rooms.ts';

function timed<Result>(work: () => Result): [Result, number] {
  const started = process.cpuUsage().user;
  const result = work();
  return [result, (process.cpuUsage().user - started) / 1e6];
}

const rows = [1, 2, 3].flatMap((room) => {
  const places = randomRoom(1000 * room, 12, 6);
  const [{ rankings }, seconds] = timed(() => rankPlaces(places));
  return [2, 3].map((count) => {
    const winner = rankings[count - 1]!.sets[0]!;
    const [all, allSeconds] = timed(() => exhaustively(places, count, true));
    const rank = all.findIndex(({ set }) => set.join() === winner.places.join());
    const design = designSubs(winner.places.map((k) => places[k]!.seats));
    return {
      room,
      subwoofers: count,
      'ranking, s': seconds.toFixed(1),
      'every set, s': allSeconds.toFixed(1),
      "winner's true rank": `${rank + 1} of ${all.length}`,
      'behind the best, dB': (all[rank]!.scoreDb - all[0]!.scoreDb).toFixed(2),
      'ahead of the median, dB': (all[all.length >> 1]!.scoreDb - all[rank]!.scoreDb).toFixed(2),
      'error, dB': winner.errorDb.toFixed(2),
      "its design's, dB": design.after.errorDb.toFixed(2),
    };
  });
});
console.table(rows);
