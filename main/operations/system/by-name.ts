// Flags that set a value for some loudspeakers, as in --gain L,R=-2.
import * as z from 'zod';

export const byName = <Value extends z.ZodType>(
  value: Value,
): z.ZodOptional<z.ZodArray<z.ZodTuple<[z.ZodString, Value]>>> => z.array(z.tuple([z.string(), value])).optional();

/** From the flags' entries by field to the fields by loudspeaker. "L,R=80" holds for both, and bands add up. */
export function valuesByName<Values extends object>(given: {
  readonly [Key in keyof Values]?: readonly (readonly [string, Values[Key]?, ...unknown[]])[];
}): Record<string, Values> {
  const all = new Map<string, Record<string, unknown>>();
  for (const [key, entries = []] of Object.entries<readonly (readonly [string, ...unknown[]])[] | undefined>(given)) {
    for (const [names, value] of entries) {
      for (const name of names.split(',')) {
        const own = all.get(name);
        all.set(name, { ...own, [key]: key === 'bands' ? [own?.bands ?? [], value].flat() : value });
      }
    }
  }
  return Object.fromEntries(all) as Record<string, Values>;
}
