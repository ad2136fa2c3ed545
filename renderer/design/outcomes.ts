import { basisOf } from '../../src/design/steps/basis.ts';
import { formatDb } from '../../src/wording.ts';
import type { DesignPrediction } from '../../src/workflow/predict.ts';
import { current } from './current.svelte.ts';
import { predictionOf } from './fetched.svelte.ts';

/** Of the design on screen, as it stands. */
export function currentPrediction(): DesignPrediction | string | undefined {
  const { design, system, resolved, steps } = current;
  return predictionOf(JSON.stringify([resolved, steps.map((step) => basisOf(system, resolved!, step))]), design!.id);
}

/** The figure that stands beside a preamp, where it is known. */
export function lostFigure(lostDb: number | null | undefined): [name: string, value: string, meaning: string][] {
  const meaning = 'How much further the volume has to be turned up, for the cuts and the preamp together';
  return typeof lostDb === 'number' ? [['Level lost', formatDb(lostDb), meaning]] : [];
}
