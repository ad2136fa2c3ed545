// Where a design from one loudspeaker's measurements will play.
import { averageChannels } from '../../src/design/average.ts';
import { isHeadphone } from '../../src/design/headphones.ts';
import type { TargetSettings } from '../../src/design/target.ts';
import { badOption } from '../../src/errors.ts';
import { positionOf, type ChannelName } from '../../src/filters/channels.ts';
import { groupByName } from '../../src/project/grouping.ts';
import { isSubwoofer } from '../../src/project/names.ts';
import { EVERY_CHANNEL } from '../../src/system/pipeline.ts';
import type { Measurement } from '../../src/signal/types.ts';

/** A file that a device loads for all its channels. Evenroom's own JSON keeps channels too, but no device loads it. */
export function isForWholeDevice({ id, keepsChannel }: { id: string; keepsChannel?: boolean }): boolean {
  return id !== 'json' && keepsChannel === true;
}

/**
 * The channel that was asked for. In a file that a whole device loads it is otherwise the one that the names say, so
 * that a subwoofer's cut cannot land on the mains. Left, and a headphone's cup, stand for both sides.
 * @throws EvenroomError for a subwoofer whose name is no channel's.
 */
export function channelFor(
  asked: ChannelName | undefined,
  positions: readonly Measurement[],
  goesToWholeDevice: boolean,
  target?: TargetSettings,
): ChannelName | undefined {
  if (asked === EVERY_CHANNEL) return undefined;
  if (asked !== undefined || !goesToWholeDevice) return asked;
  const [loudspeaker, another] = new Set(groupByName(positions.map(({ name }) => name)).map((one) => one.loudspeaker));
  const position = positionOf(loudspeaker!);
  if (another !== undefined || position === 'L') return undefined;
  if (position === undefined && isSubwoofer(loudspeaker!)) {
    throw badOption(
      `By its name, "${positions[0]!.name}" is a subwoofer. Give its output with --channel, or --channel ${EVERY_CHANNEL} if the device feeds nothing else.`,
    );
  }
  const isCup =
    position === 'R' &&
    isHeadphone(averageChannels([positions], { smoothing: '1/6', sampleRateHz: 48_000 })[0]!, target);
  return isCup ? undefined : position;
}

export function describeReach(channel: ChannelName | undefined): string {
  return channel === undefined
    ? 'It is for every channel. To keep it to one loudspeaker, name that with --channel, such as R, C, LFE or 5.'
    : `It is for channel ${channel} alone. For every channel, give --channel ${EVERY_CHANNEL}.`;
}
