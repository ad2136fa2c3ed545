import { channelTags, type ChannelName } from '../../filters/channels.ts';
import type { Device } from '../../filters/device.ts';
import { firSlots, latencySamples, type FirPreset } from '../../filters/fir.ts';
import type { Notice } from '../../notice.ts';
import { excerpt } from '../../signal/window.ts';
import type { NamedFile } from '../../formats/file.ts';
import { encodeText } from '../../formats/text.ts';
import { writeWav } from '../../formats/wav.ts';
import type { Stored, Writer } from '../write/format.ts';

export interface Written {
  readonly files: readonly NamedFile[];
  /** Figures that only this format has, as label and value. */
  readonly figures?: readonly (readonly [string, string])[];
  readonly notices?: readonly Notice[];
}

/** How a device takes a FIR filter. Its instructions and its standing are the device's, unless it has its own. */
export interface FirWriter extends Partial<Pick<Device, 'instructions' | 'confirmation' | 'evidence'>> {
  /** For each channel. Default: the device's `firTaps`. */
  readonly mostTaps?: number;
  readonly mostChannels?: number;
  /** As a `Writer`'s. */
  readonly keepsChannel?: boolean;
  /** It delays every other channel of the stream by the filter's latency. */
  readonly delaysOthers?: boolean;
  /** It holds the filter for each of these too, since it follows the rate of the music. */
  readonly otherRatesHz?: readonly number[];
  /** The bands stay biquads. Otherwise they become part of the taps, which grow longer by it. */
  readonly keepsBands?: boolean;
  /** The format of a file for those bands, where the file of taps cannot hold them. */
  readonly bandsFormat?: string;
  /** The first preset is at the rate asked for. None of them clips. */
  write(presets: readonly [FirPreset, ...FirPreset[]], device: Device): Written;
}

/** A device with the writer for its taps. */
export type FirFormat = Device & FirWriter;

export function textFile(name: string, text: string): NamedFile {
  return { name, bytes: encodeText(text) };
}

/**
 * Taps of one length, by their place on the device. An output between the preset's own is only delayed. A named channel
 * never stands alone, because a convolver would play it on every output. `copies` is for taps without a name.
 */
export function outputTaps(preset: FirPreset, copies: number = 1): Float64Array[] {
  const { channels } = preset;
  if (channels[0]!.name === undefined) return Array.from({ length: copies }, () => channels[0]!.taps);
  const slots = firSlots(channels);
  const indices = Array.from({ length: Math.max(1, ...slots) + 1 }, (_, slot) => slots.indexOf(slot));
  return tapsInOrder(preset, indices);
}

/** The taps of the channels with these indices, all of one length. At -1 they only delay. */
export function tapsInOrder(preset: FirPreset, indices: readonly number[]): Float64Array[] {
  const length = Math.max(...preset.channels.map(({ taps }) => taps.length));
  const wire = excerpt(Float64Array.of(1), -latencySamples(preset), length);
  return indices.map((k) => excerpt(preset.channels[k]?.taps ?? wire, 0, length));
}

/** Those of a filter for every loudspeaker are none. */
export function namesOf({ channels }: FirPreset): ChannelName[] {
  return channels.flatMap(({ name }) => name ?? []);
}

export function tagsOf(preset: FirPreset): string[] {
  return channelTags(namesOf(preset).map((name) => ({ name })));
}

export function wavFile(
  name: string,
  { sampleRateHz, simulated }: FirPreset,
  taps: readonly Float64Array[],
): NamedFile {
  return {
    name,
    bytes: writeWav(
      taps.map((samples) => ({ sampleRateHz, samples })),
      { simulated },
    ),
  };
}

/** Each channel as a preset of its own, with a stem for its files. That is never the user's text. */
export function eachChannel(preset: FirPreset): [stem: string, FirPreset][] {
  const tags = tagsOf(preset);
  return preset.channels.map(({ name, ...channel }, k) => [
    name === undefined ? 'evenroom' : `evenroom-${tags[k]}`,
    { ...preset, channels: [channel] },
  ]);
}

function stored(preset: FirPreset): Stored {
  const { sampleRateHz, name, simulated } = preset;
  const path = { sampleRateHz, name, simulated, preampDb: 0, filters: [] };
  const outputs = outputTaps(preset).map((values) => ({
    ...path,
    values,
  }));
  const channels = outputs.map((_, slot) => ({ name: String(slot + 1), gainDb: 0, filters: [] }));
  return { preset: outputs.length > 1 ? { ...path, channels } : path, outputs };
}

/** A convolver gets the files that it gets for a preset of bands, with these taps in them. */
export function convolver(writer: Writer): FirWriter {
  const { extension, keepsChannel, otherRatesHz } = writer;
  return {
    keepsChannel,
    otherRatesHz,
    write(presets, device) {
      const fileOf = (stem: string, [preset, ...others]: readonly FirPreset[]): NamedFile => {
        const file = writer.write(stored(preset!), device, others.map(stored));
        const name = stem + extension;
        return typeof file === 'string' ? textFile(name, file) : { name, bytes: file.bytes };
      };
      const each = (): NamedFile[] => eachChannel(presets[0]).map(([stem, one]) => fileOf(stem, [one]));
      return { files: device.channels === 1 ? each() : [fileOf('evenroom', presets)] };
    },
  };
}
