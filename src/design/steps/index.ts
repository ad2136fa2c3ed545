// Designs a step on the prediction of those before it. docs/system.md follows the way.
import { badOption } from '../../errors.ts';
import type { System } from '../../system/system.ts';
import type { OnProgress } from '../eq/index.ts';
import { alignStep, type AlignReport } from './align.ts';
import { basisOf, standingOf } from './basis.ts';
import { eqStep, firStep, keptEqStep, type EqReport, type FirReport } from './correction.ts';
import { crossoverStep, type CrossoverReport } from './crossover.ts';
import { bandsFor, requireFit } from './limits.ts';
import { requireOrder } from './order.ts';
import { systemFor } from './parts.ts';
import { blocksOf } from './pipeline.ts';
import { requireRoom, requireRouting } from './routing.ts';
import { isEqSet, stepName, type Design, type Designed, type Step, type StepKind } from './schema.ts';
import { subsStep, type SubsReport } from './subs.ts';
import { supportStep, type SupportReport } from './support.ts';
import { systemStep, type SystemReport } from './system.ts';
import { stepOf, stepsBefore, stepsUnder, waysHeard } from './wiring.ts';

export { positionsFor } from './correction.ts';

export type StepReport =
  SubsReport | CrossoverReport | AlignReport | EqReport | FirReport | SystemReport | SupportReport;
export type DesignedStep = Designed<StepReport>;

type Designer = (system: System, design: Design, step: Step, onProgress?: OnProgress) => DesignedStep;

const DESIGNERS: Readonly<Record<StepKind, Designer>> = {
  subs: subsStep,
  crossover: crossoverStep,
  align: alignStep,
  eq: eqStep,
  fir: firStep,
  system: systemStep,
  support: supportStep,
};

function withStep(design: Design, step: Step): Design {
  return { ...design, steps: design.steps.map((one) => (one.id === step.id ? step : one)) };
}

/**
 * The step with its result and its basis, and what its engine has to say. The design itself is not changed.
 * @throws EvenroomError if the step cannot work where it stands, its takes do not allow it, or the device has no room.
 */
export function designStep(system: System, design: Design, stepId: string, onProgress?: OnProgress): DesignedStep {
  const [given, { device }] = [stepOf(design, stepId), design];
  requireOrder(system, design, given);
  requireRoom(system, design, given);
  if (bandsFor(system, design, given) === 0) {
    throw badOption(
      `The other steps take all ${device!.bands} filters that ${device!.label} holds on an output, and leave none for this ${stepName(given)}. Give them fewer, or choose another device.`,
    );
  }
  const { step: found, report } = DESIGNERS[given.kind](systemFor(system, design, given), design, given, onProgress);
  const step = { ...found, basis: basisOf(system, design, given) };
  const soFar = { ...design, steps: [...stepsBefore(design, stepId), step] };
  if (device?.routing) requireRouting(design, blocksOf(system, soFar));
  // The engines of the other kinds keep to the device by themselves, as long as nothing lies under them.
  if (device && (step.kind === 'crossover' || step.kind === 'align' || stepsUnder(system, design, step).length > 0)) {
    requireFit(system, design, blocksOf(system, soFar), waysHeard(system, design, step));
  }
  return { step, report };
}

/** As `designStep`, but an EQ keeps the bands that it has, and with them its basis. */
export function completeStep(system: System, design: Design, stepId: string, onProgress?: OnProgress): DesignedStep {
  const given = stepOf(design, stepId);
  if (!isEqSet(given)) return designStep(system, design, stepId, onProgress);
  requireOrder(system, design, given);
  const { step, report } = keptEqStep(system, design, given);
  return { step: { ...step, basis: given.basis ?? basisOf(system, design, given) }, report };
}

/** The design with every step that is stale or missing designed, in order. A locked step keeps what it has. */
export function designSteps(system: System, given: Design, onProgress?: OnProgress): Design {
  return given.steps.reduce((design, step, k) => {
    const progress: OnProgress = (fraction) => onProgress?.((k + fraction) / given.steps.length);
    const completed = step.result ? design : withStep(design, completeStep(system, design, step.id, progress).step);
    if (step.locked || standingOf(system, completed, stepOf(completed, step.id)).state === 'current') return completed;
    return withStep(completed, designStep(system, completed, step.id, progress).step);
  }, given);
}
