// A design of format 1 becomes a design of one step.
import * as z from 'zod';
import { basisOf } from '../../design/steps/basis.ts';
import type { Basis } from '../../design/steps/schema.ts';
import { limitsInWords } from '../../devices/profiles/wording.ts';
import { headroomSchema } from '../../measure/headroom/result.ts';
import type { System } from '../../system/system.ts';
import { loudspeakerNamed } from '../listing.ts';
import type { Project, ProjectDesign, ProjectStep } from '../schema.ts';
import { includedOf, pairBySeat } from '../seats.ts';
import { designOf } from '../system.ts';
import { toolSettings } from '../tools.ts';
import { areaLedBy, setWeight } from '../weights.ts';
import type { Design1 } from './format-1.ts';

const KINDS = { parametric: 'eq', fir: 'fir', 'bands-and-fir': 'fir', subs: 'subs' } as const;

/** Without its basis, for which the project must be whole. */
export function designFrom(project: Project, old: Design1): ProjectDesign {
  const idOf = ({ loudspeaker }: { loudspeaker: string }): string => loudspeakerNamed(project, loudspeaker).id;
  const { device, sampleRateHz, headroom, ...settings } = old.settings;
  const { format: firFormat, ...fir } = old.fir ?? {};
  const { members = [], together, verified, ...subs } = old.subs ?? {};
  const isUnchosen = settings.target.shape === 'room' && !old.targetChosenAt;
  const kind = KINDS[old.kind];
  const channels = [...(old.setAside ?? []), ...old.channels];
  // Its taps were designed without a window.
  if (kind === 'fir') settings.windowCycles = 'off';
  const step: ProjectStep = {
    id: old.id,
    kind,
    scope: (kind === 'subs' ? members : old.channels).map(idOf),
    // It may name the room target although nobody chose it, which must not answer a headphone's question.
    settings: isUnchosen ? { ...settings, target: { ...settings.target, shape: undefined } } : settings,
    channels: Object.fromEntries(
      channels.map(({ loudspeaker, output, ...own }) => [idOf({ loudspeaker }), own] as const),
    ),
    fir: old.kind === 'bands-and-fir' ? { ...fir, withBands: true } : old.fir && fir,
    subs: old.subs && (subs as ProjectStep['subs']),
    together: together?.measurement,
    ignoresHeadroom: old.ignoresHeadroom,
    targetName: old.targetName,
    targetChosenAt: old.targetChosenAt,
  };
  // A loudspeaker could have one output as a subwoofer and another for its EQ. That of the design's kind counts.
  const chosen = [
    channels.map((one) => [idOf(one), one.output] as const),
    members.map((one) => [idOf(one), one.isAssumed ? undefined : String(one.output)] as const),
  ];
  const outputs = [...new Map((kind === 'subs' ? chosen : chosen.reverse()).flat())].flatMap(([id, output]) =>
    output === undefined ? [] : [[id, output] as const],
  );

  const [paired = [], ...others] = kind === 'subs' ? pairBySeat(project, step.scope).measurements : [];
  const sum = project.measurements.find(({ id }) => id === together?.measurement);
  const seatId = paired[(together?.seat ?? 0) - 1]?.seatId;
  const isAlone = sum && project.measurements.every((one) => one === sum || one.loudspeakerId !== sum.loudspeakerId);
  if (sum && seatId && (isAlone || !sum.seatId)) sum.seatId = seatId;
  const area = areaLedBy(project, [...paired, ...step.scope.flatMap((id) => includedOf(project.measurements, id))]);
  // The first subwoofer's weights were the seats'.
  for (const own of others) own.forEach((one, k) => setWeight(area, one, paired[k]!.weight));
  return {
    id: old.id,
    name: old.name,
    deviceId: (kind === 'fir' ? firFormat : undefined) ?? old.format ?? device?.id,
    sampleRateHz,
    exportRateHz: old.exportRateHz,
    outputs: outputs.length > 0 ? Object.fromEntries(outputs) : undefined,
    area,
    steps: [step],
  };
}

/** In place of a digest, for what had changed before the migration. */
const CHANGED = 'changed';

/** Format 1 listed the measurements with their weights and calibrations, and then quoted the headroom. */
export function basisFrom(
  project: Project,
  system: System<unknown>,
  old: Design1,
  stored: ProjectDesign,
): Basis | undefined {
  const [step, design] = [stored.steps[0]!, designOf(project, stored)];
  if (step.kind !== 'eq' || old.basis === undefined) return undefined;
  const [, takes, quoted] = /^([^[]*)(.*)$/s.exec(old.basis)!;
  const listed = step.scope
    .flatMap((id) => includedOf(project.measurements, id))
    .map(({ id, weight, calibration }) => `${id} ${weight} ${calibration?.slice(0, 8) ?? ''}`);
  const ways = system.speakers.flatMap((speaker) => speaker.ways);
  const measured = step.scope.map((id) => (step.ignoresHeadroom ? null : ways.find((way) => way.id === id)?.headroom));
  const [then, now] = [Object.values(toolSettings(quoted)), measured.some(Boolean) ? measured : []].map((each) =>
    JSON.stringify(z.array(headroomSchema.nullish()).safeParse(each).data),
  );
  const devices = [old.settings.device, design.device];
  const isForAnother =
    devices[0]?.id !== devices[1]?.id && devices.some((device) => device && limitsInWords(device).length > 0);
  return {
    ...basisOf(system, design, step),
    ...((takes !== listed.join() || then !== now) && { takes: CHANGED }),
    ...((old.awaitsSearch || isForAnother) && { settings: CHANGED }),
  };
}
