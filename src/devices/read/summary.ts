import type { PresetChannel } from '../../filters/preset.ts';
import { formatDb } from '../../wording.ts';

/** What a channel has beside its filters: "gain -3 dB, delay 2 ms, inverted". */
export function channelSummary({ gainDb, delayMs, inverted }: PresetChannel): string {
  const delay = delayMs && `delay ${Number(delayMs.toFixed(3))} ms`;
  return [`gain ${formatDb(gainDb)}`, delay, inverted && 'inverted'].filter(Boolean).join(', ');
}
