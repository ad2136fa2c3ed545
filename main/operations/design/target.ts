import { pointsOf, type TargetSettings } from '../../../src/design/target.ts';
import { readCurve } from '../../../src/formats/read/index.ts';
import type { Workspace } from '../operation.ts';

/** A target file's curve takes the place of the shape, and the other settings apply on top of it. */
export async function loadTarget(
  { target, targetFile }: { readonly target: TargetSettings; readonly targetFile?: string },
  workspace: Workspace,
): Promise<TargetSettings> {
  if (targetFile === undefined) return target;
  return { ...target, shape: 'flat', points: pointsOf(readCurve(await workspace.read(targetFile))) };
}
