// The ways in which a device gets a preset wrong. Verification looks for them, and the simulated room commits them.
import { badOption } from '../errors.ts';
import { bandBiquad, type Biquad } from '../filters/biquad.ts';
import { indexOfChannel } from '../filters/channels.ts';
import { isFir, type FirPreset } from '../filters/fir.ts';
import { pathsOf, type ChannelName, type Filter, type Preset, type PresetPath } from '../filters/preset.ts';
import { fromDeviceQ, toDeviceQ } from '../filters/q-convention.ts';
import { dbToGain } from '../signal/decibels.ts';
import { convolve } from '../signal/fft.ts';

/** Those that show in the level of one channel. */
const LOADING_FAULTS = [
  'not-loaded',
  'applied-twice',
  'wrong-rate',
  'q-convention',
  'swapped-channels',
  'missing-crossover',
] as const;
export type LoadingFault = (typeof LOADING_FAULTS)[number];

/** The others show only between channels. */
export const DEVICE_FAULTS = [
  ...LOADING_FAULTS,
  'wrong-balance',
  'wrong-polarity',
  'missing-delay',
  'wrong-delay',
] as const;
export type DeviceFault = (typeof DEVICE_FAULTS)[number];

/** All that one channel of a preset or a FIR filter goes through. */
export interface Path extends PresetPath {
  /** Undefined where it is meant for every channel. */
  readonly channel?: ChannelName;
  /** Of a convolver, without the preamp. */
  readonly taps?: Float64Array;
}

/** What a device does to one channel. */
export interface Loading extends Omit<Path, 'filters'> {
  /** Null if it does what the preset says. */
  readonly fault: LoadingFault | null;
  readonly biquads: readonly Biquad[];
  /** A sentence on what sets this form of the fault apart from its others. */
  readonly detail?: string;
}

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

export function pathsIn(preset: Preset | FirPreset): Path[] {
  if (!isFir(preset)) return pathsOf(preset).map((path, k) => ({ ...path, channel: preset.channels?.[k]!.name }));
  const { sampleRateHz, preampDb } = preset;
  const undone = dbToGain(-preampDb);
  return preset.channels.map(({ name: channel, filters, taps }) => ({
    channel,
    sampleRateHz,
    preampDb,
    filters,
    taps: taps.map((tap) => tap * undone),
  }));
}

/** The part of a preset that one loudspeaker gets. A preset that has several channels needs one to be named. */
export function pathOf(paths: readonly Path[], channel: ChannelName | undefined): Path {
  const names = paths.flatMap((path) => path.channel ?? []);
  const path = paths[names.length === 0 ? 0 : indexOfChannel(names, channel)];
  if (path) return path;
  const cause = channel === undefined ? 'The preset has several channels.' : `The preset has no channel ${channel}.`;
  throw badOption(`${cause} Name the channel that was measured: ${names.join(' or ')}.`);
}

function loadingOf({ filters, ...path }: Path, fault: LoadingFault | null, detail?: string): Loading {
  return { ...path, fault, biquads: filters.map((band) => bandBiquad(band, path.sampleRateHz)), detail };
}

function atWrongRates(path: Path): Loading[] {
  // Taps and raw coefficients cannot be made for another rate, but they move by the same ratio.
  const isFixed = path.taps !== undefined || path.filters.some(({ type }) => type === 'biquad');
  return RATE_MIX_UPS_HZ.map(([madeForHz, runHz]) => {
    const sampleRateHz = isFixed ? path.sampleRateHz : madeForHz;
    const filters = path.filters.filter(({ frequencyHz }) => frequencyHz < sampleRateHz / 2);
    const detail =
      `Every band lies at ${Number((runHz / madeForHz).toFixed(2))} times its frequency, ` +
      `as when coefficients for ${madeForHz / 1000} kHz run at ${runHz / 1000} kHz.`;
    const loading = loadingOf({ ...path, filters, sampleRateHz }, 'wrong-rate', detail);
    return { ...loading, sampleRateHz: (sampleRateHz * runHz) / madeForHz };
  });
}

function withOtherQs(path: Path): Loading[] {
  return (path.filters.some(({ type }) => type === 'peak') ? Q_READINGS : []).map(([read, detail]) => {
    const filters = path.filters.map((band) => (band.type === 'peak' ? { ...band, q: read(band) } : band));
    return loadingOf({ ...path, filters }, 'q-convention', detail);
  });
}

/** A pass is told by its zero at 0 Hz (z = 1) or at half the rate (z = −1), so that raw coefficients count too. */
function withoutPasses(right: Loading): Loading[] {
  const without = (zs: readonly number[], what: string): Loading[] => {
    const biquads = right.biquads.filter(([b0, b1, b2, a1, a2]) =>
      zs.every((z) => Math.abs((b0 + b1 * z + b2) / (1 + a1 * z + a2)) > 0.01),
    );
    const detail = `It plays without its ${what}.`;
    return biquads.length < right.biquads.length ? [{ ...right, fault: 'missing-crossover', biquads, detail }] : [];
  };
  const single = [...without([1], 'high-pass'), ...without([-1], 'low-pass')];
  return single.length < 2 ? single : [...without([1, -1], 'high-pass and its low-pass'), ...single];
}

/** The right loading of one of the paths and then every wrong one, with the commonest form of each fault first. */
export function loadingsOf(path: Path, paths: readonly Path[]): Loading[] {
  const { sampleRateHz, preampDb, filters, taps, delayMs = 0 } = path;
  const right = loadingOf(path, null);
  const twice = { sampleRateHz, preampDb: 2 * preampDb, filters: [...filters, ...filters], delayMs: 2 * delayMs };
  return [
    right,
    loadingOf({ sampleRateHz, preampDb: 0, filters: [] }, 'not-loaded'),
    loadingOf({ ...twice, taps: taps && convolve(taps, taps) }, 'applied-twice'),
    ...atWrongRates(path),
    ...withOtherQs(path),
    ...withoutPasses(right),
    ...paths
      .filter((other) => other !== path)
      .map((other) =>
        loadingOf(other, 'swapped-channels', `This loudspeaker gets the filters of channel ${other.channel}.`),
      ),
  ];
}
