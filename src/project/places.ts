// One subwoofer at candidate places. They are a listing of their own, with a place where a project has a loudspeaker,
// so nothing that designs can see them until they are adopted.
import { badOption } from '../errors.ts';
import { partsOfName, seatCalled } from '../filters/name-parts.ts';
import { keyOf } from './grouping.ts';
import { loudspeakerNamed, newIdAmong, placeMeasurements, seatNamed } from './listing.ts';
import { loudspeakerOf, seatOf, type Listing, type ProjectLoudspeaker } from './loudspeakers.ts';
import { withoutKind } from './names.ts';
import type { Project, ProjectMeasurement } from './schema.ts';

export type Candidates = Pick<Project, keyof Listing>;

const ONLY_SEAT = 'Main seat';

/**
 * "Corner seat 2", "corner-2" and "corner MLP" are the place "corner" at a seat. One for each name, in their order.
 * @param place Where all of them were measured, if that is known. Names that tell no seats are then counted.
 */
export function placesByName(names: readonly string[], place?: string): { place: string; seat: string }[] {
  const wholes = names.map(withoutKind);
  const read = wholes.map((whole) => {
    const { seat, stem } = partsOfName(whole);
    if (seat) return { place: stem || 'Place', seat, isCalled: true };
    const [, before = whole, number] = /^(.*[^\d\s_,-]|.*\d(?=[\s_,-]))[\s_,-]*(\d{1,2})$/.exec(whole) ?? [];
    return { place: before, seat: number ? seatCalled(number) : ONLY_SEAT, isCalled: false };
  });
  if (place !== undefined) {
    const areTold = new Set(read.map(({ seat }) => keyOf(seat))).size === read.length;
    return read.map(({ seat }, k) => ({ place, seat: areTold ? seat : seatCalled(String(k + 1)) }));
  }
  // Numbers are seats only where several places have the same: "corner1", "corner2" and "wall" are three places.
  const numbered = read.filter(({ isCalled, seat }) => !isCalled && seat !== ONLY_SEAT);
  const areSeats = new Set(numbered.map(({ seat }) => seat)).size < numbered.length;
  return read.map(({ isCalled, ...told }, k) => (isCalled || areSeats ? told : { place: wholes[k]!, seat: ONLY_SEAT }));
}

/** "Front + rear", or REW's "A plus B", is two subwoofers at once and no place. */
export const isSeveralPlaces = (name: string): boolean => /\S\s*(?:\+|\bplus\b)\s*\S/i.test(name);

/** Made if it is new. */
export function placeNamed({ loudspeakers }: Candidates, name: string): ProjectLoudspeaker {
  const known = loudspeakers.find((one) => keyOf(one.name) === keyOf(name));
  if (!known) loudspeakers.push({ id: newIdAmong(loudspeakers, `place ${name}`), name, role: 'subwoofer' });
  return known ?? loudspeakers.at(-1)!;
}

/** @throws EvenroomError if another place has that name. */
export function renamePlace(draft: Candidates, id: string, name: string): void {
  if (draft.loudspeakers.some((other) => other.id !== id && keyOf(other.name) === keyOf(name)))
    throw badOption(`There is a place called "${name}" already. Choose another name.`);
  loudspeakerOf(draft, id).name = name;
}

export function removePlace(draft: Candidates, id: string): void {
  draft.loudspeakers = draft.loudspeakers.filter((one) => one.id !== id);
  draft.measurements = draft.measurements.filter(({ loudspeakerId }) => loudspeakerId !== id);
}

/** Lists a take. It replaces earlier ones of its place and seat, which stay unticked. */
export function addCandidate(
  draft: Candidates,
  take: Omit<ProjectMeasurement, 'loudspeakerId' | 'seatId'>,
  { place, seat }: { readonly place: string; readonly seat: string },
): void {
  const [loudspeakerId, seatId] = [placeNamed(draft, place).id, seatNamed(draft, seat, take.capture?.position).id];
  for (const one of draft.measurements)
    if (one.loudspeakerId === loudspeakerId && one.seatId === seatId) one.included = false;
  draft.measurements.push({ ...take, included: true, loudspeakerId, seatId });
}

/**
 * Makes these places the project's subwoofers, in a draft of it. The measurements of its earlier ones stay, unticked,
 * and its designs stay as they are. The outputs that a layout has for subwoofers pass to the new ones.
 * @throws EvenroomError if simulated and real measurements would mix.
 */
export function adoptPlaces(draft: Project, candidates: Listing, placeIds: readonly string[]): ProjectLoudspeaker[] {
  const takes = candidates.measurements.filter((one) => one.included && placeIds.includes(one.loudspeakerId));
  const measuredOn = takes[0]?.capture?.channel;
  const earlier = draft.loudspeakers.filter(({ role }) => role === 'subwoofer');
  const outputs = earlier
    .flatMap(({ output }) => output ?? [])
    .sort((a, b) => Number(b === measuredOn) - Number(a === measuredOn) || a - b)
    .slice(0, placeIds.length);
  for (const one of earlier) if (outputs.includes(one.output!)) delete one.output;
  for (const one of draft.measurements) if (earlier.some(({ id }) => id === one.loudspeakerId)) one.included = false;

  return placeIds.map((placeId, k) => {
    const subwoofer = loudspeakerNamed(draft, `Subwoofer, ${loudspeakerOf(candidates, placeId).name}`);
    Object.assign(subwoofer, { role: 'subwoofer', position: undefined, output: outputs[k] ?? subwoofer.output });
    const own = takes.filter(({ loudspeakerId }) => loudspeakerId === placeId);
    const entries = own.flatMap(({ capture, seatId, ...take }) => {
      const listed = draft.measurements.find(({ id }) => id === take.id);
      if (listed) Object.assign(listed, { included: true, loudspeakerId: subwoofer.id });
      const seat = seatOf(candidates, seatId)!;
      // A capture names its output, and all were measured through one. That is true only of a single subwoofer.
      const isOwnOutput = placeIds.length === 1 && capture && (outputs[0] ?? capture.channel) === capture.channel;
      const ids = { loudspeakerId: subwoofer.id, seatId: seatNamed(draft, seat.name, seat.position).id };
      return listed ? [] : { ...take, ...ids, ...(isOwnOutput && { capture }) };
    });
    placeMeasurements(draft, entries);
    return subwoofer;
  });
}
