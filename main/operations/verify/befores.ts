// The measurements without the design, which a verification predicts from: files that are given, or a project's.
import { withChosenSums } from '../../../src/design/steps/wiring.ts';
import { badOption } from '../../../src/errors.ts';
import { textsOf } from '../../../src/notice.ts';
import type { Measurement } from '../../../src/signal/types.ts';
import { EVERY_CHANNEL, type Pipeline } from '../../../src/system/pipeline.ts';
import type { SeatId, System } from '../../../src/system/system.ts';
import { subjectsOf, type PipelineTake } from '../../../src/verify/index.ts';
import { plainSystem } from '../../../src/verify/room.ts';
import { wayOf } from '../../../src/verify/subjects.ts';
import { listOf } from '../../../src/wording.ts';
import { asUsed } from '../../../src/formats/read/as-used.ts';
import { readCalibration } from '../../../src/formats/read/index.ts';
import type { OpenProject } from '../../../src/workflow/files.ts';

/** What acts on every channel can be measured on several. */
export function onChannels(pipeline: Pipeline, names: readonly string[]): Pipeline {
  const { inputs, outputs, routes } = pipeline;
  if (outputs[0]!.name !== EVERY_CHANNEL || names.length < 2) return pipeline;
  return {
    ...pipeline,
    inputs: names.map((name) => ({ ...inputs[0]!, name })),
    outputs: names.map((name) => ({ blocks: outputs[0]!.blocks, name })),
    routes: names.map((_, k) => ({ ...routes[0]!, from: k, to: k })),
  };
}

/** Where each take is of one output, the files come in pairs. Otherwise the first ones follow the design's outputs. */
export function systemFrom(
  pipeline: Pipeline,
  takes: readonly PipelineTake[],
  befores: readonly Measurement[],
  other?: Measurement,
): System {
  const subjects = subjectsOf(pipeline, takes);
  const heard = subjects.flatMap(({ outputs, supporters }) =>
    [...outputs, ...supporters].map((k) => pipeline.outputs[k]!),
  );
  const isPaired = heard.length === takes.length && befores.length === takes.length;
  const outputs = isPaired
    ? heard
    : pipeline.outputs.filter((output) => befores.length === pipeline.outputs.length || heard.includes(output));
  if (outputs.length !== befores.length) {
    const names = listOf(outputs.map(({ name }) => name));
    throw badOption(`Give --before once for each output that played, measured alone and without the design: ${names}.`);
  }
  const byWay = new Map(outputs.map((output, k) => [wayOf(output), befores[k]!]));
  return plainSystem(other ? byWay.set('', other) : byWay);
}

/** The project's system with only these of its measurements. */
export async function systemWith(open: OpenProject, ids: readonly string[]): Promise<System> {
  const [{ designOf, systemOf }, { loadMeasurement }] = await Promise.all([
    import('../../../src/project/system.ts'),
    import('../../../src/workflow/load.ts'),
  ]);
  const { project } = open;
  const system = systemOf(project);
  const takes = [];
  for (const take of system.takes.filter(({ id }) => ids.includes(id))) {
    const entry = project.measurements.find(({ id }) => id === take.id)!;
    takes.push({ ...take, measurement: await loadMeasurement(open, entry) });
  }
  return project.designs.reduce<System>((so, one) => withChosenSums(so, designOf(project, one)), { ...system, takes });
}

export interface ProjectDesignToVerify {
  readonly name: string;
  readonly pipeline: Pipeline;
  readonly system: System;
  readonly seat: SeatId | undefined;
  readonly warnings: string[];
  /** Gives a take the calibration that the project applies to the first measurements, which would pass for a filter. */
  calibrated(after: Parameters<typeof asUsed>[0]): Measurement;
}

/** As it stands, at a seat of its listening area. */
export async function designIn(
  open: OpenProject,
  options: { design?: string; seat?: string },
): Promise<ProjectDesignToVerify> {
  const { loadDesign } = await import('../../../src/workflow/design.ts');
  const loaded = await loadDesign(open, { design: options.design, allowStale: true });
  const [{ stored, pipeline, notices }, system] = [loaded, withChosenSums(loaded.system, loaded.design)];
  const seats = stored.area.seats
    .flatMap(({ seat }) => system.seats.filter(({ id }) => id === seat))
    .filter(({ id }) => system.takes.some(({ seat }) => seat === id));
  const seat = seats.find(({ name }) => name.toLowerCase() === (options.seat ?? name).toLowerCase())?.id;
  if (options.seat !== undefined && seat === undefined) {
    const remedy =
      seats.length > 0 ? `Give one of ${seats.map(({ name }) => `"${name}"`).join(', ')}` : 'Leave --seat out';
    throw badOption(`"${stored.name}" was not designed for a seat "${options.seat}". ${remedy}.`);
  }
  const first = system.takes.find((take) => seat === undefined || take.seat === seat);
  const ref = open.project.measurements.find(({ id }) => id === first?.id)?.calibration;
  const microphone = ref === undefined ? undefined : readCalibration(await open.files.read(ref));
  return {
    ...{ name: stored.name, pipeline, system, seat, warnings: [...new Set(textsOf(notices))] },
    calibrated: (after) => (after.calibration === undefined ? asUsed(after, microphone, undefined) : after),
  };
}
