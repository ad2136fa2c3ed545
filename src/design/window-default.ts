import { isForHeadphones } from './headphones.ts';
import type { TargetSettings } from './target.ts';
import { USUAL_CYCLES, type WindowCycles } from './window.ts';

/** A step, or a designer with its settings. */
interface Windowed {
  readonly kind: string;
  readonly settings: {
    readonly windowCycles?: WindowCycles;
    readonly guards: boolean;
    readonly target?: TargetSettings;
  };
}

/**
 * Taps follow finer detail than bands do, so they have a window unasked. Without guards a fit is a plain one, and a
 * headphone has no late reflections to leave out.
 */
export function windowCyclesOf({ kind, settings: { windowCycles, guards, target = {} } }: Windowed): WindowCycles {
  return windowCycles ?? (kind === 'fir' && guards && !isForHeadphones(target) ? USUAL_CYCLES : 'off');
}
