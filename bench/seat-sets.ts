// Sets of positions, each of one loudspeaker in one room: simulated ones, and those that a folder holds.
import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { resultOrRefusal } from '../src/analyze/requirements.ts';
import { EvenroomError } from '../src/errors.ts';
import { readMeasurements } from '../src/formats/read/index.ts';
import type { Point } from '../src/measure/modal.ts';
import { SIMULATED_CINEMA } from '../src/measure/simulated/rooms.ts';
import { simulatedImpulse } from '../src/measure/simulated/system.ts';
import { seededRandom } from '../src/numeric/random.ts';
import type { MeasuredResponse } from '../src/signal/types.ts';

export interface SeatSet {
  readonly name: string;
  readonly responses: readonly MeasuredResponse[];
}

const SEATS = 8;
const SIMULATED_RATE_HZ = 24_000;

/** A room, a loudspeaker near its front wall, and seats within an area between an armchair and a sofa. */
export function simulatedSet(seed: number): SeatSet {
  const random = seededRandom(7919 * seed);
  const between = (low: number, high: number): number => low + (high - low) * random();
  const sizeM: Point = [between(4.2, 7), between(3.4, 5), between(2.4, 3)];
  const position: Point = [between(0.35, 1.1), between(0.6, sizeM[1] / 2), between(0.7, 1.2)];
  const source = { ...SIMULATED_CINEMA.sources[seed % 3]!, position };
  const [alongM, acrossM, reachM] = [between(0.55, 0.75) * sizeM[0], between(0.4, 0.6) * sizeM[1], between(0.25, 0.9)];
  const seats = Array.from({ length: SEATS }, (_, k) => ({
    name: `Seat ${k + 1}`,
    position: [alongM + between(-0.5, 0.5) * reachM, acrossM + between(-1, 1) * reachM, between(0.95, 1.2)] as const,
  }));
  const room = { sizeM, absorption: between(0.18, 0.4), sources: [source], seats };
  return {
    name: `Simulated ${seed}`,
    responses: seats.map((_, k) => simulatedImpulse({ channel: 1, seat: k + 1, room }, SIMULATED_RATE_HZ)),
  };
}

/** Three or more measurements of one folder whose names begin with the same word, as `L-seat1` and `L-seat2` do. */
export function setsIn(folder: string): SeatSet[] {
  const sets = new Map<string, MeasuredResponse[]>();
  const files = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  for (const path of files.map(({ parentPath, name }) => join(parentPath, name)).toSorted()) {
    const read = resultOrRefusal(() => readMeasurements({ name: basename(path), bytes: readFileSync(path) }));
    if (read instanceof EvenroomError) continue;
    for (const { name, response } of read) {
      const key = `${basename(join(path, '..'))} ${name.split(/[\s_,-]/)[0]}`;
      sets.set(key, [...(sets.get(key) ?? []), response]);
    }
  }
  return [...sets].filter(([, { length }]) => length >= 3).map(([name, responses]) => ({ name, responses }));
}
