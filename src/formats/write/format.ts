import type { Device } from '../../filters/device.ts';
import {
  CHANNEL_NAMES,
  channelSlots,
  pathsOf,
  presetPeakDb,
  type Filter,
  type Preset,
  type PresetChannel,
  type PresetPath,
} from '../../filters/preset.ts';
import type { Word } from '../../realize/rounding.ts';
import { oneLine } from '../../wording.ts';

/** A preset, or one channel taken out of it, which brings its delay and polarity along. */
export type Content = Preset & PresetPath;

/** All that one output of the device goes through. */
export interface Output extends PresetPath {
  /** Undefined where the preset has no channels, and every output gets this. */
  readonly channel?: string;
  /** It is not in the preset, but lies among those that are, and gets the shared filters. */
  readonly isUnlisted?: boolean;
  /** The format of its coefficients, on a fixed-point device. */
  readonly word?: Word;
  /** For a writer that takes taps or a curve. They include the preamp. */
  readonly values?: Float64Array;
}

/** What a writer gets: all of it within the device's limits, and every filter with its coefficients. */
export interface Stored {
  readonly preset: Content;
  /** By their place on the device. */
  readonly outputs: readonly Output[];
}

/** A file that is not text. `text` says what is in it. */
export interface Binary {
  readonly text: string;
  readonly bytes: Uint8Array;
}

/** The syntax of one kind of file. */
export interface Writer {
  readonly extension: string;
  /** With `coefficients` and `taps` the preamp and the polarity are part of them. */
  readonly takes: 'parameters' | 'coefficients' | 'taps' | 'curve';
  /** The coefficient formats that it can write. */
  readonly writesCoefficients?: RegExp;
  /** Where a curve is sampled. */
  readonly curveHz?: Float64Array;
  /** The file also holds the preset for each of these. */
  readonly otherRatesHz?: readonly number[];
  /** The consumer clips after every filter. */
  readonly cutsFirst?: boolean;
  write(stored: Stored, device: Device, atOtherRates: readonly Stored[]): string | Binary;
}

/** A device with the writer for its file. */
export type ExportFormat = Device & Writer;

export function outputsOf(preset: Content): Output[] {
  const { channels, ...shared } = preset;
  if (!channels) return [shared];
  const [slots, paths] = [channelSlots(channels), pathsOf(preset)];
  return Array.from({ length: Math.max(1, ...slots) + 1 }, (_, slot) => {
    const k = slots.indexOf(slot);
    return k < 0
      ? { ...shared, channel: CHANNEL_NAMES[slot], isUnlisted: true }
      : { ...paths[k]!, channel: channels[k]!.name };
  });
}

export function listed(outputs: readonly Output[]): Output[] {
  return outputs.filter(({ isUnlisted }) => !isUnlisted);
}

/** A stretch of a file that acts on one channel or, without a slot, on all. */
export interface Block extends Omit<PresetChannel, 'name'> {
  readonly slot?: number;
  /** The channel's usual name or its number, and never the user's text. */
  readonly tag?: string;
}

export function blocksOf({ preampDb, filters, delayMs, inverted, channels = [] }: Content): Block[] {
  const slots = channelSlots(channels);
  return [
    { gainDb: preampDb, filters, delayMs, inverted },
    ...channels.map(({ name, ...channel }, k) => {
      const slot = slots[k]!;
      return { ...channel, slot, tag: name === CHANNEL_NAMES[slot] ? name : String(slot + 1) };
    }),
  ];
}

export const SIMULATED_NOTICE = 'Designed for the simulated room. Do not use it on real loudspeakers.';

/** What a file says of itself, each on one line. */
export function titleLines({ name, simulated }: Pick<Preset, 'name' | 'simulated'>): string[] {
  return [name ? `Evenroom: ${oneLine(name)}` : 'Evenroom', ...(simulated ? [SIMULATED_NOTICE] : [])];
}

/** The lines that open a file whose comments start with #. */
export function commentLines(preset: Pick<Preset, 'name' | 'simulated'>): string[] {
  return titleLines(preset).map((line) => `# ${line}`);
}

export function delaySamples({ delayMs = 0, sampleRateHz }: PresetPath): number {
  return Math.round((delayMs * sampleRateHz) / 1000);
}

export function mapFilters(preset: Content, change: (filters: readonly Filter[]) => Filter[]): Content {
  const channels = preset.channels?.map((channel) => ({ ...channel, filters: change(channel.filters) }));
  return { ...preset, filters: change(preset.filters), ...(channels && { channels }) };
}

/** The largest gain of any output, also of one that gets only the shared filters. */
export function loudestDb(preset: Content): number {
  return Math.max(...outputsOf(preset).map(presetPeakDb));
}
