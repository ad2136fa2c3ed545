import * as z from 'zod';
import { badOption } from '../../../src/errors.ts';
import type { PlacedMeasurement } from '../../../src/findings/finding.ts';
import { groupByName, mainSeatsFirst } from '../../../src/project/grouping.ts';
import { loudspeakerOf } from '../../../src/project/loudspeakers.ts';
import { systemOf } from '../../../src/project/system.ts';
import type { OpenProject } from '../../../src/workflow/files.ts';
import { loadSources, PCM_FLAGS, readingShape, warningsOf } from '../files/sources.ts';
import { calibrationFlag, curveFlag, flag } from '../flags.ts';
import type { Flag, Workspace } from '../operation.ts';
import { isProjectFile, loadProject, projectRefSchema } from '../project/load.ts';

export const systemSchema = z.object({
  files: z.array(z.string()).max(256).default([]),
  /** The app gives its open project in place of files. */
  project: projectRefSchema.optional(),
  ...readingShape,
});

export const SYSTEM_FLAGS: readonly Flag[] = [
  flag(
    '<FILE...>',
    'files',
    'an .evenroom project, or measurements, which are grouped by name: L-pos1 and L-pos2 are positions of Left',
  ),
  calibrationFlag,
  { ...curveFlag, help: 'only this curve or channel (default: all of an .mdat or .ady file, and the first of others)' },
  ...PCM_FLAGS,
];

interface System {
  readonly open?: OpenProject;
  readonly measurements: PlacedMeasurement[];
  readonly warnings: string[];
}

async function tickedIn(open: OpenProject): Promise<PlacedMeasurement[]> {
  const { loadMeasurement } = await import('../../../src/workflow/load.ts');
  const ways = systemOf(open.project).speakers.flatMap((speaker) => speaker.ways);
  const measurements = [];
  for (const entry of open.project.measurements.filter(({ included }) => included)) {
    const loudspeaker = loudspeakerOf(open.project, entry.loudspeakerId).name;
    const headroom = ways.find(({ id }) => id === entry.loudspeakerId)?.headroom;
    measurements.push({ ...(await loadMeasurement(open, entry)), loudspeaker, weight: entry.weight, headroom });
  }
  if (measurements.length > 0) return measurements;
  throw badOption('The project has no ticked measurement. Measure or tick one first.');
}

/** All the loudspeakers of a project, or of some files. */
export async function loadSystem(options: z.output<typeof systemSchema>, workspace: Workspace): Promise<System> {
  const { files, project = files.length === 1 && isProjectFile(files[0]!) ? files[0] : undefined } = options;
  if (project !== undefined) {
    const open = await loadProject(project, workspace);
    const measurements = await tickedIn(open);
    // The app shows a project's damage by itself.
    const damage = typeof project === 'string' ? (open.project.damage ?? []) : [];
    return { open, measurements, warnings: [...damage, ...warningsOf(measurements)] };
  }
  if (files.length === 0) throw badOption('There is nothing to examine. Give a measurement.');
  const loaded = await loadSources(
    files,
    { ...options, prefer: 'impulse', wholeCollections: true, showsFirst: true, takesSpins: true },
    workspace,
  );
  const placed = groupByName(loaded.map(({ name }) => name)).map((placement, k) => ({ ...loaded[k]!, ...placement }));
  return { measurements: mainSeatsFirst(placed), warnings: warningsOf(placed) };
}
