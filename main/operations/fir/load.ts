import type { FirPreset } from '../../../src/filters/fir.ts';
import type { Preset } from '../../../src/filters/preset.ts';
import { isFirFile, readFir } from '../../../src/devices/fir/master.ts';
import type { Workspace } from '../operation.ts';
import { loadPreset } from '../presets/load.ts';

/** For a command that takes a parametric preset or a FIR filter. */
export async function loadPresetOrFir(
  options: Parameters<typeof loadPreset>[0],
  workspace: Workspace,
): Promise<{ preset: Preset | FirPreset; isConverted?: boolean; warnings: string[] }> {
  const file = await workspace.read(options.preset);
  // A pipe can be read only once.
  const read: Workspace['read'] = async (ref) => (ref === options.preset ? file : workspace.read(ref));
  return isFirFile(file) ? { preset: readFir(file), warnings: [] } : loadPreset(options, { ...workspace, read });
}
