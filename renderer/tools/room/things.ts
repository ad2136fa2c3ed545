// The project's loudspeakers and seats as things on a plan, each with a first place.
import type { Point } from '../../../src/measure/modal.ts';
import { groupsOf } from '../../../src/numeric/groups.ts';
import { coverageOf } from '../../../src/project/coverage.ts';
import type { Project, ProjectMeasurement } from '../../../src/project/schema.ts';
import { isSimulatedProject, simulatedRoomFor } from '../../../src/project/simulated.ts';
import { pointOf } from '../../../src/tools/room/plan.ts';
import { capitalised } from '../../../src/wording.ts';
import type { Shown } from '../../measure/overview.svelte.ts';
import { POSITIONS, SPOTS, SUBWOOFER_SPOTS, USUAL_ROOM, type Spot } from '../../measure/positions.ts';

export const KINDS = ['subwoofer', 'loudspeaker', 'seat'] as const;
export type Kind = (typeof KINDS)[number];

export interface Thing {
  /** It stays the same when the thing is renamed, or measured for the first time. */
  readonly key: string;
  readonly kind: Kind;
  readonly name: string;
  readonly tag: string;
  /** Until the user gives it one. */
  readonly usualPlace: Point;
  /** Of a loudspeaker, by the keys of the seats. */
  readonly takes?: Readonly<Record<string, ProjectMeasurement | undefined>>;
}

const HEIGHT_M = { subwoofer: 0.25, loudspeaker: 0.9, seat: 1.1 };
const PAIR: readonly Shown[] = [
  { name: 'Left', role: 'main', position: 'L', tag: 'L' },
  { name: 'Right', role: 'main', position: 'R', tag: 'R' },
];

/** Those of the project, or a pair and a seat while it has none, and then those that were added to the plan. */
export function thingsOf(
  project: Project,
  loudspeakers: readonly Shown[],
  added: readonly { key: string; kind: Kind }[],
  sizeM: Point,
): Thing[] {
  const simulated = isSimulatedProject(project) ? simulatedRoomFor(project) : undefined;
  const things: Thing[] = [];
  const countOf = (kind: Kind): number => things.filter((one) => one.kind === kind).length;
  const scaled = ([x, y]: Spot, kind: Kind): Point => [
    (y / USUAL_ROOM.sizeCm[1]) * sizeM[0],
    (x / USUAL_ROOM.sizeCm[0]) * sizeM[1],
    HEIGHT_M[kind],
  ];
  function nextPlace(kind: Kind, position: string = '', index: number = countOf(kind)): Point {
    if (kind === 'subwoofer') return scaled(SUBWOOFER_SPOTS[index % SUBWOOFER_SPOTS.length]!, kind);
    if (kind === 'loudspeaker') return scaled(SPOTS[position] ?? [60 + 90 * (index % 5), 130], kind);
    const [head, { rightM, forwardM }] = [scaled(USUAL_ROOM.head, kind), POSITIONS[index % POSITIONS.length]!];
    return pointOf((axis) => head[axis] + [-forwardM, rightM, 0][axis]!);
  }

  // The bass of an active loudspeaker is its lowest way's.
  const sources = groupsOf(loudspeakers.length > 0 ? loudspeakers : PAIR, (one) =>
    one.role === 'driver' ? one.position : one,
  ).map((ways) => ways.toSorted((a, b) => (a.way ?? 0) - (b.way ?? 0))[0]!);
  const measured = coverageOf(
    project,
    sources.map(({ id }) => id),
    [],
  );
  const seats = (measured.length > 0 ? measured : [{ name: POSITIONS[0].name, position: 1, takes: [] }]).map(
    ({ name, position, takes }, _, { length }) => {
      const id = takes.find(Boolean)?.seatId;
      const isMain = length === 1 && !position;
      return {
        key: `seat ${isMain ? 1 : (position ?? id)}`,
        name: isMain && !id ? POSITIONS[0].name : name,
        position,
        takes,
      };
    },
  );

  sources.forEach(({ id, name, role, position, output, tag }, k) => {
    const kind = role === 'subwoofer' ? role : 'loudspeaker';
    const known = simulated?.sources.find((one) => one.name === name) ?? simulated?.sources[(output ?? 0) - 1];
    things.push({
      key: kind === 'loudspeaker' && position && !things.some(({ key }) => key === position) ? position : id!,
      kind,
      name,
      tag: tag === '?' ? name.slice(0, 3) : tag,
      usualPlace: known?.position ?? nextPlace(kind, position),
      takes: Object.fromEntries(seats.map(({ key, takes }) => [key, takes[k]])),
    });
  });
  seats.forEach(({ key, name, position }, k) => {
    const index = position ? position - 1 : k;
    const usualPlace = simulated?.seats[index]?.position ?? nextPlace('seat', '', index);
    things.push({ key, kind: 'seat', name, tag: String(k + 1), usualPlace });
  });
  for (const { key, kind } of added) {
    const number = countOf(kind) + 1;
    const tag = `${{ subwoofer: 'SW', loudspeaker: 'LS', seat: '' }[kind]}${number}`;
    things.push({ key, kind, name: `${capitalised(kind)} ${number}`, tag, usualPlace: nextPlace(kind) });
  }
  return things;
}

/** The name of an advised place, on the plan and in the list. */
export const letterOf = (index: number): string => String.fromCharCode(65 + index);
