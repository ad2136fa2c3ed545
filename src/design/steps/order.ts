// What a step may be for, where it stands among the others. Each refusal says how to get there.
import { badOption } from '../../errors.ts';
import { wayName, type System, type WayId } from '../../system/system.ts';
import { listOf } from '../../wording.ts';
import { isPair } from './pipeline.ts';
import { stepName, type Design, type Step } from './schema.ts';
import { copiedBy, distinct, overlaps, speakerOf, stepsBefore, stepsUnder, wiringBefore } from './wiring.ts';

function faultInSupport(
  system: System<unknown>,
  design: Design<unknown>,
  { id, scope }: Step<unknown>,
): string | undefined {
  const pair = scope.find((way) => isPair(design.outputs[way] ?? wayName(system, way)));
  if (pair)
    return `${wayName(system, pair)} stands for several loudspeakers, and support drives each by itself. Measure them one by one, or leave it out of the design.`;
  if (distinct(scope.map((way) => speakerOf(system, way))).length < 2)
    return 'Bass support needs two loudspeakers or more. Measure another at the same seats, with one timing reference.';
  const others = distinct(stepsBefore(design, id).flatMap((one) => one.scope)).filter((way) => !scope.includes(way));
  return others.length > 0
    ? `Bass support is for the whole system, and lacks ${listOf(others.map((way) => wayName(system, way)))}. Switch it off and on again.`
    : undefined;
}

/** Why the step cannot work where it stands. */
export function faultIn(system: System<unknown>, design: Design<unknown>, step: Step<unknown>): string | undefined {
  const { kind, scope } = step;
  const wiring = wiringBefore(system, design, step.id);
  const names = (ways: readonly WayId[]): string => listOf(ways.map((way) => wayName(system, way)));
  if (scope.length === 0 || distinct(scope).length < scope.length || !scope.every((way) => speakerOf(system, way)))
    return `The ${stepName(step)} is for no loudspeaker, for one twice, or for one that is gone. Choose what it is for.`;

  if (stepsBefore(design, step.id).some((one) => one.kind === 'support')) {
    return kind === 'support'
      ? 'The design has bass support already. Change that step.'
      : `Bass support keeps its limits only for the design as it finds it. Move this ${stepName(step)} before it.`;
  }

  const speakers = distinct(scope.map((way) => speakerOf(system, way)!));
  const subs = scope.filter((way) => wiring.isSubwoofer(way));
  const bare = scope.filter((way) => speakerOf(system, way)!.ways.length > 1 && wiring.unitOf(way).length === 1);
  const { device } = design;
  const isOnSharedInput =
    kind !== 'subs' &&
    kind !== 'crossover' &&
    kind !== 'system' &&
    kind !== 'support' &&
    overlaps(scope, wiring.crossedToBus) &&
    distinct(wiring.crossedToBus.map((way) => wiring.unitOf(way)[0])).length > 1;
  if (isOnSharedInput && typeof device?.routing === 'object' && (kind !== 'eq' || device.routing.inputBands === 0))
    return `${device.label} cannot do this on its inputs, ahead of the subwoofers' share. Move this ${stepName(step)} before the crossover.`;
  if (kind === 'eq' || kind === 'fir') {
    const joined = stepsUnder(system, design, step).find((one) => one.kind === 'subs' && overlaps(one.scope, scope));
    if (joined)
      return `${names(joined.scope)} were set against each other, and a filter on one would undo that. Move this ${stepName(step)} before the subwoofer step, whose shared bands already equalize their sum.`;
    if (scope.length <= 2 && speakers.length === scope.length) return undefined;
    return `An ${kind === 'eq' ? 'EQ' : 'FIR filter'} is for one loudspeaker or driver, or for left and right. Give ${names(scope)} a step each.`;
  }
  const original = stepsBefore(design, step.id).find(({ id }) => id === copiedBy(step));
  const canCopy =
    original?.kind === kind &&
    original.scope.length === scope.length &&
    ![...scope, ...original.scope].some(wiring.isSubwoofer);
  if (copiedBy(step) !== undefined && !canCopy)
    return 'This crossover is a copy, and no crossover for as many drivers stands before it. Put its original first, or design it by itself.';
  if (kind === 'crossover' && subs.length === 0) {
    if (speakers.length > 1 || scope.length < 2)
      return 'A crossover is for subwoofers and main loudspeakers, or for the drivers of one loudspeaker. Choose one of the two, and check what each loudspeaker is marked as.';
    return bare.length < scope.length ? `${speakers[0]!.name} has a crossover already. Change that step.` : undefined;
  }
  if (bare.length > 0)
    return `No crossover joins the drivers of ${speakerOf(system, bare[0]!)!.name} yet. Put theirs before this ${stepName(step)}.`;
  if (kind === 'align')
    return subs.length > 0 ? `A crossover aligns subwoofers. Leave ${names(subs)} out of the alignment.` : undefined;

  if (kind === 'support') return faultInSupport(system, design, step);
  if (kind === 'system') {
    if (subs.length === scope.length)
      return `${names(subs)} alone make no system. Add a main loudspeaker, or use a subwoofer step.`;
    if (wiring.crossedToBus.length > 0)
      return 'An earlier step has handed the bass to the subwoofers already. Remove it: the system calibration sets the crossovers itself.';
  }
  if (wiring.crossedToBus.length > 0) {
    return kind === 'subs'
      ? 'The crossover was set for the subwoofers as they were, and this step would change them. Move it before the crossover.'
      : 'The subwoofers have a crossover already. Add these loudspeakers to that step.';
  }
  const { onBus } = wiring;
  if (onBus.length > 0 && subs.length > 0 && distinct([...onBus, ...subs]).length > Math.min(onBus.length, subs.length))
    return `An earlier step has joined ${names(onBus)} into one source of bass. Give both steps the same subwoofers.`;
  return undefined;
}

/** @throws EvenroomError if the step cannot work where it stands, or one that it stands on has not been designed. */
export function requireOrder(system: System<unknown>, design: Design<unknown>, step: Step<unknown>): void {
  const fault = faultIn(system, design, step);
  if (fault) throw badOption(fault);
  const missing = stepsUnder(system, design, step).find(({ result }) => !result);
  if (missing)
    throw badOption(`This ${stepName(step)} stands on the ${stepName(missing)} before it. Design that first.`);
}
