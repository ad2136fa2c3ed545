// Changes to which designs there are, and to their lists of steps.
import { castDraft, type Draft } from 'immer';
import { MOST_STEPS, type StepKind } from '../../src/design/steps/schema.ts';
import { overlaps } from '../../src/design/steps/wiring.ts';
import { MOST_DESIGNS } from '../../src/project/design.ts';
import type { ProjectDesign, ProjectStep } from '../../src/project/schema.ts';
import { areaFrom } from '../../src/project/system.ts';
import type { ListeningArea } from '../../src/system/system.ts';
import { newStep, nextDesignName, scopesFor, switchSupport, systemSteps } from '../../src/workflow/new-design.ts';
import { togetherFor } from '../../src/workflow/sum.ts';
import { notices } from '../state/notices.svelte.ts';
import { opening } from '../state/opening.svelte.ts';
import { newId, project } from '../state/project.svelte.ts';
import { current } from './current.svelte.ts';
import { fitToDevice } from './devices.ts';
import { changeSettings, editDesign } from './editing.ts';
import { isCorrection, KINDS } from './kinds.ts';
import { listedTargets, targetFrom } from './listed-targets.ts';
import { redesign, updateDesign } from './running.svelte.ts';

const ORDER = Object.keys(KINDS) as StepKind[];
const CHAIN: readonly StepKind[] = ['subs', 'crossover', 'eq'];

const areaNow = (): ListeningArea => current.design?.area ?? areaFrom(project.document);
const scopesOf = (kind: StepKind): string[][] => scopesFor(current.system, kind, areaNow());

/** More than a pair with subwoofers has been measured: a centre, surrounds, or an active loudspeaker. */
function isBeyondStereo(): boolean {
  const [scope = []] = scopesOf('system');
  const mains = current.loudspeakers.filter(({ id, role }) => scope.includes(id) && role !== 'subwoofer');
  return mains.length > 2 || mains.some(({ role }) => role === 'driver');
}

/** Of a button that leads to the first design. */
export const designLabel = (): string => (isBeyondStereo() ? 'Calibrate the system' : 'Design the EQ');

/** What an EQ or a FIR can be for: left and right together, or any one loudspeaker. */
export function subjects(): (readonly string[])[] {
  const each = current.loudspeakers.filter(({ included }) => included.length > 0).map(({ id }) => [id]);
  return [...scopesOf('eq').filter(({ length }) => length > 1), ...each];
}

export function addDesign(design: Omit<ProjectDesign, 'id' | 'name'>, gesture?: unknown): boolean {
  if (project.document.designs.length >= MOST_DESIGNS) {
    notices.show({ tone: 'warning', text: `A project holds ${MOST_DESIGNS} designs. Remove one first.` });
    return false;
  }
  project.edit((draft) => {
    draft.activeDesign = newId();
    draft.designs.push(castDraft({ ...design, id: draft.activeDesign, name: nextDesignName(draft.designs) }));
  }, gesture);
  return true;
}

/** For the ticked measurements, and the device of the design on screen. It is not designed yet. */
export function addDesignOf(steps: ProjectStep[], gesture: unknown): boolean {
  const { deviceId, sampleRateHz = 48_000 } = current.design ?? {};
  if (!addDesign({ deviceId, sampleRateHz, area: areaFrom(project.document), steps }, gesture)) return false;
  editDesign(fitToDevice, gesture);
  return true;
}

/** Several subwoofers are designed together. */
export function newDesign(scope: readonly string[], fields: Partial<ProjectStep> = {}): void {
  const gesture = {};
  const subs = current.loudspeakers.filter(({ id, role }) => role === 'subwoofer' && scope.includes(id));
  if (addDesignOf([{ ...newStep(subs.length > 1 ? 'subs' : 'eq', scope), ...fields }], gesture)) redesign(gesture);
}

/** A new design for every loudspeaker. `fields` are for its last step, which holds the target. */
function calibrate(fields: Partial<ProjectStep>): void {
  const gesture = {};
  const steps = systemSteps(current.system, areaFrom(project.document)).map((step) =>
    step.kind === 'system' ? { ...step, ...fields } : { ...step, together: sumFor(step.kind, step.scope) },
  );
  if (steps.length === 0 || !addDesignOf(steps, gesture)) return;
  current.show(steps.at(-1)!.id);
  updateDesign(gesture);
}

/** For what the list suggests: a whole system, an EQ, or subwoofers together, towards the target opened last. */
export async function startDesign(): Promise<void> {
  const { closed } = project;
  // The target, or the other loudspeaker of a pair, may be among them.
  await opening.finished();
  const listed = listedTargets().at(-1);
  const target = listed && (await targetFrom(listed));
  const [[subs], [own = subjects()[0]]] = [scopesOf('subs'), scopesOf('eq')];
  if (!own || current.design || closed.aborted) return;
  const settings = { ...newStep('eq', own).settings, ...(target && { target }) };
  const fields = { settings, targetName: listed?.name, targetChosenAt: listed?.createdAt };
  if (isBeyondStereo()) calibrate(fields);
  else newDesign(subs?.includes(own[0]!) ? subs : own, fields);
}

/** Goes on with a copy, and keeps the original beside it for comparison. */
export function duplicateDesign(): void {
  current.comparedId = current.design!.id;
  addDesign(current.design!);
}

export function removeDesign(): void {
  project.edit((draft) => {
    draft.designs = draft.designs.filter(({ id }) => id !== draft.activeDesign);
    draft.activeDesign = draft.designs.at(-1)?.id;
  });
}

/** Of the scopes that a kind calls for, those that no step of the design serves in that way yet. */
function openScopes(kind: StepKind): string[][] {
  const alike = current.steps.filter((step) => step.kind === kind || (isCorrection(step) && isCorrection({ kind })));
  return scopesOf(kind).filter((scope) => !alike.some((step) => step.scope.some((way) => scope.includes(way))));
}

const sumFor = (kind: StepKind, scope: readonly string[]): string | undefined =>
  togetherFor({ ...project.document, measurements: current.measurements }, kind, scope);

/** Bass support is for whatever the other steps are for. */
function keepSupport(design: Draft<ProjectDesign>): void {
  const support = design.steps.find(({ kind }) => kind === 'support');
  if (support) support.scope = switchSupport(current.system, design, true).at(-1)!.scope;
}

/** A further EQ or FIR for the same loudspeakers has the aim of the last. With another it would undo that one. */
function aimOfLast(step: ProjectStep): Partial<ProjectStep> {
  const isAlike = (one: ProjectStep): boolean => isCorrection(one) && one.scope.join() === step.scope.join();
  const last = isCorrection(step) && current.steps.findLast(isAlike);
  if (!last) return {};
  const { target, transitionHz } = last.settings;
  const settings = { ...step.settings, target: { ...target, levelDb: undefined }, transitionHz };
  return { settings, spinId: last.spinId, targetName: last.targetName, targetChosenAt: last.targetChosenAt };
}

/** After the steps that are best designed before it. One subwoofer is equalized before it is joined with others. */
function insert(kind: StepKind, scope: readonly string[], gesture: unknown): ProjectStep {
  const fresh = newStep(kind, scope);
  const step = { ...fresh, ...aimOfLast(fresh), together: sumFor(kind, scope) };
  const joined = [...current.steps, step].flatMap((one) => (one.kind === 'subs' ? one.scope : []));
  const rankOf = (one: ProjectStep): number =>
    isCorrection(one) && overlaps(one.scope, joined) ? -1 : ORDER.indexOf(one.kind);
  const index = current.steps.findLastIndex((one) => rankOf(one) <= rankOf(step)) + 1;
  editDesign((design) => {
    design.steps.splice(index, 0, castDraft(step));
    keepSupport(design);
    fitToDevice(design);
  }, gesture);
  return step;
}

function defaultScope(kind: StepKind): readonly string[] {
  return openScopes(kind)[0] ?? scopesOf(kind)[0] ?? (isCorrection({ kind }) ? subjects()[0] : undefined) ?? [];
}

export function addStep(kind: StepKind, scope: readonly string[] = defaultScope(kind)): void {
  if (current.steps.length >= MOST_STEPS) {
    return void notices.show({ tone: 'warning', text: `A design holds ${MOST_STEPS} steps. Remove one first.` });
  }
  const gesture = {};
  current.show(insert(kind, scope, gesture).id);
  redesign(gesture);
}

/** No design is for the whole system yet, or this one has yet to join subwoofers and mains that can be added. */
export function chainOffered(): boolean {
  if (project.document.designs.some(({ steps }) => steps.some(({ kind }) => kind === 'system'))) return false;
  if (isBeyondStereo()) return true;
  const speakers = (scope: readonly string[]): typeof current.loudspeakers =>
    current.loudspeakers.filter(({ id }) => scope.includes(id));
  return openScopes('crossover')
    .map(speakers)
    .some(
      (parts) =>
        parts.some(({ role }) => role === 'subwoofer') &&
        parts.every(({ included }) => included.every(({ timeBase, offsetMs }) => timeBase || offsetMs !== undefined)),
    );
}

/**
 * Starts a design for the whole system, with this one's target. A pair with several subwoofers does a little better with
 * subwoofers, crossover and EQ in turn (docs/design.md has the figures), so there it adds what the design lacks of those.
 */
export function addChain(): void {
  if (isBeyondStereo() || scopesOf('subs').length === 0) {
    const { settings, targetName, targetChosenAt } = current.steps.findLast(isCorrection) ?? newStep('system', []);
    const target = { ...settings.target, levelDb: undefined };
    return calibrate({ settings: { ...newStep('system', []).settings, target }, targetName, targetChosenAt });
  }
  const gesture = {};
  for (const kind of CHAIN) for (const scope of openScopes(kind)) insert(kind, scope, gesture);
  current.wantsResult = true;
  updateDesign(gesture);
}

export function removeStep(index: number): void {
  editDesign((design) => {
    design.steps.splice(index, 1);
    keepSupport(design);
  });
}

export function moveStep(from: number, to: number): void {
  current.stepId = current.steps[from]!.id;
  editDesign(({ steps }) => steps.splice(to, 0, ...steps.splice(from, 1)));
}

export function lockStep(index: number, isLocked: boolean): void {
  editDesign(({ steps }) => (steps[index]!.locked = isLocked || undefined));
}

/** Bands beside a FIR are for devices with about this many taps. */
const FEW_TAPS = 1024;

/** The step keeps its settings and its bands, so that going back loses nothing. */
export function changeKind(kind: StepKind, withBands: boolean): void {
  const { step } = current;
  const keepsScope = isCorrection(step!) && isCorrection({ kind });
  const earlier = isCorrection({ kind }) && subjects().find((ways) => ways.every((way) => step!.channels?.[way]));
  const scope = keepsScope ? step!.scope : earlier || defaultScope(kind);
  changeSettings((_, draft, design) => {
    Object.assign(draft, { kind, scope, result: undefined, basis: undefined, together: sumFor(kind, scope) });
    if (kind === 'fir') {
      const { taps } = draft.fir ?? {};
      draft.fir = {
        ...draft.fir,
        withBands,
        taps: withBands ? (taps ?? FEW_TAPS) : taps === FEW_TAPS ? undefined : taps,
      };
    }
    keepSupport(design);
    fitToDevice(design);
  });
}

/** Each loudspeaker keeps its bands, also while the step is for another. */
export function changeScope(scope: readonly string[]): void {
  changeSettings((settings, step, design) => {
    Object.assign(step, { scope, result: undefined });
    keepSupport(design);
    // These were set for another loudspeaker's response.
    if (isCorrection(step)) settings.rangeHz = settings.target.levelDb = undefined;
  });
}
