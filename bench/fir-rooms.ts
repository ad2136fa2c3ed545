// Scores FIR filters on measured rooms: how near they come to the target, and what the window does at other positions.
// usage: npx tsx bench/fir-rooms.ts FILE...    (for the second figure, the positions of one loudspeaker)
import type { FirOptions } from '../src/design/fir/options.ts';
import { designFir } from '../src/design/fir/room.ts';
import { tapsLevelDb } from '../src/filters/fir.ts';
import { mean, standardDeviation } from '../src/numeric/statistics.ts';
import { logGrid } from '../src/signal/grid.ts';
import { smoothedLevelDb } from '../src/signal/response.ts';
import type { MeasuredResponse, Range } from '../src/signal/types.ts';
import { responsesOf } from './shared.ts';

const RANGE_HZ: Range = [60, 12_000];
const MOST_BOOST_DB = 6;
const [FINE_HZ, SCORED_HZ] = [logGrid([20, 20_000], 384), logGrid(RANGE_HZ, 48)];

const rooms = responsesOf(process.argv.slice(2)).map(([name, response]) => ({
  name,
  response,
  fineDb: smoothedLevelDb(response, '1/384', FINE_HZ),
}));

function filterFor(response: MeasuredResponse, options: FirOptions): Float64Array {
  const usual = { phase: 'minimum', target: { shape: 'flat' }, rangeHz: RANGE_HZ, maxBoostDb: MOST_BOOST_DB } as const;
  const { channels, sampleRateHz } = designFir([[{ response }]], { ...usual, ...options });
  return tapsLevelDb(channels[0]!.taps, FINE_HZ, sampleRateHz);
}

function scoredDb(fineDb: Float64Array, filterDb?: Float64Array): Float64Array {
  const levelDb = fineDb.map((db, i) => db + (filterDb?.[i] ?? 0));
  return smoothedLevelDb({ kind: 'curve', frequencyHz: FINE_HZ, levelDb }, '1/6', SCORED_HZ);
}

console.log('Without guards: the error in dB, and what the boost limit alone would leave');
for (const { name, response, fineDb } of rooms) {
  const beforeDb = scoredDb(fineDb);
  const targetDb = mean(beforeDb);
  const limitedDb = beforeDb.map((db) => Math.min(targetDb, db + MOST_BOOST_DB));
  const afterDb = scoredDb(fineDb, filterFor(response, { guards: false, smoothing: '1/6' }));
  console.log(...[afterDb, limitedDb].map((levelDb) => standardDeviation(levelDb).toFixed(2)), name);
}

for (const windowCycles of rooms.length > 1 ? (['off', undefined] as const) : []) {
  const errorsDb = rooms.flatMap((room) => {
    const filterDb = filterFor(room.response, { windowCycles });
    return rooms.filter((other) => other !== room).map(({ fineDb }) => standardDeviation(scoredDb(fineDb, filterDb)));
  });
  console.log(
    `With guards and the window ${windowCycles ?? 'as usual'}, at the other positions: ${mean(errorsDb).toFixed(3)} dB`,
  );
}
