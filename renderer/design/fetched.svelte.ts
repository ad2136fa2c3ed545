// What a design needs of the host besides its steps' results. Each is asked for once, and is undefined until it has come.
import { untrack } from 'svelte';
import { SvelteMap } from 'svelte/reactivity';
import type { StepKind } from '../../src/design/steps/schema.ts';
import { messageOf } from '../../src/errors.ts';
import { splitTapsRef } from '../../src/project/fields.ts';
import type { Project, ProjectStep } from '../../src/project/schema.ts';
import { tapsFromBytes } from '../../src/workflow/files.ts';
import { partFor } from '../../src/workflow/part.ts';
import type { DesignPrediction } from '../../src/workflow/predict.ts';
import type { StepReports } from '../../src/workflow/step-report.ts';
import { api, call } from '../state/api.ts';
import { loadedFrom, type Loaded } from '../state/curves.svelte.ts';
import { patiently } from '../state/notices.svelte.ts';
import { project } from '../state/project.svelte.ts';

/** A text is the reason why it cannot be had. */
const answers = new SvelteMap<string, object | string>();
let asked: Record<string, true> = {};

project.onOpen(() => {
  asked = {};
  answers.clear();
});

/** The key stands for the content, so an answer never goes stale. */
function once<Value extends object>(
  key: string,
  fetch: (document: Project) => Promise<Value>,
): Value | string | undefined {
  if (!asked[key]) {
    asked[key] = true;
    void untrack(async () => {
      const { closed, document } = project;
      const answer = await patiently(() => fetch(document)).catch(messageOf);
      if (!closed.aborted) answers.set(key, answer);
    });
  }
  return answers.get(key) as Value | string | undefined;
}

/** By file and by reference, since many taps may share a file. */
const unpacked = new WeakMap<Uint8Array, Record<string, Float64Array>>();

export function tapsAt(ref: string): Float64Array | string | undefined {
  const { file } = splitTapsRef(ref);
  const bytes = once(file, async () => new Uint8Array(await (await api.download(project.id!, file)).arrayBuffer()));
  if (typeof bytes !== 'object') return bytes;
  if (!unpacked.has(bytes)) unpacked.set(bytes, {});
  const known = unpacked.get(bytes)!;
  try {
    return (known[ref] ??= tapsFromBytes(bytes, ref));
  } catch (error) {
    return messageOf(error);
  }
}

export function reportOf<Kind extends Exclude<StepKind, 'eq'>>(
  step: ProjectStep | undefined,
  kind: Kind,
): StepReports[Kind] | string | undefined {
  const ref = step?.kind === kind ? step.result?.report : undefined;
  if (ref === undefined) return undefined;
  return once(ref, async () => JSON.parse(await (await api.download(project.id!, ref)).text()) as StepReports[Kind]);
}

const predict = (document: Project, design: string, before?: string): ReturnType<typeof call<'predict'>> =>
  call('predict', { project: partFor(document, design), design, before }, { projectId: project.id });

/** What a step is designed on, by way and position, after the steps before it. */
export function positionsBefore(
  key: string,
  designId: string,
  stepId: string,
): (Loaded & { weight?: number })[][] | string | undefined {
  return once(key, async (document) => {
    const { positions } = await predict(document, designId, stepId);
    return positions!.map((own) => own.map((one) => ({ ...loadedFrom(one), weight: one.weight })));
  });
}

export function predictionOf(key: string, designId: string): DesignPrediction | string | undefined {
  return once(key, async (document) => (await predict(document, designId)).prediction!);
}

export const valueOf = <Value extends object>(answer: Value | string | undefined): Value | undefined =>
  typeof answer === 'object' ? answer : undefined;

export const reasonOf = (...answers: readonly unknown[]): string | undefined =>
  answers.find((answer) => typeof answer === 'string');
