import type { Dynamics } from './equations.ts';

/** Moves the states on in place, given the input at the start, the middle and the end of the step. */
export type Step = (states: Float64Array, start: number, middle: number, end: number) => void;

/** The classical Runge-Kutta step. */
export function stepperOf({ stateCount, rates }: Pick<Dynamics, 'stateCount' | 'rates'>, seconds: number): Step {
  const vector = (): Float64Array => new Float64Array(stateCount);
  const [a, b, c, d, probe] = [vector(), vector(), vector(), vector(), vector()];
  return (states, start, middle, end) => {
    rates(states, start, a);
    for (let i = 0; i < stateCount; i++) probe[i] = states[i]! + (seconds / 2) * a[i]!;
    rates(probe, middle, b);
    for (let i = 0; i < stateCount; i++) probe[i] = states[i]! + (seconds / 2) * b[i]!;
    rates(probe, middle, c);
    for (let i = 0; i < stateCount; i++) probe[i] = states[i]! + seconds * c[i]!;
    rates(probe, end, d);
    for (let i = 0; i < stateCount; i++) states[i]! += (seconds / 6) * (a[i]! + 2 * (b[i]! + c[i]!) + d[i]!);
  };
}
