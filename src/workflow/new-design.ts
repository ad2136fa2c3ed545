// What a new step and a new design start with, in the app and on the command line.
import { resultOrRefusal } from '../analyze/requirements.ts';
import { eqSettingsSchema } from '../design/options.ts';
import { faultIn } from '../design/steps/order.ts';
import { requireRoom } from '../design/steps/routing.ts';
import type { Design, StepKind } from '../design/steps/schema.ts';
import { distinct, speakerOf } from '../design/steps/wiring.ts';
import { badOption, EvenroomError } from '../errors.ts';
import { inStreamOrder } from '../filters/channels.ts';
import { groupsOf } from '../numeric/groups.ts';
import { MOST_DESIGNS } from '../project/design.ts';
import type { Project, ProjectDesign, ProjectStep } from '../project/schema.ts';
import { areaFrom, systemOf } from '../project/system.ts';
import { weightIn, type ListeningArea, type Speaker, type System, type WayId } from '../system/system.ts';
import { togetherFor } from './sum.ts';

const waysOf = (speakers: readonly Speaker[]): WayId[] => speakers.flatMap(({ ways }) => ways.map(({ id }) => id));

/** The scope of each step that a kind calls for. Empty where the system has no use for it. */
export function scopesFor(system: System<unknown>, kind: StepKind, area?: ListeningArea): WayId[][] {
  const counted = system.takes.filter((take) => take.ways.length === 1 && weightIn(area, take) > 0);
  const measured = system.speakers.filter(({ ways }) =>
    ways.every(({ id }) => counted.some((one) => one.ways[0] === id)),
  );
  const subs = measured.filter(({ role }) => role === 'subwoofer');
  const others = measured.filter(({ role }) => role !== 'subwoofer');
  // Beside loudspeakers with a place in the system, other curves may be mere comparisons.
  const placed = others.filter(({ input }, k) => input && others.findIndex((one) => one.input === input) === k);
  const mains = placed.length > 0 ? placed : others.slice(0, 1);
  const passive = mains.filter(({ role }) => role === 'main');

  if (kind === 'system' || kind === 'support') {
    // A driver without the rest of its loudspeaker has no crossover to keep it safe.
    const whole = mains.filter(({ role, ways }) => role === 'main' || ways.length > 1);
    return (kind === 'system' ? whole.length > 0 : whole.length + subs.length > 1)
      ? [
          waysOf(
            inStreamOrder([...whole, ...subs], ({ role, input }) => (role === 'subwoofer' ? 'LFE' : (input ?? ''))),
          ),
        ]
      : [];
  }
  if (kind === 'subs') return subs.length > 1 ? [waysOf(subs)] : [];
  if (kind === 'align') return passive.length > 1 ? [waysOf(passive)] : [];
  if (kind === 'crossover') {
    const active = measured.filter(({ ways }) => ways.length > 1).map((speaker) => waysOf([speaker]));
    return [...active, ...(subs.length > 0 && passive.length > 0 ? [waysOf([...subs, ...passive])] : [])];
  }
  const pair = ['L', 'R'].flatMap((side) => mains.filter(({ input }) => input === side));
  const alone = (mains.length > 0 ? mains : subs).filter((speaker) => pair.length < 2 || !pair.includes(speaker));
  return [...(pair.length > 1 ? [pair] : []), ...alone.map((speaker) => [speaker])].map((speakers) =>
    speakers.map(({ ways }) => ways[0]!.id),
  );
}

const NEEDS: Readonly<Record<StepKind, string>> = {
  subs: 'two subwoofers',
  crossover: 'a subwoofer and a main loudspeaker, or the drivers of an active loudspeaker',
  align: 'two main loudspeakers, each with a position such as left or right',
  eq: 'a loudspeaker',
  fir: 'a loudspeaker',
  system: 'a main loudspeaker',
  support: 'two loudspeakers',
};

/** Short, and unique enough within a project. */
const freshId = (): string => Math.random().toString(36).slice(2);

export function newStep(kind: StepKind, scope: readonly WayId[]): ProjectStep {
  const { device, sampleRateHz, headroom, ...settings } = eqSettingsSchema.parse({});
  return { id: freshId(), kind, scope: [...scope], settings };
}

/**
 * The steps that calibrate a whole system, yet to be designed: a crossover for each active loudspeaker, and then one
 * step for all, with bass support after it if that is asked for. Empty where no main loudspeaker has been measured.
 */
export function systemSteps(
  system: System<unknown>,
  area?: ListeningArea,
  { support = false }: { readonly support?: boolean } = {},
): ProjectStep[] {
  const [scope] = scopesFor(system, 'system', area);
  if (!scope) return [];
  const actives = groupsOf(scope, (way) => speakerOf(system, way)!.ways[0]!.id).filter(({ length }) => length > 1);
  const steps = [...actives.map((drivers) => newStep('crossover', drivers)), newStep('system', scope)];
  return switchSupport(system, { steps, area }, support);
}

/**
 * The steps of any design with bass support as the last, or without it. Support is for every loudspeaker of a system
 * calibration, and after other steps for all that were measured. A support step that is there keeps its settings.
 */
export function switchSupport(
  system: System<unknown>,
  { steps, area }: { readonly steps: readonly ProjectStep[]; readonly area?: ListeningArea },
  isOn: boolean,
): ProjectStep[] {
  const others = steps.filter(({ kind }) => kind !== 'support');
  if (!isOn) return others;
  const own = others.flatMap(({ scope }) => scope);
  const [measured = []] = others.some(({ kind }) => kind === 'system') ? [] : scopesFor(system, 'support', area);
  // Drivers that no crossover joins could not be exported.
  const isSafe = (way: WayId): boolean => speakerOf(system, way)!.ways.length === 1 || own.includes(way);
  const scope = distinct([...own, ...measured.filter(isSafe)]);
  return [...others, { ...(steps.find(({ kind }) => kind === 'support') ?? newStep('support', [])), scope }];
}

/** Why support could not be designed, as far as can be told without the samples, and what to do about it. */
export function supportHindrance(system: System<unknown>, given: Design<string>): string | undefined {
  const steps = switchSupport(system, { ...given, steps: given.steps as ProjectStep[] }, true);
  const [design, step] = [{ ...given, steps }, steps.at(-1)!];
  const refusal = resultOrRefusal(() => requireRoom(system, design, step));
  return faultIn(system, design, step) ?? (refusal instanceof EvenroomError ? refusal.message : undefined);
}

export function nextDesignName(designs: readonly { readonly name: string }[]): string {
  let number = designs.length + 1;
  while (designs.some(({ name }) => name === `Design ${number}`)) number++;
  return `Design ${number}`;
}

/**
 * A design for the ticked measurements, with steps of these kinds that are yet to be designed.
 * @throws EvenroomError if the project lacks the loudspeakers for one of them.
 */
export function newDesign(project: Project, kinds: readonly StepKind[]): ProjectDesign {
  const { designs } = project;
  if (designs.length >= MOST_DESIGNS) throw badOption(`A project holds ${MOST_DESIGNS} designs. Remove one first.`);
  const [system, area] = [systemOf(project), areaFrom(project)];
  const steps = kinds.flatMap((kind) => {
    const fresh =
      kind === 'system' && !kinds.includes('crossover')
        ? systemSteps(system, area)
        : scopesFor(system, kind, area).map((scope) => newStep(kind, scope));
    if (fresh.length > 0)
      return fresh.map((step) => ({ ...step, together: togetherFor(project, step.kind, step.scope) }));
    throw badOption(`The step "${kind}" needs ticked measurements of ${NEEDS[kind]}. Add them, or leave the step out.`);
  });
  return {
    ...{ id: freshId(), name: nextDesignName(designs), sampleRateHz: 48_000, area },
    steps: switchSupport(system, { steps, area }, kinds.includes('support')),
  };
}
