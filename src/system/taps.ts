// Taps are samples in the library and references to files in a project. This is the way from one to the other.

/** The one rate that taps may have beside the pipeline's. `bass-taps.ts` tells what they then stand for. */
export const BASS_RATE_HZ = 2000;
/** Each such tap spreads this far to either side, and what falls before time zero is cut. So taps have to start softly. */
export const BASS_LEAD_MS = 3;

/** `Holder` with other taps in all its blocks. */
export type WithTaps<Holder, Taps> = Holder extends { readonly kind: 'taps' }
  ? { [Key in keyof Holder]: Key extends 'taps' ? Taps : Holder[Key] }
  : Holder extends Float64Array
    ? Holder
    : Holder extends object
      ? { [Key in keyof Holder]: WithTaps<Holder[Key], Taps> }
      : Holder;

/** The kind of taps that a pipeline, a design or a step holds. */
export type TapsOf<Holder> = Holder extends { readonly kind: 'taps'; readonly taps: infer Taps }
  ? Taps
  : Holder extends readonly (infer Item)[]
    ? TapsOf<Item>
    : Holder extends object
      ? TapsOf<Holder[keyof Holder & (typeof HOLDERS)[number]]>
      : never;

/** The keys on the way from a design or a pipeline down to its blocks. */
const HOLDERS = ['steps', 'result', 'edits', 'inputs', 'bass', 'outputs', 'routes', 'blocks'] as const;

/** A copy of a pipeline, a design or a step, with all its taps changed. */
export function mapTaps<Holder, Taps>(
  holder: Holder,
  change: (taps: TapsOf<Holder>, isBass: boolean) => Taps,
): WithTaps<Holder, Taps> {
  function mapped(value: unknown): unknown {
    if (Array.isArray(value)) return value.map(mapped);
    if (typeof value !== 'object' || value === null) return value;
    const block = value as { kind?: string; taps: TapsOf<Holder>; sampleRateHz?: number };
    if (block.kind === 'taps') return { ...block, taps: change(block.taps, block.sampleRateHz !== undefined) };
    const held = Object.entries(value).filter(([key]) => HOLDERS.some((holds) => holds === key));
    return { ...value, ...Object.fromEntries(held.map(([key, part]) => [key, mapped(part)])) };
  }
  return mapped(holder) as WithTaps<Holder, Taps>;
}

/** Each once. */
export function tapsIn<Holder>(holder: Holder): TapsOf<Holder>[] {
  const found = new Set<TapsOf<Holder>>();
  mapTaps(holder, (taps) => found.add(taps));
  return [...found];
}
