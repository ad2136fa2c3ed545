import { badOption } from '../../errors.ts';
import { jointMethod } from './parametric/joint.ts';
import type { EqMethod } from './parametric/problem.ts';
import { SEQUENTIAL_METHODS } from './sequential/methods.ts';

export const EQ_METHODS: readonly EqMethod[] = [jointMethod, ...SEQUENTIAL_METHODS];

export function eqMethod(id: string): EqMethod {
  const method = EQ_METHODS.find((candidate) => candidate.id === id);
  if (method) return method;
  const ids = EQ_METHODS.map((candidate) => candidate.id).join(', ');
  throw badOption(`There is no method "${id}". Choose from ${ids}.`);
}
