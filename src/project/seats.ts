// Which measurements of several loudspeakers were made at one seat.
import { badOption } from '../errors.ts';
import { isMainSeat } from '../filters/name-parts.ts';
import { groupByName, keyOf, type Placement } from './grouping.ts';
import type { ProjectMeasurement } from './schema.ts';

export function includedOf(all: readonly ProjectMeasurement[], loudspeaker: string): ProjectMeasurement[] {
  return all.filter((one) => one.included && one.loudspeaker === loudspeaker);
}

/** By measurement's id: the seat that was set for it, or the first capture's name at its position, or what its name says. */
export function seatsById(all: readonly ProjectMeasurement[]): Map<string, string | undefined> {
  // Most seats are stored or captured, and this runs at every edit, so the names are read only where one is not.
  let named: Placement[] | undefined;
  const namedSeat = (k: number): string | undefined => (named ??= groupByName(all.map(({ name }) => name)))[k]!.seat;
  const captureAt = (position: number): ProjectMeasurement =>
    all.find(({ capture }) => capture?.position === position)!;
  return new Map(
    all.map(({ id, seat, capture }, k) => {
      const first = capture?.position === undefined ? undefined : captureAt(capture.position);
      return [id, seat ?? first?.seat ?? first?.name ?? namedSeat(k)];
    }),
  );
}

export interface Pairing {
  /** By loudspeaker, then by seat. Only the seats that all of them have, and none while there is a doubt. */
  readonly measurements: ProjectMeasurement[][];
  readonly seats: string[];
  /** What the user has to settle first. */
  readonly doubt?: string;
}

/** What a single seat is called where no name says anything of it. */
const ONLY_SEAT = 'The seat';

/** The ticked measurements of some loudspeakers, paired by their seats and never by their order. */
export function pairBySeat(all: readonly ProjectMeasurement[], loudspeakers: readonly string[]): Pairing {
  const seatOf = seatsById(all);
  const each = loudspeakers.map((loudspeaker) => includedOf(all, loudspeaker));
  const doubting = (doubt: string): Pairing => ({ measurements: each.map(() => []), seats: [], doubt });
  const unmeasured = loudspeakers.find((_, k) => each[k]!.length === 0);
  if (unmeasured !== undefined) return doubting(`${unmeasured} has no ticked measurement. Tick one, or measure it.`);

  const unseated = each.flat().filter(({ id }) => !seatOf.get(id));
  const named = [...new Set(each.flat().flatMap(({ id }) => seatOf.get(id) || []))];
  const isOneSeat = each.every(({ length }) => length === 1) && (named.length === 0 || named.every(isMainSeat));
  if (isOneSeat) return { measurements: each, seats: [named[0] ?? ONLY_SEAT] };
  if (unseated[0]) return doubting(`Nothing says at which seat "${unseated[0].name}" was measured. Name its seat.`);

  const at = (own: readonly ProjectMeasurement[], seat: string): ProjectMeasurement[] =>
    own.filter(({ id }) => keyOf(seatOf.get(id)!) === keyOf(seat));
  const positionOf = (seat: string): number => at(each.flat(), seat)[0]!.capture?.position ?? 0;
  const seats = named
    .filter((seat, k) => named.findIndex((other) => keyOf(other) === keyOf(seat)) === k)
    .filter((seat) => each.every((own) => at(own, seat).length > 0))
    .sort((a, b) => positionOf(a) - positionOf(b) || a.localeCompare(b, 'en', { numeric: true }));
  if (seats.length === 0 && each.length > 0)
    return doubting(`${loudspeakers.join(' and ')} share no seat. Give what was measured at one place the same seat.`);
  // Of two captures at one position the later counts. Two files may be anything.
  const twice = each
    .flatMap((own) => seats.map((seat) => at(own, seat)))
    .find((takes) => takes.length > 1 && !takes.every(({ capture }) => capture));
  if (twice)
    return doubting(`"${twice[0]!.name}" and "${twice[1]!.name}" have the same seat. Untick one, or correct its seat.`);
  return { measurements: each.map((own) => seats.map((seat) => at(own, seat).at(-1)!)), seats };
}

/** Counted from 0: the one that is named as such, or else the first. */
export function mainSeatOf(seats: readonly string[]): number {
  return Math.max(0, seats.findIndex(isMainSeat));
}

/**
 * Lists of files, one for each loudspeaker, in the first one's order of seats. Where the names say nothing of seats,
 * or nothing alike, the lists are taken to be in one order already.
 * @throws EvenroomError if the names share some seats and not others.
 */
export function inOneOrder<One extends { readonly name: string }>(lists: readonly (readonly One[])[]): One[][] {
  const seatsIn = (list: readonly One[]): string[] => {
    const seats = groupByName(list.map(({ name }) => name)).flatMap(({ seat }) => seat ?? []);
    return list.length > 1 && new Set(seats.map(keyOf)).size === list.length ? seats : [];
  };
  const first = seatsIn(lists[0] ?? []);
  return lists.map((list) => {
    const own = seatsIn(list);
    const order = first.map((seat) => own.findIndex((other) => keyOf(other) === keyOf(seat)));
    if (own.length !== first.length || order.every((k) => k < 0)) return [...list];
    if (order.includes(-1)) {
      throw badOption(
        `By their names, one loudspeaker was measured at ${first.join(', ')} and another at ${own.join(', ')}. Give each the same seats.`,
      );
    }
    return order.map((k) => list[k]!);
  });
}
