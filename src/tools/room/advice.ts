// The best places on a map, where the measurements bear the model out.
import type { Point } from '../../measure/modal.ts';
import { mean, roundTo } from '../../numeric/statistics.ts';
import type { RoomCheck } from './check.ts';
import { unevennessDb, type FloorMap, type Trial } from './map.ts';
import { withPlace } from './plan.ts';

export interface AdvisedPlace {
  readonly position: Point;
  readonly unevennessDb: number;
}

/** How far from the nearest wall each may be, and from its place. Only a subwoofer is not heard where it stands. */
const FREEDOM_M = {
  seat: { wall: [0.5, Infinity], reach: 1.5 },
  loudspeaker: { wall: [0.3, Infinity], reach: 1 },
  subwoofer: { wall: [0.2, 0.8], reach: Infinity },
} as const;
/** Between a loudspeaker and a seat, and between two of a kind. */
const CLEAR_M = { unlike: 1, alike: 0.4 };
const ADVICE_APART_M = 0.6;
/** Less is not worth the carrying, and lies within the model's error. */
const LEAST_GAIN_DB = 0.5;
const MOST_ADVISED = 3;

const apartM = (a: Point, b: Point): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** The best first. Empty where the plan's own place is about as good as any, and null unless the check agrees. */
export function advisedPlaces(
  trial: Trial,
  map: FloorMap,
  check: Pick<RoomCheck, 'verdict'> | undefined,
): AdvisedPlace[] | null {
  if (check?.verdict !== 'agrees') return null;
  const { plan, moved } = trial;
  const own = plan[moved.list][moved.index]!;
  const kind = moved.list === 'seats' ? 'seat' : plan.sources[moved.index]!.isSubwoofer ? 'subwoofer' : 'loudspeaker';
  const { wall, reach } = FREEDOM_M[kind];
  const [unlike, alike] =
    kind === 'seat' ? [plan.sources, []] : [plan.seats, plan.sources.filter((one) => one !== own)];
  const fromWallM = ([x, y]: Point): number => Math.min(x, y, plan.sizeM[0] - x, plan.sizeM[1] - y);
  const isFree = (position: Point): boolean =>
    fromWallM(position) >= wall[0] &&
    fromWallM(position) <= wall[1] &&
    apartM(position, own.position) <= reach &&
    unlike.every((other) => apartM(position, other.position) >= CLEAR_M.unlike) &&
    alike.every((other) => apartM(position, other.position) >= CLEAR_M.alike);

  const nowDb = unevennessDb(trial);
  const candidates = map.rows
    .flatMap((row, i) =>
      Array.from(row, (cellDb, j) => {
        // A place counts with the cells around it, since nobody will hit it to the centimetre.
        const around = map.rows
          .slice(Math.max(0, i - 1), i + 2)
          .flatMap((near) => [...near.subarray(Math.max(0, j - 1), j + 2)]);
        const position: Point = [roundTo(map.alongM[i]!, 2), roundTo(map.acrossM[j]!, 2), own.position[2]];
        return { position, likelyDb: Math.max(cellDb, mean(around)) };
      }),
    )
    .filter(({ position, likelyDb }) => likelyDb <= nowDb - LEAST_GAIN_DB && isFree(position))
    .sort((a, b) => a.likelyDb - b.likelyDb);
  const chosen: Point[] = [];
  for (const { position } of candidates) {
    if (chosen.length < MOST_ADVISED && chosen.every((other) => apartM(position, other) >= ADVICE_APART_M))
      chosen.push(position);
  }
  return chosen
    .map((position) => ({ position, unevennessDb: unevennessDb({ ...trial, plan: withPlace(plan, moved, position) }) }))
    .sort((a, b) => a.unevennessDb - b.unevennessDb);
}

export function adviceInWords(advice: readonly AdvisedPlace[] | null, name: string, isChecked: boolean): string {
  if (advice?.length) return `The bass is more even with ${name} at these places. Measure again after moving it.`;
  if (advice) return `No place within reach of ${name} is more even by ${LEAST_GAIN_DB} dB.`;
  return `No place is advised ${isChecked ? 'from a model that disagrees' : 'until the model is checked against measurements'}.`;
}
