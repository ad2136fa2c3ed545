// The room model against two simulations that share nothing with it. usage: npx tsx bench/room.ts [ROOMS]
import type { Point } from '../src/measure/modal.ts';
import { seededRandom } from '../src/numeric/random.ts';
import { maxOf, mean, median } from '../src/numeric/statistics.ts';
import type { ImpulseResponse } from '../src/signal/types.ts';
import { advisedPlaces } from '../src/tools/room/advice.ts';
import { checkRoom, type RoomCheck } from '../src/tools/room/check.ts';
import { evennessMap, judgedRangeHz, partiesOf } from '../src/tools/room/map.ts';
import { movablesOf, pointOf, withPlace, type RoomPlan } from '../src/tools/room/plan.ts';
import { CELL_M, griddedRoom, mirroredRoom, trueUnevennessDb } from '../test/support/box-rooms.ts';

const ROOMS = Number(process.argv[2] ?? 10);
const outcomes = new Map<string, RoomCheck[]>();
const [sizeErrors, gainsDb]: [number[], number[]] = [[], []];

for (let seed = 1; seed <= ROOMS; seed++) {
  const random = seededRandom(seed);
  const between = (low: number, high: number): number => low + (high - low) * random();
  const either = (low: number, high: number): number => between(low, high) * (random() < 0.5 ? -1 : 1);
  const cells = (metres: number): number => CELL_M * Math.round(metres / CELL_M);
  const sizeM: Point = [cells(between(4.6, 7.4)), cells(between(3.4, 5.2)), cells(between(2.4, 3))];
  const at = (along: number, across: number, upM: number): Point => [
    cells(along * sizeM[0]) + 0.1,
    cells(across * sizeM[1]) + 0.1,
    upM,
  ];
  const row = between(0.55, 0.75);
  const truth: RoomPlan = {
    sizeM,
    sources: [{ name: 'SW', isSubwoofer: true, position: at(between(0.04, 0.2), between(0.05, 0.9), 0.3) }],
    seats: [0.47, 0.3, 0.66].map((across, k) => ({
      name: `Seat ${k + 1}`,
      position: at(row + either(0, 0.05), across, 1.1),
    })),
  };
  const source = truth.sources[0]!.position;
  const seats = truth.seats.map(({ position }) => position);
  const reflection = pointOf(() => between(0.84, 0.95));
  const shifted = (plan: RoomPlan, byM: () => number): RoomPlan =>
    movablesOf(plan).reduce((so, one) => {
      const { position } = plan[one.list][one.index]!;
      const inside = (axis: 0 | 1, by: number): number =>
        position[axis] + (Math.abs(position[axis] + by - plan.sizeM[axis] / 2) < plan.sizeM[axis] / 2 ? by : -by);
      return withPlace(
        so,
        one,
        pointOf((axis) => (axis === 2 ? position[2] : Math.min(plan.sizeM[axis], inside(axis, byM())))),
      );
    }, plan);
  const typed = shifted({ ...truth, sizeM: pointOf((axis) => sizeM[axis] * (1 + either(0.03, 0.05))) }, () =>
    either(0, 0.08),
  );
  const mirrored = seats.map((seat) => mirroredRoom(sizeM, reflection, source, seat));
  const gridded = (boundsM: Point, isAir: (x: number, y: number, z: number) => boolean): ImpulseResponse[] =>
    griddedRoom(boundsM, isAir, between(0.015, 0.04), source, seats);
  const wrongAxis = seed % 3;

  const cases: [string, RoomPlan, ImpulseResponse[]][] = [
    ['A box by mirror images', typed, mirrored],
    ['A box by finite differences', typed, gridded(sizeM, () => true)],
    [
      'One side 20 % too long',
      { ...truth, sizeM: pointOf((axis) => sizeM[axis] * (axis === wrongAxis ? 1.2 : 1)) },
      mirrored,
    ],
    [
      'All sides 12 to 30 % too long',
      { ...truth, sizeM: pointOf((axis) => sizeM[axis] * between(1.12, 1.3)) },
      mirrored,
    ],
    ['Places 0.5 to 1 m off each way', shifted(truth, () => either(0.5, 1)), mirrored],
    [
      'An L, with a wing of 2.4 m',
      truth,
      gridded([sizeM[0], sizeM[1] + 2.4, sizeM[2]], (x, y) => y < sizeM[1] || x > 0.6 * sizeM[0]),
    ],
    ['A roof that slopes to 1.4 m', truth, gridded(sizeM, (_, y, z) => z < 1.4 + 0.5 * y)],
  ];
  for (const [name, plan, responses] of cases) {
    for (const count of [3, 1]) {
      const check = checkRoom(
        plan,
        responses.slice(0, count).map((response, seat) => ({ source: 0, seat, measurement: { response } })),
      );
      const key = `${name}, ${count === 1 ? 'one seat' : 'three seats'}`;
      outcomes.set(key, [...(outcomes.get(key) ?? []), check]);
      if (name !== cases[0]![0] || count === 1) continue;
      sizeErrors.push(...check.model.sizeM.map((side, axis) => 100 * Math.abs(side / sizeM[axis]! - 1)));
      for (const moved of movablesOf(plan).slice(0, 2)) {
        const trial = { plan, model: check.model, moved, rangeHz: judgedRangeHz(plan.sizeM) };
        const trueDb = (one: RoomPlan): number =>
          trueUnevennessDb(
            partiesOf(trial).seats.map((seat) =>
              mirroredRoom(sizeM, reflection, one.sources[0]!.position, one.seats[seat]!.position, 10),
            ),
            trial.rangeHz,
          );
        const advice = advisedPlaces(trial, evennessMap(trial), check) ?? [];
        gainsDb.push(...advice.map(({ position }) => trueDb(truth) - trueDb(withPlace(truth, moved, position))));
      }
    }
  }
}

const percent = (shares: number[]): string =>
  `${(100 * Math.min(...shares)).toFixed(0)} to ${(100 * maxOf(shares)).toFixed(0)} %`;
for (const [name, checks] of outcomes) {
  const agreeing = checks.filter(({ verdict }) => verdict === 'agrees').length;
  const [explained, chance] = [checks.map((one) => one.explained), checks.map((one) => one.chance)];
  console.log(`${name}: advice in ${agreeing} of ${ROOMS}, explained ${percent(explained)}, chance ${percent(chance)}`);
}
console.log(
  `Fitted sides are off by ${median(sizeErrors).toFixed(1)} % at the median, and ${maxOf(sizeErrors).toFixed(1)} % at most.`,
);
console.log(
  `${gainsDb.filter((db) => db > 0).length} of ${gainsDb.length} advised places are more even, ` +
    `by ${mean(gainsDb).toFixed(1)} dB on average and ${Math.min(...gainsDb).toFixed(1)} dB at least.`,
);
