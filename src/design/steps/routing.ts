// What a device cannot route is refused when it is designed, by the rules that its export goes by.
import { unsafe } from '../../errors.ts';
import type { Pipeline } from '../../system/pipeline.ts';
import { pipelinePreset } from '../../system/preset.ts';
import type { System } from '../../system/system.ts';
import { requireSockets, withMatrixRoutes } from '../gain-matrix.ts';
import { isForReceiver } from './limits.ts';
import type { Design, Step } from './schema.ts';
import { distinct, speakerOf, stepsBefore, wiringBefore } from './wiring.ts';

const REMEDY = 'Choose a device that can route it, such as CamillaDSP or Equalizer APO.';

/**
 * What the scopes alone tell, so that no time is spent on a design that is of no use.
 * @throws EvenroomError if the step routes, and the device cannot or has too few inputs or outputs.
 */
export function requireRoom(system: System<unknown>, design: Design<unknown>, step: Step<unknown>): void {
  const { device } = design;
  const { isSubwoofer } = wiringBefore(system, design, step.id);
  if (step.kind === 'support' && device && (device.routing === false || isForReceiver(device)))
    throw unsafe(
      `${device.label} cannot send an input's bass to the other loudspeakers through filters of its own, as support needs. ${REMEDY}`,
    );
  const routes =
    step.kind === 'crossover' || step.kind === 'support' || (step.kind === 'system' && step.scope.some(isSubwoofer));
  if (!routes || device?.routing === undefined) return;
  if (device.routing === false)
    throw unsafe(`${device.label} cannot send an input to other outputs, as subwoofers and drivers need. ${REMEDY}`);
  const ways = distinct([...stepsBefore(design, step.id), step].flatMap(({ scope }) => scope));
  const mains = distinct(ways.filter((way) => !isSubwoofer(way)).map((way) => speakerOf(system, way)));
  requireSockets({ inputs: mains.length, outputs: ways.length }, device, REMEDY);
}

/** @throws EvenroomError if the device's matrix cannot hold the pipeline, whichever sockets it is given later. */
export function requireRouting({ device }: Design<unknown>, pipeline: Pipeline): void {
  if (!device?.routing || pipeline.isRoutedElsewhere || pipelinePreset(pipeline)) return;
  withMatrixRoutes(pipeline, device, REMEDY);
}
