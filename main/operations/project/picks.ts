// A step and a seat, as a person names them or by the ids that the page has.
import type { Design } from '../../../src/design/steps/schema.ts';
import { badOption } from '../../../src/errors.ts';
import type { SeatId, System } from '../../../src/system/system.ts';
import { listOf } from '../../../src/wording.ts';

/** By its id, its number from 1, or its kind, of which the last counts. Default: the last. */
export function pickStep({ steps }: Design, wanted?: string): string {
  const found =
    wanted === undefined
      ? steps.at(-1)
      : (steps.find(({ id }) => id === wanted) ??
        steps.findLast(({ kind }, k) => kind === wanted || String(k + 1) === wanted));
  if (found) return found.id;
  const choices = steps.map(({ kind }, k) => `${k + 1} (${kind})`);
  throw badOption(`The design has no step "${wanted}". Give ${listOf(choices, 'or')}.`);
}

export function pickSeat({ seats }: System<unknown>, wanted?: string): SeatId | undefined {
  if (wanted === undefined) return undefined;
  const found = seats.find(({ id, name }) => id === wanted || name.toLowerCase() === wanted.toLowerCase());
  if (found) return found.id;
  const choices = seats.map(({ name }) => `"${name}"`);
  const remedy = seats.length > 0 ? `Give ${listOf(choices, 'or')}` : 'It names none, so leave --seat out';
  throw badOption(`The project has no seat "${wanted}". ${remedy}.`);
}
