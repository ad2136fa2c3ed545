import { eqResult } from '../../../src/design/steps/eq.ts';
import { messageOf } from '../../../src/errors.ts';
import { mapTaps, tapsIn } from '../../../src/system/taps.ts';
import { pipelinesCompared, type Compared } from '../../../src/workflow/listen.ts';
import { current } from '../current.svelte.ts';
import { reasonOf, tapsAt, valueOf } from '../fetched.svelte.ts';
import { KINDS } from '../kinds.ts';

/** Up to a step, as the page has it now. A text is the reason why there is none. Undefined while taps are fetched. */
export function pipelinesSoFar(compared: Compared): ReturnType<typeof pipelinesCompared> | string | undefined {
  const { resolved, system, task, step, isEq, question } = current;
  if (!resolved) return undefined;
  if (question) return question.text;
  const steps = resolved.steps
    .slice(0, resolved.steps.findIndex(({ id }) => id === compared.step) + 1)
    // The EQ on screen is heard with the trims and the high-pass that its graph shows.
    .map((one) => (one.id === step!.id && isEq && task ? { ...one, result: eqResult(task, one) } : one));
  const missing = steps.find(({ result }) => !result);
  if (missing) return `The step “${KINDS[missing.kind].title}” has not been designed yet.`;
  const taps = tapsIn({ steps }).map(tapsAt);
  if (!taps.every(valueOf)) return reasonOf(...taps);
  const design = mapTaps({ ...resolved, steps }, (ref: string) => tapsAt(ref) as Float64Array);
  try {
    return pipelinesCompared(system, design, compared);
  } catch (error) {
    return messageOf(error);
  }
}
