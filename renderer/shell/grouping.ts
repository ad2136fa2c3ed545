import { mount, unmount } from 'svelte';
import { TARGETS } from '../../src/project/names.ts';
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

/** Seats that so far follow from the names are written down first, so that a new name moves none of them. */
export function changeMeasurement(id: string, changes: Partial<ProjectMeasurement>): void {
  const seats = 'name' in changes ? seatsById(project.document.measurements) : undefined;
  project.edit(({ measurements }) => {
    for (const one of measurements) if (seats) one.seat = seats.get(one.id) ?? '';
    Object.assign(
      measurements.find((one) => one.id === id)!,
      changes.loudspeaker === TARGETS ? { ...changes, included: false } : changes,
    );
  });
}
