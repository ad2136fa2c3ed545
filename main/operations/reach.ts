import type { ChannelName } from '../../src/filters/preset.ts';

/** Where a design from one loudspeaker's measurements will play. */
export function describeReach(channel: ChannelName | undefined): string {
  return channel === undefined
    ? 'It is for every channel. To keep it to one loudspeaker, name that with --channel, such as R, C, LFE or 5.'
    : `It is for channel ${channel} alone.`;
}
