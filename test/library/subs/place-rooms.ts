// Simulated rooms with a subwoofer at many places, and the search that screens nothing.
import { surveyFor, type CandidatePlace } from '../../../src/design/places/index.ts';
import { judge, setsOf, withSeatsLeftOut } from '../../../src/design/places/judge.ts';
import { placesSettingsSchema } from '../../../src/design/places/options.ts';
import type { SimulatedSystem } from '../../../src/measure/simulated/rooms.ts';
import { SIMULATED_ROOM, simulatedImpulse } from '../../../src/measure/simulated/system.ts';
import { seededRandom } from '../../../src/numeric/random.ts';

type Point = SimulatedSystem['sizeM'];

export function measuredAt(
  walls: Pick<SimulatedSystem, 'sizeM' | 'absorption'>,
  places: Record<string, Point>,
  seats: readonly Point[],
): CandidatePlace[] {
  const room = {
    ...walls,
    sources: Object.values(places).map((position) => ({ ...SIMULATED_ROOM.sources[2]!, position })),
    seats: seats.map((position) => ({ name: '', position })),
  };
  return Object.keys(places).map((name, k) => ({
    name,
    seats: seats.map((_, seat) => ({
      name: `${name} seat ${seat + 1}`,
      response: simulatedImpulse({ channel: k + 1, seat: seat + 1, room }, 2000),
      timeBase: { reference: 'simulated', zeroSeconds: 0.03 },
      simulated: true,
      warnings: [],
    })),
  }));
}

/** Places along all four walls, and rows of three seats. */
export function randomRoom(seed: number, placeCount: number, seatCount: number): CandidatePlace[] {
  const random = seededRandom(seed);
  const sizeM = [4.5 + 2.5 * random(), 3.5 + 1.5 * random(), 2.4 + 0.5 * random()] as const;
  const [length, width] = sizeM;
  const places = Array.from({ length: placeCount }, (_, k): [string, Point] => {
    const around = (4 * (k + 0.8 * random())) / placeCount;
    const [x, y] = [0.3 + (around % 1) * (length - 0.6), 0.3 + (around % 1) * (width - 0.6)];
    const walls: Point[] = [
      [0.3, y, 0.25],
      [x, width - 0.3, 0.25],
      [length - 0.3, width - y, 0.25],
      [length - x, 0.3, 0.25],
    ];
    return [`P${k + 1}`, walls[Math.floor(around)]!];
  });
  const seats = Array.from({ length: seatCount }, (_, k): Point => {
    const [row, chair] = [Math.floor(k / 3), (k % 3) - 1];
    return [0.58 * length + 0.8 * row + 0.1 * random(), width / 2 + 0.6 * chair + 0.2 * random(), 1.05];
  });
  return measuredAt({ sizeM, absorption: 0.15 + 0.2 * random() }, Object.fromEntries(places), seats);
}

export function judgingOf(places: readonly CandidatePlace[], leavesOut: boolean) {
  const settings = placesSettingsSchema.parse({});
  const survey = surveyFor(
    places.map(({ seats }) => seats),
    settings,
  );
  return { survey, outputWorth: settings.outputWorth, leavesOut };
}

/** Every set of this size gets what only the finalists get otherwise. The best comes first. */
export function exhaustively(places: readonly CandidatePlace[], count: number, leavesOut: boolean) {
  const judging = judgingOf(places, leavesOut);
  return setsOf(places.length, count)
    .map((set) => withSeatsLeftOut(judging, judge(judging, set)))
    .sort((a, b) => a.scoreDb - b.scoreDb);
}
