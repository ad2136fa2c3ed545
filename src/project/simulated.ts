// A project is of a real room or of the simulated one. An average of both would be of neither.
import { badOption } from '../errors.ts';
import { TARGETS } from './names.ts';
import type { Project, ProjectMeasurement } from './schema.ts';

type Entry = Pick<ProjectMeasurement, 'simulated' | 'loudspeaker'>;

/** Whether each is simulated. A target suits either room. */
const kindsOf = (entries: readonly Entry[]): boolean[] =>
  entries.filter(({ loudspeaker }) => loudspeaker !== TARGETS).map(({ simulated }) => simulated);

export function isSimulatedProject({ measurements, simulated }: Project): boolean {
  const kinds = kindsOf(measurements);
  return kinds.length > 0 ? kinds.every(Boolean) : (simulated ?? false);
}

/** Why these cannot join the project, if they cannot. */
export function mixingProblem({ measurements }: Project, entries: readonly Entry[]): string | undefined {
  const [held, added] = [kindsOf(measurements), kindsOf(entries)];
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
