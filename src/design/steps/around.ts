import type { Pipeline } from '../../system/pipeline.ts';
import type { System } from '../../system/system.ts';
import { blocksOf } from './pipeline.ts';
import type { Design } from './schema.ts';
import { stepOf } from './wiring.ts';

/** The design up to a step, without that step and with it. Neither has a preamp. */
export function pipelinesAround(
  system: System<unknown>,
  design: Design,
  stepId: string,
): Record<'before' | 'after', Pipeline> {
  const soFar = { ...design, steps: design.steps.slice(0, design.steps.indexOf(stepOf(design, stepId)) + 1) };
  return { before: blocksOf(system, soFar, stepId), after: blocksOf(system, soFar) };
}
