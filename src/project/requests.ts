// A FIR's taps are not stored. Whoever shows them asks for them in the same way.
import type { FirOptions } from '../design/fir/options.ts';
import { settingsOf } from './headroom.ts';
import type { Project, ProjectDesign, ProjectMeasurement } from './schema.ts';
import { includedOf } from './seats.ts';

export type Source = Pick<ProjectMeasurement, 'file' | 'curve' | 'calibration' | 'weight' | 'offsetMs'>;

/** A measurement as the operations take it. */
export function sourceOf({ file, curve, calibration, weight, offsetMs }: Source): Source {
  return { file, curve, calibration, weight, offsetMs };
}

export type FirRequest = FirOptions & { files: Source[]; rightFiles?: Source[] };

/** Undefined for another kind of design, and while a loudspeaker has no ticked measurement. */
export function firRequest(project: Project, design: ProjectDesign): FirRequest | undefined {
  if (design.kind !== 'fir' && design.kind !== 'bands-and-fir') return undefined;
  const [files = [], rightFiles] = design.channels.map(({ loudspeaker }) =>
    includedOf(project.measurements, loudspeaker).map(sourceOf),
  );
  if (files.length === 0 || rightFiles?.length === 0) return undefined;
  const { method, device, bands, ...settings } = settingsOf(project, design);
  const { format, ...own } = design.fir ?? {};
  return { ...settings, ...own, bands: design.kind === 'fir' ? 0 : bands, files, rightFiles };
}
