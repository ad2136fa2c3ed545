import { mount, unmount } from 'svelte';
import { badOption } from '../../src/errors.ts';
import { TARGETS } from '../../src/project/names.ts';
import { renameLoudspeaker, renamingProblem } from '../../src/project/rename.ts';
import type { ProjectMeasurement } from '../../src/project/schema.ts';
import { seatsById } from '../../src/project/seats.ts';
import { project } from '../state/project.svelte.ts';
import GroupingDialog from './GroupingDialog.svelte';

export function showGrouping(): void {
  const dialog = mount(GroupingDialog, {
    target: document.body,
    props: { onchange: changeMeasurement, onclose: () => void unmount(dialog) },
  });
}

function carryOver(from: string, to: string): void {
  const renamed = renameLoudspeaker(project.document, from, to);
  project.edit((draft) => Object.assign(draft, renamed));
}

export function rename(from: string, to: string): void {
  if (to !== from && project.document.measurements.some(({ loudspeaker }) => loudspeaker === to))
    throw badOption(`"${to}" is in the list already. Choose another name, or join the two under "Group…".`);
  carryOver(from, to);
}

/** Seats that so far follow from the names are written down first, so that a new name moves none of them. */
export function changeMeasurement(id: string, changes: Partial<ProjectMeasurement>): void {
  const [{ document }, to] = [project, changes.loudspeaker];
  const from = document.measurements.find((one) => one.id === id)!.loudspeaker;
  const isLast = document.measurements.every((one) => one.id === id || one.loudspeaker !== from);
  if (to !== undefined && isLast && !renamingProblem(document, from, to)) return carryOver(from, to);
  const seats = 'name' in changes ? seatsById(project.document.measurements) : undefined;
  project.edit(({ measurements }) => {
    for (const one of measurements) if (seats) one.seat = seats.get(one.id) ?? '';
    Object.assign(
      measurements.find((one) => one.id === id)!,
      changes.loudspeaker === TARGETS ? { ...changes, included: false } : changes,
    );
  });
}
