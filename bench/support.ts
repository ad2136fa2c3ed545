// Bass support on simulated rooms, scored by `predict` at seats that it never saw. docs/support.md has the results.
//   npx tsx bench/support.ts [rooms|disturbed|sizes] [ROOM...]
import { textTable } from '../main/operations/table.ts';
import { bassFigures } from '../src/analyze/bass-figures.ts';
import { designStep, designSteps } from '../src/design/steps/index.ts';
import { pipelineOf } from '../src/design/steps/pipeline.ts';
import { makeStep, type Design } from '../src/design/steps/schema.ts';
import { mean } from '../src/numeric/statistics.ts';
import { dbToPower, powerToDb } from '../src/signal/decibels.ts';
import { predict } from '../src/system/predict.ts';
import type { System } from '../src/system/system.ts';
import { bassErrorDb, cinemaOf, RATE_HZ, type Disturbances } from '../test/support/cinemas.ts';

interface Case extends Disturbances {
  readonly name: string;
  readonly mains: number;
  readonly subs: number;
  readonly seats: number;
}

const CINEMA = { mains: 5, subs: 2, seats: 9 };
const TABLES: Record<string, Case[]> = {
  rooms: [
    { name: '5.2', ...CINEMA },
    { name: '5.2', ...CINEMA, seats: 5 },
    { name: '2.2', mains: 2, subs: 2, seats: 5 },
    { name: '2.1', mains: 2, subs: 1, seats: 5 },
    { name: '2.0', mains: 2, subs: 0, seats: 5 },
  ],
  disturbed: [
    { name: '5.2, 3 °C warmer', ...CINEMA, warmerK: 3 },
    { name: '5.2, 3 °C colder', ...CINEMA, warmerK: -3 },
    { name: '5.2, takes 5 cm off', ...CINEMA, offM: 0.05 },
  ],
  sizes: [
    { name: '5.2', ...CINEMA, seats: 18 },
    { name: '7.4.4', mains: 11, subs: 4, seats: 9 },
    { name: '9.4.6', mains: 15, subs: 4, seats: 9 },
  ],
};

/** The design's constants were chosen on the rooms 1 to 5, so these are others. */
const ROOMS = process.argv.length > 3 ? process.argv.slice(3).map(Number) : [11, 12, 13];

/** Level error, late bass and early decay, over the main loudspeakers' inputs. */
function scores(system: System, design: Design): number[] {
  const pipeline = pipelineOf(system, design);
  const prediction = predict(system, pipeline);
  const heard = pipeline.inputs.flatMap(({ name }, input) =>
    name === 'LFE' ? [] : prediction.seats(input).map((seat) => bassFigures(seat.bass())),
  );
  return [
    bassErrorDb(system, design),
    powerToDb(mean(heard.map(({ lateDb }) => dbToPower(lateDb)))),
    mean(heard.map(({ earlyDecaySeconds }) => earlyDecaySeconds)),
  ];
}

function run({ mains, subs, seats, ...disturbances }: Case, room: number): number[] {
  const { measured, unmeasured } = cinemaOf(room, mains, subs, seats, 8, disturbances);
  const shared = { scope: measured.speakers.map(({ name }) => name), settings: { target: { shape: 'flat' } } } as const;
  const first = makeStep({ id: 'all', kind: 'system', ...shared });
  const before = designSteps(measured, { sampleRateHz: RATE_HZ, outputs: {}, steps: [first] });
  const given = { ...before, steps: [...before.steps, makeStep({ id: 'bass', kind: 'support', ...shared })] };
  const start = process.cpuUsage();
  const { step, report } = designStep(measured, given, 'bass');
  const { user, system } = process.cpuUsage(start);
  if (report.kind !== 'support') throw new Error('The step gave the report of another kind.');
  const { isUsed, levelLostDb, notices } = report.design;
  if (!isUsed) console.error(`Room ${room}: ${notices.map(({ text }) => text).join(' ')}`);
  const [was, is] = [before, { ...before, steps: [...before.steps, step] }].map((one) => scores(unmeasured, one));
  return [Number(isUsed), ...was!.flatMap((figure, k) => [figure, is![k]!]), levelLostDb, (user + system) / 1e6];
}

const rows = TABLES[process.argv[2] ?? 'rooms']!.map((one) => {
  const runs = ROOMS.map((room) => run(one, room));
  const [used, ...means] = runs[0]!.map((_, k) => mean(runs.map((figures) => figures[k]!)));
  const pair = (k: number, digits: number): string =>
    `${means[k]!.toFixed(digits)} to ${means[k + 1]!.toFixed(digits)}`;
  const figures = [pair(0, 1), pair(2, 1), pair(4, 2), ...means.slice(6).map((figure) => figure.toFixed(1))];
  return [one.name, String(one.seats), `${Math.round(used! * runs.length)} of ${runs.length}`, ...figures];
});
const columns = ['Used', 'Error dB', 'Late dB', 'Early decay s', 'More level lost dB', 'CPU s'];
console.log(textTable(['Layout', 'Seats', ...columns], rows));
