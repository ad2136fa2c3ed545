// The ways in which a device gets a preset wrong. Verification looks for them, and the simulated room commits them.
import { badOption } from '../errors.ts';
import { bandBiquad, type Biquad } from '../filters/biquad.ts';
import { indexOfChannel } from '../filters/channels.ts';
import { pathsOf, type ChannelName, type Filter, type Preset } from '../filters/preset.ts';
import { fromDeviceQ, toDeviceQ } from '../filters/q-convention.ts';

export const DEVICE_FAULTS = ['not-loaded', 'applied-twice', 'wrong-rate', 'q-convention', 'swapped-channels'] as const;
export type DeviceFault = (typeof DEVICE_FAULTS)[number];

/** What a device does to one channel. */
export interface Loading {
  /** Null if it does what the preset says. */
  readonly fault: DeviceFault | null;
  readonly gainDb: number;
  readonly biquads: readonly Biquad[];
  /** Of a convolver, after the biquads. */
  readonly taps?: Float64Array;
  readonly sampleRateHz: number;
  /** A sentence on what sets this form of the fault apart from its others. */
  readonly detail?: string;
}

/** The rate that coefficients were made for and the rate that they run at: one pair for each common ratio. */
export const RATE_MIX_UPS_HZ = [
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

/** The part of a preset that one loudspeaker gets. A preset that has several channels needs one to be named. */
export function channelOf(preset: Preset, channel: ChannelName | undefined): Preset {
  const names = preset.channels?.map(({ name }) => name);
  if (!names) return preset;
  const path = pathsOf(preset)[indexOfChannel(names, channel)];
  if (path) return path;
  const cause = channel === undefined ? 'The preset has several channels.' : `The preset has no channel ${channel}.`;
  throw badOption(`${cause} Name the channel that was measured: ${names.join(' or ')}.`);
}

function loadingOf({ preampDb, filters, sampleRateHz }: Preset, fault: DeviceFault | null, detail?: string): Loading {
  const biquads = filters.map((band) => bandBiquad(band, sampleRateHz));
  return { fault, gainDb: preampDb, biquads, sampleRateHz, detail };
}

function atWrongRates(path: Preset): Loading[] {
  return RATE_MIX_UPS_HZ.map(([madeForHz, runHz]) => {
    // Raw coefficients cannot be made for another rate, but they move by the same ratio.
    const sampleRateHz = path.filters.some(({ type }) => type === 'biquad') ? path.sampleRateHz : madeForHz;
    const filters = path.filters.filter(({ frequencyHz }) => frequencyHz < sampleRateHz / 2);
    const detail =
      `Every band lies at ${Number((runHz / madeForHz).toFixed(2))} times its frequency, ` +
      `as when coefficients for ${madeForHz / 1000} kHz run at ${runHz / 1000} kHz.`;
    const loading = loadingOf({ ...path, filters, sampleRateHz }, 'wrong-rate', detail);
    return { ...loading, sampleRateHz: (sampleRateHz * runHz) / madeForHz };
  });
}

/** The right loading of a channel and then every wrong one, with the commonest form of each fault first. */
export function loadingsOf(preset: Preset, channel?: ChannelName): Loading[] {
  const path = channelOf(preset, channel);
  const names = preset.channels?.map(({ name }) => name) ?? [];
  const others = names.filter((_, k) => k !== indexOfChannel(names, channel));
  return [
    loadingOf(path, null),
    loadingOf({ ...path, preampDb: 0, filters: [] }, 'not-loaded'),
    loadingOf({ ...path, preampDb: 2 * path.preampDb, filters: [...path.filters, ...path.filters] }, 'applied-twice'),
    ...atWrongRates(path),
    ...Q_READINGS.map(([read, detail]) => {
      const filters = path.filters.map((band) => (band.type === 'peak' ? { ...band, q: read(band) } : band));
      return loadingOf({ ...path, filters }, 'q-convention', detail);
    }),
    ...others.map((name) =>
      loadingOf(channelOf(preset, name), 'swapped-channels', `This loudspeaker gets the filters of channel ${name}.`),
    ),
  ];
}
