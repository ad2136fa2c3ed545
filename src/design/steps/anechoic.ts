// Which CTA-2034 sets an EQ or a FIR step stands on.
import type { Spin } from '../../analyze/spin/curves.ts';
import type { System } from '../../system/system.ts';
import type { EqSettings } from '../options.ts';
import type { Design, Step } from './schema.ts';
import { speakerOf, takesFor } from './wiring.ts';

/** The sets that are the step's only measurements, or else the one that was chosen for its loudspeakers. */
export function anechoicOf(
  system: System<unknown>,
  design: Design<unknown>,
  step: Step<unknown>,
): EqSettings['anechoic'] {
  const { spins = [] } = system;
  if (spins.length === 0 || (step.kind !== 'eq' && step.kind !== 'fir')) return undefined;
  const spinOf = (id: string | undefined): Spin | undefined => spins.find((one) => one.id === id)?.spin;
  const own = takesFor(system, design, step).map(({ id, ways }) => ({ way: ways[0], spin: spinOf(id) }));
  const alone = step.scope.flatMap((way) => own.find((take) => take.way === way)?.spin ?? []);
  if (own.length === alone.length && alone.length === step.scope.length) return { spins: alone, isAlone: true };
  const chosen = spinOf(step.spinId);
  return chosen && canTakeSpin(system, step) ? { spins: step.scope.map(() => chosen) } : undefined;
}

/** A set is of a whole loudspeaker with its own crossover, which neither a subwoofer nor an active driver is. */
export const canTakeSpin = (system: System<unknown>, { scope }: Step<unknown>): boolean =>
  scope.every((way) => speakerOf(system, way)?.role === 'main');
