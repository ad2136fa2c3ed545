import * as z from 'zod';
import { badOption } from '../../../src/errors.ts';
import type { PlacedMeasurement } from '../../../src/findings/finding.ts';
import { extensionOf } from '../../../src/formats/file.ts';
import { groupByName, mainSeatsFirst } from '../../../src/project/grouping.ts';
import { labelOf } from '../../../src/project/names.ts';
import type { Project } from '../../../src/project/schema.ts';
import { loadSources, PCM_FLAGS, readingShape } from '../files/sources.ts';
import { calibrationFlag, curveFlag } from '../flags.ts';
import type { Flag, Workspace } from '../operation.ts';

export const systemSchema = z.object({
  files: z.array(z.string()).max(256).default([]),
  /** The app gives its open project in place of files. */
  project: z.unknown().optional(),
  ...readingShape,
});

export const SYSTEM_FLAGS: readonly Flag[] = [
  {
    usage: '<FILE...>',
    key: 'files',
    help: 'an .evenroom project, or measurements, which are grouped by name: L-pos1 and L-pos2 are positions of Left',
  },
  calibrationFlag,
  { ...curveFlag, help: 'only this curve or channel (default: all of an .mdat or .ady file, and the first of others)' },
  ...PCM_FLAGS,
];

interface System {
  readonly project?: Project;
  readonly measurements: PlacedMeasurement[];
  /** Where their files are, which may be inside an archive. */
  readonly workspace: Workspace;
}

async function ofProject(project: Project, workspace: Workspace): Promise<System> {
  const entries = project.measurements.filter(({ included }) => included);
  if (entries.length === 0) throw badOption('The project has no ticked measurement. Measure or tick one first.');
  const loaded = await loadSources(entries, {}, workspace);
  return {
    project,
    workspace,
    measurements: entries.map((entry, i) => ({ ...loaded[i]!, name: labelOf(entry), loudspeaker: entry.loudspeaker })),
  };
}

/** All the loudspeakers of a project, or of some files. */
export async function loadSystem(options: z.output<typeof systemSchema>, workspace: Workspace): Promise<System> {
  const { files, project } = options;
  if (project !== undefined) {
    const { parseProject } = await import('../../../src/project/schema.ts');
    return ofProject(parseProject(project), workspace);
  }
  if (files.length === 1 && extensionOf(files[0]!) === '.evenroom') {
    const { readArchive } = await import('../../store/archive.ts');
    const archive = await readArchive(await workspace.read(files[0]!));
    const system = await ofProject(archive.project, { ...workspace, read: archive.read });
    const [first, ...others] = system.measurements;
    const warnings = [...(archive.project.damage ?? []), ...first!.warnings];
    return { ...system, measurements: [{ ...first!, warnings }, ...others] };
  }
  if (files.length === 0) throw badOption('There is nothing to examine. Give a measurement.');
  const loaded = await loadSources(
    files,
    { ...options, prefer: 'impulse', wholeCollections: true, showsFirst: true },
    workspace,
  );
  const placed = groupByName(loaded.map(({ name }) => name)).map((placement, k) => ({ ...loaded[k]!, ...placement }));
  return { workspace, measurements: mainSeatsFirst(placed) };
}
