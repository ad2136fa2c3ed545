// The subwoofers' filters are not stored. Whoever shows them asks for them in the same way.
import type { SubsSettingsInput } from '../design/subs/options.ts';
import { settingsOf } from './headroom.ts';
import { sourceOf, type Source } from './requests.ts';
import type { Project, ProjectDesign } from './schema.ts';
import { pairBySeat, type Pairing } from './seats.ts';

export type SubsRequest = SubsSettingsInput & { subs: Source[][]; together?: Source[]; togetherSeat?: number };

export function subsPairing({ measurements }: Project, { subs }: ProjectDesign): Pairing {
  return pairBySeat(measurements, subs?.members.map(({ loudspeaker }) => loudspeaker) ?? []);
}

/** The chosen sum, or those of its group where that has one for every seat. */
function sumsOf(project: Project, design: ProjectDesign): Pick<SubsRequest, 'together' | 'togetherSeat'> {
  const { members, together } = design.subs!;
  const sum = project.measurements.find(({ id }) => id === together?.measurement);
  if (!sum) return {};
  const all = pairBySeat(
    project.measurements,
    [...members, sum].map(({ loudspeaker }) => loudspeaker),
  );
  const sums = all.measurements.at(-1)!;
  const isMember = members.some(({ loudspeaker }) => loudspeaker === sum.loudspeaker);
  if (!isMember && sums.length === subsPairing(project, design).seats.length) return { together: sums.map(sourceOf) };
  return { together: [sourceOf(sum)], togetherSeat: together!.seat };
}

/** Undefined for another kind of design, and until there are two subwoofers whose seats are paired. */
export function subsRequest(project: Project, design: ProjectDesign): SubsRequest | undefined {
  if (design.kind !== 'subs' || !design.subs || design.subs.members.length < 2) return undefined;
  const { measurements, doubt } = subsPairing(project, design);
  if (doubt) return undefined;
  const { members, together, verified, ...own } = design.subs;
  const { target, smoothing, maxBoostDb, headroom, highpass, guards, effort, sampleRateHz, device } = settingsOf(
    project,
    design,
  );
  return {
    ...{ target, smoothing, maxBoostDb, headroom, highpass, guards, effort, sampleRateHz, device, ...own },
    subs: measurements.map((seats) => seats.map(sourceOf)),
    weights: measurements[0]!.map(({ weight }) => weight),
    outputs: members.map(({ output }) => String(output)),
    ...sumsOf(project, design),
  };
}
