// Nothing that was measured or designed leaves a project but through its bin.
import { badOption } from '../errors.ts';
import { withName } from './rename.ts';
import { projectSchema, type Project, type ProjectMeasurement, type Removed } from './schema.ts';
import { mixingProblem, refuseMixing } from './simulated.ts';

type List = Removed['list'];
type Entry = Removed['entry'];

const LISTS: readonly List[] = ['measurements', 'designs', 'verifications', 'headroom'];

/** A headroom has no id, and its points never change. */
const keyOf = (entry: Entry): string => ('id' in entry ? entry.id : JSON.stringify(entry.points));

const listed = (project: Project, list: List): readonly Entry[] => project[list] ?? [];
const binned = ({ bin = [] }: Project, list: List): Removed[] => bin.filter((removed) => removed.list === list);

/** The list as it would be if nothing had been removed. */
function wholeList(project: Project, list: List): Entry[] {
  const whole = [...listed(project, list)];
  for (const { entry, place } of binned(project, list).sort((a, b) => a.place - b.place)) whole.splice(place, 0, entry);
  return whole;
}

/** Undo leaves the bin alone, so it follows a loudspeaker whose measurements have all gone to one new name. */
function renamedBin({ measurements, bin }: Project, after: Project): Project['bin'] {
  if (!bin || measurements === after.measurements) return bin;
  const names = new Map(after.measurements.map(({ id, loudspeaker }) => [id, loudspeaker]));
  const moved = measurements.find(({ id, loudspeaker }) => (names.get(id) ?? loudspeaker) !== loudspeaker);
  if (!moved || after.measurements.some(({ loudspeaker }) => loudspeaker === moved.loudspeaker)) return bin;
  const to = names.get(moved.id)!;
  // Two loudspeakers that were joined could not be told apart again.
  return measurements.some(({ loudspeaker }) => loudspeaker === to) ? bin : withName(bin, moved.loudspeaker, to);
}

/** `after`, with a bin that holds all that `before` had, in its lists or its bin, and that `after` does not list. */
export function binningDropped(before: Project, after: Project, now: Date): Project {
  let bin = renamedBin(before, after);
  for (const list of LISTS.filter((list) => before[list] !== after[list])) {
    const kept = new Set(listed(after, list).map(keyOf));
    const isGone = (entry: Entry): boolean => !kept.has(keyOf(entry));
    const whole = wholeList(before, list);
    const dropped = listed(before, list)
      .filter(isGone)
      .map((entry) => ({ list, entry, removedAt: now.toISOString(), place: whole.indexOf(entry) }) as Removed);
    bin = [...(bin ?? []).filter((removed) => removed.list !== list || isGone(removed.entry)), ...dropped];
  }
  return { ...after, bin: bin?.length ? bin : undefined };
}

/** Unticked where it would count twice beside a later take of its position. */
function beside(others: readonly ProjectMeasurement[], entry: ProjectMeasurement): ProjectMeasurement {
  const { loudspeaker, name, seat, capture } = entry;
  const isRival = (other: ProjectMeasurement): boolean =>
    other.loudspeaker === loudspeaker &&
    (other.name === name ||
      (Boolean(seat) && other.seat === seat) ||
      (capture?.position !== undefined && other.capture?.position === capture.position));
  return others.some((other) => other.included && isRival(other)) ? { ...entry, included: false } : entry;
}

/** The fields that change when it returns to its old place, on which the main seat depends. */
export function putBack(project: Project, removed: Removed): Partial<Project> {
  const { list, entry, place } = removed;
  if (removed.list === 'measurements') refuseMixing(project, [removed.entry]);
  const entries = listed(project, list).filter(
    // A loudspeaker has one headroom, so the two change places.
    (other) => !('points' in other && 'points' in entry && other.loudspeaker === entry.loudspeaker),
  );
  const index = place - binned(project, list).filter((other) => other.place < place).length;
  entries.splice(index, 0, removed.list === 'measurements' ? beside(project.measurements, removed.entry) : entry);
  if (!projectSchema.shape[list].safeParse(entries).success) {
    throw badOption(`The project holds as many ${list} as it can. Remove one first.`);
  }
  return { [list]: entries, ...(removed.list === 'designs' && { activeDesign: removed.entry.id }) };
}

/** What `later` holds, in a list or in its bin, and `earlier` does not. */
export function addedTo(earlier: Project, later: Project, list: List): Entry[] {
  const known = new Set(wholeList(earlier, list).map(keyOf));
  return wholeList(later, list).filter((entry) => !known.has(keyOf(entry)));
}

/**
 * `theirs`, with what `ours` has gained since `base`. New measurements join the list. The rest goes to the bin, since
 * it was made for measurements that may have changed.
 */
export function withAdditions(theirs: Project, ours: Project, base: Project, now: Date): Project {
  const [measurements, bin] = [[...theirs.measurements], [...(theirs.bin ?? [])]];
  let isChanged = false;
  for (const list of LISTS) {
    const gained = new Set(addedTo(base, ours, list));
    let place = wholeList(theirs, list).length;
    for (const entry of addedTo(theirs, ours, list).filter((entry) => gained.has(entry))) {
      const measurement = ours.measurements.find((one) => one === entry);
      if (measurement && !mixingProblem(theirs, [measurement]))
        measurements.push(beside(theirs.measurements, measurement));
      else bin.push({ list, entry, removedAt: now.toISOString(), place } as Removed);
      place++;
      isChanged = true;
    }
  }
  return isChanged ? { ...theirs, measurements, bin: bin.length > 0 ? bin : undefined } : theirs;
}
