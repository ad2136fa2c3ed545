// The switch for bass support, and what the user has set of it. Each change designs it again.
import { castDraft } from 'immer';
import { supportSettingsOf } from '../../../src/design/steps/settings.ts';
import {
  supportSettingsSchema,
  type SupportSettings,
  type SupportSettingsInput,
  type SupportWay,
} from '../../../src/design/support/options.ts';
import type { ProjectStep } from '../../../src/project/schema.ts';
import { switchSupport } from '../../../src/workflow/new-design.ts';
import { current } from '../current.svelte.ts';
import { changeSettings, editDesign } from '../editing.ts';
import { designJob, isRunning, redesign, updateDesign } from '../running.svelte.ts';

export const supportStep = (): ProjectStep | undefined => current.steps.find(({ kind }) => kind === 'support');

export const settingsNow = (): SupportSettings => supportSettingsOf(current.step!);

export function setSupport(isOn: boolean): void {
  const [gesture, last] = [{}, supportStep()];
  if (last && isRunning(last)) designJob.stop();
  const steps = switchSupport(current.system, current.design!, isOn);
  editDesign((design) => (design.steps = castDraft(steps)), gesture);
  if (!isOn) return;
  current.show(steps.at(-1)!.id);
  (current.awaited || designJob.progress ? updateDesign : redesign)(gesture);
}

/** `undefined` brings a default back. */
export function changeSupport(changes: SupportSettingsInput): void {
  const support = supportSettingsSchema.parse({ ...settingsNow(), ...changes });
  changeSettings((_, step) => (step.support = castDraft(support)));
}

/** `undefined` hands a setting back to the measurements. */
export function changeSupporter(way: string, changes: SupportWay): void {
  const { speakers } = settingsNow();
  changeSupport({ speakers: { ...speakers, [way]: { ...speakers?.[way], ...changes } } });
}
