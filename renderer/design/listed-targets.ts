// Target curves that were opened together with the measurements, and stand in their list.
import { pointsOf, type TargetSettings } from '../../src/design/target.ts';
import { TARGETS } from '../../src/project/names.ts';
import type { ProjectDesign, ProjectMeasurement } from '../../src/project/schema.ts';
import { readCurves } from '../state/curves.svelte.ts';
import { project } from '../state/project.svelte.ts';

export function listedTargets(): ProjectMeasurement[] {
  return project.document.measurements.filter(({ loudspeaker }) => loudspeaker === TARGETS);
}

/** The latest in the list, if the design's target was chosen without it. */
export function unseenTarget({ targetName, targetChosenAt }: ProjectDesign): ProjectMeasurement | undefined {
  const latest = listedTargets().at(-1);
  const isUnseen = latest && (targetChosenAt ? latest.createdAt > targetChosenAt : latest.name !== targetName);
  return isUnseen ? latest : undefined;
}

export async function targetFrom(listed: ProjectMeasurement): Promise<TargetSettings> {
  const [curve] = await readCurves([listed], '1/48');
  return { shape: 'flat', points: pointsOf(curve!) };
}
