// A FIR's taps and the subwoofers' filters are not stored. Whoever shows them asks for them in the same way.
import type { FirOptions } from '../design/fir/options.ts';
import type { SubsSettingsInput } from '../design/subs/options.ts';
import { settingsOf } from './headroom.ts';
import type { Project, ProjectDesign, ProjectMeasurement } from './schema.ts';
import { includedOf, seatsOf } from './seats.ts';

export type Source = Pick<ProjectMeasurement, 'file' | 'curve' | 'calibration' | 'weight' | 'offsetMs'>;

/** A measurement as the operations take it. */
export function sourceOf({ file, curve, calibration, weight, offsetMs }: Source): Source {
  return { file, curve, calibration, weight, offsetMs };
}

export type FirRequest = FirOptions & { files: Source[]; rightFiles?: Source[] };
export type SubsRequest = SubsSettingsInput & { subs: Source[][]; together?: Source; togetherSeat?: number };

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

/** Undefined for another kind of design, and until there are two subwoofers. */
export function subsRequest(project: Project, design: ProjectDesign): SubsRequest | undefined {
  if (design.kind !== 'subs' || !design.subs || design.subs.members.length < 2) return undefined;
  const { members, together, verified, ...own } = design.subs;
  const { target, smoothing, maxBoostDb, headroom, highpass, guards, effort, sampleRateHz, device } = settingsOf(
    project,
    design,
  );
  const measurements = seatsOf(project.measurements, members);
  const sum = project.measurements.find(({ id }) => id === together?.measurement);
  return {
    ...{ target, smoothing, maxBoostDb, headroom, highpass, guards, effort, sampleRateHz, device, ...own },
    subs: measurements.map((seats) => seats.map(sourceOf)),
    weights: measurements[0]!.map(({ weight }) => weight),
    outputs: members.map(({ output }) => String(output)),
    ...(sum && { together: sourceOf(sum), togetherSeat: together!.seat }),
  };
}
