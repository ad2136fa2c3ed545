// The error that an EQ leaves at seats it was not designed on. docs/design.md has the method and the results.
//   npx tsx bench/seats.ts [FOLDER]
import { textTable } from '../main/operations/table.ts';
import { averageChannels, denoised, powerSmoothedDb, type Position } from '../src/design/average.ts';
import { solveBands } from '../src/design/eq/solve.ts';
import { prepareTask } from '../src/design/eq/task.ts';
import { eqSettingsSchema } from '../src/design/options.ts';
import { bandsLevelDb } from '../src/filters/biquad.ts';
import { mean, standardDeviation } from '../src/numeric/statistics.ts';
import { overlapOf, within } from '../src/signal/grid.ts';
import { smoothedLevelDb, toCurve } from '../src/signal/response.ts';
import { setsIn, simulatedSet, type SeatSet } from './seat-sets.ts';

const MEASURED = 3;
/** The constants of the guards were chosen on rooms 1 to 8. */
const SIMULATED_SEEDS = [9, 10, 11, 12, 13, 14, 15, 16];

function choices(count: number, size: number, from: number = 0): number[][] {
  if (size === 0) return [[]];
  return Array.from({ length: count - from }, (_, i) => from + i).flatMap((first) =>
    choices(count, size - 1, first + 1).map((rest) => [first, ...rest]),
  );
}

/** With no EQ, a plain fit, the default design, and the default design if it had known every seat. */
function errorsDb({ responses }: SeatSet): number[] {
  const positions = responses
    .map((response) => denoised<Position>({ response }))
    .map((one) => ({ ...one, response: toCurve(one.response) }));
  const { frequencyHz, passbandHz } = averageChannels([positions], eqSettingsSchema.parse({}))[0]!;
  const rangeHz = overlapOf([passbandHz, passbandHz[1] > 500 ? [80, 8000] : [25, 120]]);
  const levelsDb = positions.map(({ response }) => smoothedLevelDb(response, '1/48', frequencyHz));

  function designedDb(seats: readonly number[], guards: boolean): Float64Array {
    const settings = eqSettingsSchema.parse({ target: { shape: 'flat' }, rangeHz, bands: 10, effort: 'quick', guards });
    const averages = averageChannels([seats.map((k) => positions[k]!)], settings);
    return bandsLevelDb(solveBands(prepareTask(averages, settings))[0]!.bands, frequencyHz, settings.sampleRateHz);
  }
  // As in a measurement, the EQ acts first and the smoothing comes after it.
  function errorDb(seat: number, eqDb: Float64Array): number {
    const heardDb = levelsDb[seat]!.map((db, i) => db + eqDb[i]!);
    return standardDeviation(within(frequencyHz, powerSmoothedDb(heardDb, 1 / 6), rangeHz));
  }
  const all = [...positions.keys()];
  const everywhereDb = (eqDb: Float64Array): number => mean(all.map((seat) => errorDb(seat, eqDb)));
  const unseenDb = (guards: boolean): number =>
    mean(
      choices(all.length, Math.min(MEASURED, all.length - 1)).flatMap((seats) => {
        const eqDb = designedDb(seats, guards);
        return all.filter((seat) => !seats.includes(seat)).map((seat) => errorDb(seat, eqDb));
      }),
    );
  return [everywhereDb(frequencyHz.map(() => 0)), unseenDb(false), unseenDb(true), everywhereDb(designedDb(all, true))];
}

const [folder] = process.argv.slice(2);
const sets = folder === undefined ? SIMULATED_SEEDS.map(simulatedSet) : setsIn(folder);
if (sets.length === 0)
  throw new Error(`${folder} holds no three positions whose names begin alike, as L-1, L-2 and L-3 do.`);
const rows = sets.map(errorsDb);
const cells = (values: readonly number[]): string[] => values.map((db) => db.toFixed(2));
console.log(
  textTable(
    ['dB rms', 'Positions', 'No EQ', 'Guards off', 'Default', 'All seats known'],
    [
      ...sets.map(({ name, responses }, k) => [name, String(responses.length), ...cells(rows[k]!)]),
      ['Mean', '', ...cells(rows[0]!.map((_, column) => mean(rows.map((row) => row[column]!))))],
    ],
  ),
);
