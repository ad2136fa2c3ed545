// A project is of a real room or of the simulated one. An average of both would be of neither.
import { badOption } from '../errors.ts';
import { SIMULATED_ROOM, SIMULATED_ROOMS, type SimulatedRoom } from '../measure/simulated/rooms.ts';
import { isTarget } from './loudspeakers.ts';
import type { Project, ProjectMeasurement } from './schema.ts';

type Entry = Pick<ProjectMeasurement, 'simulated'> & { readonly loudspeakerId?: string };

/** Whether each is simulated. A target suits either room. */
const kindsOf = (project: Project, entries: readonly Entry[] = project.measurements): boolean[] =>
  entries.filter((entry) => !isTarget(project, entry)).map(({ simulated }) => simulated);

export function isSimulatedProject(project: Project): boolean {
  const kinds = kindsOf(project);
  return kinds.length > 0 ? kinds.every(Boolean) : (project.simulated ?? false);
}

/** The room that simulates the project's layout. */
export function simulatedRoomFor({ layout }: Pick<Project, 'layout'>): SimulatedRoom {
  return SIMULATED_ROOMS.find((room) => room.layout === layout) ?? SIMULATED_ROOM;
}

/** As it was typed, or else that of the simulated room in which the project is. */
export function roomSizeOf(project: Project): Project['roomSizeM'] {
  return project.roomSizeM ?? (isSimulatedProject(project) ? simulatedRoomFor(project).sizeM : undefined);
}

/** Why these cannot join the project, if they cannot. */
export function mixingProblem(project: Project, entries: readonly Entry[]): string | undefined {
  const [held, added] = [kindsOf(project), kindsOf(project, entries)];
  const allowed = held.length > 0 ? held : added.slice(0, 1);
  if (added.every((kind) => allowed.includes(kind))) return undefined;
  if (held.length === 0) return 'Simulated and real measurements cannot share a project. Open each kind by itself.';
  const [own, other] = held[0] ? ['simulated', 'real'] : ['real', 'simulated'];
  return `This project holds ${own} measurements, so ${other} ones cannot join it. Start a new project for them.`;
}

export function refuseMixing(project: Project, entries: readonly Entry[]): void {
  const problem = mixingProblem(project, entries);
  if (problem) throw badOption(problem);
}
