// Adding a design to a project, and changing what it is for.
import type { StepKind } from '../design/steps/schema.ts';
import { supportSettingsSchema, type SupportSettingsInput } from '../design/support/options.ts';
import { pointsOf, type TargetSettings } from '../design/target.ts';
import { DEVICES } from '../devices/profiles/index.ts';
import { badOption } from '../errors.ts';
import { channelKey, positionOf, type ChannelName } from '../filters/channels.ts';
import { rateFor, type Device } from '../filters/device.ts';
import { isTarget, loudspeakerOf } from '../project/loudspeakers.ts';
import { scopeOf } from '../project/outputs.ts';
import type { Project, ProjectDesign, ProjectStep } from '../project/schema.ts';
import { hasTaps, systemOf, takesDesign } from '../project/system.ts';
import { levelResponse } from '../signal/response.ts';
import { validate } from '../validate.ts';
import { listOf } from '../wording.ts';
import type { OpenProject } from './files.ts';
import { findDesign, loadMeasurement } from './load.ts';
import { newDesign, switchSupport } from './new-design.ts';

/** For the steps that correct to a target and are not locked. A shape starts afresh, and a tilt alone only adjusts. */
function aimedAt({ steps }: ProjectDesign, given: TargetSettings, targetName?: string): ProjectStep[] {
  const chosen = given.shape && { targetName, targetChosenAt: new Date().toISOString() };
  return steps.map((step) => {
    if (step.locked || step.kind === 'crossover' || step.kind === 'align') return step;
    const target = chosen ? given : { ...step.settings.target, ...given };
    return { ...step, ...chosen, settings: { ...step.settings, target } };
  });
}

/**
 * The project with a new active design, whose steps are yet to be designed. As in the app, they are for the ticked
 * measurements, and aim at the last target in the project's list.
 */
export async function addDesign(open: OpenProject, kinds: readonly StepKind[], name?: string): Promise<OpenProject> {
  const { project, files } = open;
  if (project.designs.some((other) => other.name === name))
    throw badOption(`The project has a design "${name}" already. Give the new one another name.`);
  const design = { ...newDesign(project, kinds), ...(name && { name }) };
  const listed = project.measurements.findLast((one) => isTarget(project, one));
  if (listed) {
    const curve = levelResponse((await loadMeasurement(open, listed)).response, { smoothing: '1/48' });
    design.steps = aimedAt(design, { shape: 'flat', points: pointsOf(curve) }, listed.name);
  }
  return { project: { ...project, designs: [...project.designs, design], activeDesign: design.id }, files };
}

export interface DesignChanges {
  /** By its name or its id. Default: the active one. */
  readonly design?: string;
  readonly target?: TargetSettings;
  readonly device?: Device;
  readonly sampleRateHz?: number;
  /** One for each loudspeaker, in the order in which the steps name them. */
  readonly outputs?: readonly ChannelName[];
  /** Switches bass support on or off. Settings are laid over those that it has, and their `speakers` go by name. */
  readonly support?: boolean | SupportSettingsInput;
}

function supportedAs(
  project: Project,
  step: ProjectStep,
  { speakers: byName = {}, ...given }: SupportSettingsInput,
): ProjectStep {
  const own = step.scope.map((id) => loudspeakerOf(project, id));
  const speakers = { ...step.support?.speakers };
  for (const [name, values] of Object.entries(byName)) {
    const { id } =
      own.find((one) => one.name.toLowerCase() === name.toLowerCase()) ??
      own.find((one) => one.role === 'main' && one.position !== undefined && one.position === positionOf(name)) ??
      {};
    if (id === undefined)
      throw badOption(
        `There is no loudspeaker "${name}" in this design. Choose from ${listOf(
          own.map((one) => one.name),
          'or',
        )}.`,
      );
    speakers[id] = { ...speakers[id], ...values };
  }
  const stated = Object.entries(given).filter(([, value]) => value !== undefined);
  const support = {
    ...step.support,
    ...Object.fromEntries(stated),
    ...(Object.keys(speakers).length > 0 && { speakers }),
  };
  return { ...step, support: validate(supportSettingsSchema, support, 'The support') };
}

/** The steps that a change bears on go stale. */
export function changeDesign({ project, files }: OpenProject, changes: DesignChanges): OpenProject {
  const { target, device, sampleRateHz, outputs, support } = changes;
  const design = { ...findDesign(project, changes.design) };
  if (support !== undefined) design.steps = switchSupport(systemOf(project), design, support !== false);
  if (design.steps.length === 0)
    throw badOption('Bass support is all that this design does. Remove the design instead.');
  if (typeof support === 'object')
    design.steps = design.steps.with(-1, supportedAs(project, design.steps.at(-1)!, support));
  const ways = scopeOf(design);
  let { devices } = project;
  if (target) design.steps = aimedAt(design, target);
  if (device) {
    const filters = hasTaps(design) ? 'taps' : 'bands';
    if (!takesDesign(device, design))
      throw badOption(`${device.label} takes no ${filters}. Choose another device, or other steps.`);
    const isBuiltIn = DEVICES.some((one) => JSON.stringify(one) === JSON.stringify(device));
    // A profile that began as a copy of a built-in one may still have its id.
    const id = !isBuiltIn && DEVICES.some((one) => one.id === device.id) ? `own-${device.id}` : device.id;
    if (!isBuiltIn) devices = [...(devices ?? []).filter((one) => one.id !== id), { ...device, id }];
    design.deviceId = id;
  }
  const chosen = [...DEVICES, ...(devices ?? [])].find(({ id }) => id === design.deviceId);
  if (device ?? sampleRateHz)
    design.sampleRateHz = (chosen ? rateFor(chosen, sampleRateHz) : sampleRateHz) ?? design.sampleRateHz;
  if (outputs) {
    const names = listOf(ways.map((id) => loudspeakerOf(project, id).name));
    if (outputs.length !== ways.length || new Set(outputs.map(channelKey)).size < ways.length)
      throw badOption(`Give an output of its own for each of ${names}, in that order.`);
    design.outputs = Object.fromEntries(ways.map((id, k) => [id, outputs[k]!]));
  }
  const designs = project.designs.map((one) => (one.id === design.id ? design : one));
  return { project: { ...project, designs, devices }, files };
}
