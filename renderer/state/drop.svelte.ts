import { onDestroy } from 'svelte';

export interface DropTaker {
  /** To follow "Drop to open". */
  readonly what: string;
  readonly takesSeveral?: boolean;
  open(file: File, ...others: File[]): Promise<void>;
}

/** A page that works on a file of its own takes a dropped one, which would otherwise open as a measurement. */
export const drop: { taker?: DropTaker } = $state({});

/** For as long as the calling component is shown. */
export function takeDrops(taker: DropTaker): void {
  drop.taker = taker;
  onDestroy(() => delete drop.taker);
}
