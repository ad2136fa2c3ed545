// The ways in which a device gets a design wrong. Verification looks for them, and the simulated room commits them.
import { rawFilter, type Filter } from '../filters/band.ts';
import { bandBiquad } from '../filters/biquad.ts';
import { channelKey, type ChannelName } from '../filters/channels.ts';
import { fromDeviceQ, toDeviceQ } from '../filters/q-convention.ts';
import { chainBlocks, chainOf } from '../system/preset.ts';
import type { WayId } from '../system/system.ts';
import { hasSeveralWays, ownParts, type Part } from './subjects.ts';

/** Those that show in the level of one way. */
export const LOADING_FAULTS = [
  'not-loaded',
  'applied-twice',
  'wrong-rate',
  'q-convention',
  'swapped-channels',
  'missing-crossover',
] as const;

/** Those of the support routes as a whole. */
export const SUPPORT_FAULTS = ['missing-support', 'mistimed-support', 'misrouted-support'] as const;

/** The others show only between channels, or in a sum. */
export const DEVICE_FAULTS = [
  ...LOADING_FAULTS,
  'wrong-balance',
  'wrong-polarity',
  'missing-delay',
  'wrong-delay',
  'silent-output',
  ...SUPPORT_FAULTS,
] as const;
export type DeviceFault = (typeof DEVICE_FAULTS)[number];

/** What a device does with one sweep. */
export interface Loading {
  /** Null if it does what the design says. */
  readonly fault: DeviceFault | null;
  readonly parts: readonly Part[];
  /** A sentence on what sets this form of the fault apart from its others. */
  readonly detail?: string;
  /** Those at fault, where it is not the whole device. */
  readonly outputs?: readonly ChannelName[];
  /** Those that it leaves without a high-pass. */
  readonly exposed?: readonly ChannelName[];
  /** For a fault in the gain, polarity or delay of some ways of a sum: whether its size was fitted to the measurement. */
  readonly slip?: 'fixed' | 'fitted';
}

/** What another input or output of the same pipeline should give. */
export interface Peer {
  readonly name: ChannelName;
  readonly parts: readonly Part[];
}

/** "Output 3", or with what it drives. */
export type Naming = (outputs: readonly ChannelName[]) => string;

export const outputsOf = (parts: readonly Part[]): ChannelName[] => [...new Set(parts.map(({ output }) => output))];

/** The rate that coefficients were made for and the rate that they run at: one pair for each common ratio. */
const RATE_MIX_UPS_HZ = [
  [48_000, 96_000],
  [44_100, 48_000],
  [44_100, 96_000],
  [48_000, 88_200],
  [48_000, 192_000],
  [44_100, 192_000],
].flatMap(([low, high]) => [[low!, high!] as const, [high!, low!] as const]);

/** The Cookbook Q that a peak ends up with. */
const Q_READINGS: readonly (readonly [read: (peak: Filter) => number, detail: string])[] = [
  [({ q, gainDb }) => fromDeviceQ('pole-zero', q, gainDb), 'They are too wide, the more so the larger their gain.'],
  [({ q, gainDb }) => toDeviceQ('pole-zero', q, gainDb), 'They are too narrow, the more so the larger their gain.'],
  [({ q, gainDb }) => fromDeviceQ('octaves', Math.min(q, 10), gainDb), 'Q was taken for a width in octaves.'],
  [({ q }) => q / 2, 'They are twice as wide as designed.'],
  [({ q }) => 2 * q, 'They are half as wide as designed.'],
];

/** Coefficients for one rate that run at another. Taps and raw coefficients move by the same ratio. */
export function atWrongRate(part: Part, madeForHz: number, runHz: number): Part {
  const isFixed = part.taps !== undefined || part.filters.some(({ type }) => type === 'biquad');
  const ownHz = isFixed ? part.sampleRateHz : madeForHz;
  const sampleRateHz = (ownHz * runHz) / madeForHz;
  const filters = part.filters
    .filter(({ frequencyHz }) => frequencyHz < ownHz / 2)
    .map((band) => rawFilter(bandBiquad(band, ownHz), sampleRateHz));
  const speed = runHz / madeForHz;
  return { ...part, filters, sampleRateHz, latencyMs: part.latencyMs / speed, bassSpeed: speed };
}

function atWrongRates(parts: readonly Part[]): Loading[] {
  return RATE_MIX_UPS_HZ.map(([madeForHz, runHz]) => ({
    fault: 'wrong-rate',
    parts: parts.map((part) => atWrongRate(part, madeForHz, runHz)),
    detail:
      `Every band lies at ${Number((runHz / madeForHz).toFixed(2))} times its frequency, ` +
      `as when coefficients for ${madeForHz / 1000} kHz run at ${runHz / 1000} kHz.`,
  }));
}

function withOtherQs(parts: readonly Part[]): Loading[] {
  const hasPeak = parts.some(({ filters }) => filters.some(({ type }) => type === 'peak'));
  return (hasPeak ? Q_READINGS : []).map(([read, detail]) => {
    const misread = (band: Filter): Filter => (band.type === 'peak' ? { ...band, q: read(band) } : band);
    return {
      fault: 'q-convention',
      parts: parts.map((one) => ({ ...one, filters: one.filters.map(misread) })),
      detail,
    };
  });
}

/** What can go wrong by itself in a sum: each output, the last first, and the subwoofers as one. */
export function groupsOf(parts: readonly Part[]): ChannelName[][] {
  const [all, subs] = [outputsOf(parts), outputsOf(parts.filter(({ isOnBus }) => isOnBus))];
  const single = all.toReversed().map((output) => [output]);
  return hasSeveralWays(parts) ? [...single, ...(subs.length > 1 && subs.length < all.length ? [subs] : [])] : [];
}

export function changed(parts: readonly Part[], outputs: readonly ChannelName[], change: (part: Part) => Part): Part[] {
  return parts.map((part) => (outputs.includes(part.output) ? change(part) : part));
}

/** A pass is told by its zero at 0 Hz (z = 1) or at half the rate (z = −1), so that raw coefficients count too. */
function withoutPasses(parts: readonly Part[], outputs: readonly ChannelName[], naming: Naming): Loading[] {
  const without = (zs: readonly number[], what: string): Loading[] => {
    const isKept = (band: Filter, sampleRateHz: number): boolean => {
      const [b0, b1, b2, a1, a2] = bandBiquad(band, sampleRateHz);
      return zs.every((z) => Math.abs((b0 + b1 * z + b2) / (1 + a1 * z + a2)) > 0.01);
    };
    const open = changed(parts, outputs, (part) => ({
      ...part,
      filters: part.filters.filter((band) => isKept(band, part.sampleRateHz)),
    }));
    const lacking = outputsOf(open.filter(({ filters }, k) => filters.length < parts[k]!.filters.length));
    const detail = hasSeveralWays(parts) ? `No ${what} acts on ${naming(lacking)}.` : `It plays without its ${what}.`;
    const exposed = what === 'high-pass' ? lacking : [];
    return lacking.length > 0 ? [{ fault: 'missing-crossover', parts: open, detail, outputs: lacking, exposed }] : [];
  };
  const single = [...without([1], 'high-pass'), ...without([-1], 'low-pass')];
  return single.length < 2 ? single : [...without([1, -1], 'high-pass or low-pass'), ...single];
}

/** The right loading and then every wrong one of the filters, with the commonest form of each fault first. */
export function loadingsOf(parts: readonly Part[], input: ChannelName, naming: Naming = String): Loading[] {
  const bare = ownParts(parts).map((part) => ({ ...part, taps: undefined, ...chainOf([]) }));
  // Without the design's routes, an input reaches only the output of its own number.
  const straight = bare.filter(({ output }) => channelKey(output) === channelKey(input));
  const unloaded = hasSeveralWays(bare) && straight.length > 0 ? [straight, bare] : [bare];
  const twice = parts.map((part) => ({ ...part, ...chainOf([...chainBlocks(part), ...chainBlocks(part)]) }));
  return [
    { fault: null, parts },
    ...unloaded.map((left): Loading => ({ fault: 'not-loaded', parts: left })),
    ...(bare.length < parts.length ? [{ fault: 'missing-support', parts: ownParts(parts) } as const] : []),
    { fault: 'applied-twice', parts: twice },
    ...atWrongRates(parts),
    ...withOtherQs(parts),
    ...[outputsOf(parts), ...groupsOf(ownParts(parts))].flatMap((outputs) => withoutPasses(parts, outputs, naming)),
  ];
}

/**
 * Two cables have changed places behind the device or ahead of it, or two channels' filters have.
 * @param ways All that were measured, each with its output if it has one.
 */
export function swapsOf(
  parts: readonly Part[],
  peers: readonly Peer[],
  ways: ReadonlyMap<WayId, ChannelName | undefined>,
  naming: Naming,
): Loading[] {
  const fault = 'swapped-channels';
  const own = [...new Set(ownParts(parts).map(({ way }) => way))];
  const behind = own.flatMap((a, k) =>
    [...ways.keys()]
      .filter((b) => !own.slice(0, k + 1).includes(b))
      .map((b): Loading => {
        const outputs = [a, b].flatMap((way) => ways.get(way) ?? []);
        const swapped = parts.map((part) =>
          part.way === a || part.way === b ? { ...part, way: part.way === a ? b : a } : part,
        );
        const which = outputs.length > 1 ? ` Look at the cables of ${naming(outputs)}.` : '';
        return { fault, parts: swapped, outputs, detail: `Another loudspeaker is playing.${which}` };
      }),
  );
  const others = peers.flatMap(({ name, parts: theirs }): Loading[] => {
    const outputs = outputsOf(ownParts([...parts, ...theirs]).filter(({ isOnBus }) => !isOnBus));
    const ahead = `Another loudspeaker is playing, with all that channel ${name} should get.`;
    const on = (way: WayId): Part[] => theirs.map((part) => ({ ...part, way }));
    const isSingle = !hasSeveralWays(parts) && !hasSeveralWays(theirs);
    // A loudspeaker whose output is not known may be that channel's.
    const loose = isSingle ? [...ways.keys()].filter((way) => ways.get(way) === undefined).map(on) : [];
    const played = theirs.every(({ way }) => ways.has(way)) ? [theirs] : loose;
    const detail = `This loudspeaker gets the filters of channel ${name}.`;
    return [
      ...(isSingle ? [{ fault, parts: on(own[0]!), outputs, detail } as const] : []),
      ...played.map((all): Loading => ({ fault, parts: all, outputs, detail: ahead })),
    ];
  });
  return [...behind, ...others];
}
