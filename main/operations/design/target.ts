import { pointsOf, sumOfPoints, TARGET_SHAPES, type TargetSettings } from '../../../src/design/target.ts';
import { badOption } from '../../../src/errors.ts';
import { readCurve } from '../../../src/formats/read/index.ts';
import type { Workspace } from '../operation.ts';

/** A target file's curve takes the place of the shape, and the other settings apply on top of it. */
export async function loadTarget(
  { target, targetFile }: { readonly target: TargetSettings; readonly targetFile?: string },
  workspace: Workspace,
): Promise<TargetSettings> {
  if (targetFile === undefined) return target;
  const file = await workspace.read(targetFile).catch((error: unknown) => {
    if (/[./\\]/.test(targetFile)) throw error;
    throw badOption(`There is no target "${targetFile}". Choose from ${TARGET_SHAPES.join(', ')}, or give a file.`);
  });
  const points = pointsOf(readCurve(file));
  return { ...target, shape: 'flat', points: target.points?.length ? sumOfPoints(points, target.points) : points };
}
