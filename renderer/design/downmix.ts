import { mixLossRows } from '../../src/devices/profiles/wording.ts';
import { mixLossesOf } from '../../src/devices/routed/index.ts';
import { current } from './current.svelte.ts';

/** The figures for the level that the device's own mixing costs, beyond what the design loses. Mostly there are none. */
export function downmixFigures(): ReturnType<typeof mixLossRows> {
  return current.pipeline ? mixLossRows(mixLossesOf(current.pipeline, current.device)) : [];
}
