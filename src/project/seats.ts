// Which measurements of several loudspeakers were made at one seat.
import type { ProjectMeasurement } from './schema.ts';

export function includedOf(all: readonly ProjectMeasurement[], loudspeaker: string): ProjectMeasurement[] {
  return all.filter((one) => one.included && one.loudspeaker === loudspeaker);
}

/** "sub1-seat-left" of "sub1" is "seat-left". */
export function seatName({ name, loudspeaker }: ProjectMeasurement): string {
  return name.replace(loudspeaker, '').replace(/^[-_:, ]+|[-_:, ]+$/g, '') || name;
}

/** Only the seats that every loudspeaker has. Of two takes at one seat, the later counts. */
function matched<Seat>(
  each: readonly (readonly ProjectMeasurement[])[],
  seats: readonly Seat[],
  seatOf: (one: ProjectMeasurement) => Seat,
): ProjectMeasurement[][] {
  const shared = [...new Set(seats)].filter((seat) => each.every((own) => own.some((one) => seatOf(one) === seat)));
  return each.map((own) => shared.map((seat) => own.findLast((one) => seatOf(one) === seat)!));
}

/**
 * The ticked measurements by loudspeaker, then by seat. Guided ones are matched by their position. Opened files are
 * matched by their seats' names where all loudspeakers use the same, and otherwise by their names' order.
 */
export function seatsOf(
  all: readonly ProjectMeasurement[],
  members: readonly { readonly loudspeaker: string }[],
): ProjectMeasurement[][] {
  const each = members.map(({ loudspeaker }) => includedOf(all, loudspeaker));
  const positionOf = ({ capture }: ProjectMeasurement): number => capture?.position ?? 0;
  const positions = each.flat().map(positionOf);
  if (positions.every(Boolean))
    return matched(
      each,
      positions.sort((a, b) => a - b),
      positionOf,
    );

  const sorted = each.map((own) => own.sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true })));
  // Unticked ones count here, or unticking another seat for each subwoofer would pair the wrong ones.
  const names = members.map(({ loudspeaker }) => all.filter((one) => one.loudspeaker === loudspeaker).map(seatName));
  const most = names.reduce((a, b) => (b.length > a.length ? b : a));
  const areAlike = names.every((own) => new Set(own).size === own.length && own.every((name) => most.includes(name)));
  return areAlike ? matched(sorted, sorted[0]!.map(seatName), seatName) : sorted;
}
