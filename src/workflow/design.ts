// Designs the steps of a project's design, and keeps their results in the project.
import { standingOf, type Standing } from '../design/steps/basis.ts';
import { completeStep, designStep } from '../design/steps/index.ts';
import { isEqSet, stepName } from '../design/steps/schema.ts';
import { unsafe } from '../errors.ts';
import { requireSoundLevels, warningsOf } from '../formats/read/as-used.ts';
import { encodeText } from '../formats/text.ts';
import { notice, type Notice } from '../notice.ts';
import { loudspeakerOf } from '../project/loudspeakers.ts';
import type { Project, ProjectDesign, ProjectStep } from '../project/schema.ts';
import { designOf, systemOf } from '../project/system.ts';
import { listOf } from '../wording.ts';
import { requireDistinctTakes } from './distinct.ts';
import { REPORT_NAME, storeTaps, type OpenProject } from './files.ts';
import { findDesign, loadAsItStands, loadFor, type LoadedDesign } from './load.ts';
import { keptReport } from './step-report.ts';

export type OnStepProgress = (step: ProjectStep, fraction: number) => void;

export function standingIn(project: Project, stored: ProjectDesign, step: ProjectStep): Standing {
  return standingOf(systemOf(project), designOf(project, stored), step);
}

/** "EQ for Left and Right" */
export function stepTitle(project: Project, step: ProjectStep): string {
  return `${stepName(step)} for ${listOf(step.scope.map((id) => loudspeakerOf(project, id).name))}`;
}

/** The step with its new result, whose taps and report are stored as files. */
export async function designStoredStep(
  open: OpenProject,
  stored: ProjectDesign,
  stepId: string,
  { keepsBands, onProgress }: { readonly keepsBands?: boolean; readonly onProgress?: OnStepProgress } = {},
): Promise<ProjectStep> {
  const given = stored.steps.find(({ id }) => id === stepId)!;
  const { system, design } = await loadFor(open, stored, stepId);
  const measurements = system.takes.map(({ measurement }) => measurement);
  requireSoundLevels(measurements);
  const singles = system.takes.filter(({ id, ways }) => ways.length === 1 && id !== given.together);
  requireDistinctTakes(system, singles);
  const { step, report } = (keepsBands ? completeStep : designStep)(system, design, stepId, (fraction) =>
    onProgress?.(given, fraction),
  );
  const kept = keptReport(report);
  const { edits, notices } = (await storeTaps(open.files, step)).result!;
  const reading = [...new Set(warningsOf(measurements))];
  const json = kept && JSON.stringify({ ...kept, warnings: [...reading, ...kept.warnings] });
  return {
    ...given,
    ...step,
    result: {
      edits: [...edits],
      notices: [...reading.map((text) => notice('measurement-doubtful', {}, text)), ...notices],
      report: json && (await open.files.write(REPORT_NAME, encodeText(json))),
    },
  };
}

export interface DesignOptions {
  /** By its name or its id. Default: the active one. */
  readonly design?: string;
  /** Which steps. Default `stale`, which includes the missing. A locked step is designed only if it is missing. */
  readonly which?: 'missing' | 'stale' | 'all';
  readonly onProgress?: OnStepProgress;
}

export interface DesignedProject extends OpenProject {
  readonly stored: ProjectDesign;
  /** The ids of the steps that were designed. */
  readonly designed: string[];
}

/** The project with one design brought up to date, step by step. The one that was given is not changed. */
export async function designProject(open: OpenProject, options: DesignOptions = {}): Promise<DesignedProject> {
  const { which = 'stale', onProgress } = options;
  let stored = findDesign(open.project, options.design);
  const designed = new Set<string>();
  async function renew({ id }: ProjectStep, keepsBands: boolean): Promise<ProjectStep> {
    const step = await designStoredStep(open, stored, id, { keepsBands, onProgress });
    stored = { ...stored, steps: stored.steps.map((one) => (one.id === id ? step : one)) };
    return step;
  }
  for (let step of stored.steps) {
    // Of an EQ, format 1 has kept the bands alone. Those stay unless they are stale.
    if (!step.result && isEqSet(step)) step = await renew(step, true);
    const isDue = which === 'all' || (which === 'stale' && standingIn(open.project, stored, step).state !== 'current');
    if (step.result && (step.locked || !isDue)) continue;
    await renew(step, false);
    designed.add(step.id);
  }
  const designs = open.project.designs.map((one) => (one.id === stored.id ? stored : one));
  return { project: { ...open.project, designs }, files: open.files, stored, designed: [...designed] };
}

export interface LoadOptions extends Omit<DesignOptions, 'which'> {
  /** Take a step that is stale as it is, with a notice. One that is locked is always taken so. */
  readonly allowStale?: boolean;
}

/**
 * A design that is whole, to predict, export or verify. A step that has no result is designed first, with a notice.
 * @throws EvenroomError if a step is stale.
 */
export async function loadDesign(
  open: OpenProject,
  options: LoadOptions = {},
): Promise<LoadedDesign & { readonly notices: Notice[] }> {
  const whole = await designProject(open, { ...options, which: 'missing' });
  const { project, stored, designed } = whole;
  const notices = stored.steps.flatMap((step): Notice[] => {
    const [values, subject] = [{ step: step.id }, `In "${stored.name}", the ${stepTitle(project, step)}`];
    const cause = standingIn(project, stored, step).notice;
    const stale = cause && notice(cause.code, values, `${subject} is out of date. ${cause.text}`);
    if (stale && !options.allowStale && !step.locked)
      throw unsafe(`${stale.text} Design it again with "evenroom design", or take it as it is with --allow-stale.`);
    const fresh = notice('step-designed', values, `${subject} had no stored result, and was designed now.`);
    return [...(stale ? [stale] : []), ...(designed.includes(step.id) ? [fresh] : []), ...step.result!.notices];
  });
  const damage = (project.damage ?? []).map((text) => notice('project-damaged', {}, text));
  return { ...(await loadAsItStands(whole, stored)), notices: [...damage, ...notices] };
}
