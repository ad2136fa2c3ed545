import type { Device } from '../../filters/device.ts';
import { firSlots, latencySamples, type FirPreset } from '../../filters/fir.ts';
import { CHANNEL_NAMES } from '../../filters/preset.ts';
import { excerpt } from '../../signal/window.ts';
import { writerOf } from '../devices/index.ts';
import type { NamedFile } from '../file.ts';
import { encodeText } from '../text.ts';
import { writeWav } from '../wav.ts';
import type { Stored } from '../write/format.ts';
import { exportFormat } from '../write/index.ts';

export interface Written {
  readonly files: readonly NamedFile[];
  /** Figures that only this format has, as label and value. */
  readonly figures?: readonly (readonly [string, string])[];
  readonly warnings?: readonly string[];
}

/** A program or device that takes a FIR filter. */
export interface FirFormat extends Pick<
  Device,
  'id' | 'label' | 'sampleRateHz' | 'instructions' | 'confirmation' | 'evidence'
> {
  /** For each channel. */
  readonly mostTaps?: number;
  readonly mostChannels?: number;
  /** It holds the filter for each of these too, since it follows the rate of the music. */
  readonly otherRatesHz?: readonly number[];
  /** The bands stay biquads. Otherwise they become part of the taps, which grow longer by it. */
  readonly keepsBands?: boolean;
  /** The first preset is at the rate asked for. None of them clips. */
  write(presets: readonly [FirPreset, ...FirPreset[]]): Written;
}

export function textFile(name: string, text: string): NamedFile {
  return { name, bytes: encodeText(text) };
}

/**
 * Taps of one length, by their place on the device. An output between the preset's own is only delayed. A named channel
 * never stands alone, because a convolver would play it on every output. `copies` is for taps without a name.
 */
export function outputTaps(preset: FirPreset, copies: number = 1): Float64Array[] {
  const { channels } = preset;
  const length = Math.max(...channels.map(({ taps }) => taps.length));
  if (channels[0]!.name === undefined) return Array.from({ length: copies }, () => channels[0]!.taps);
  const slots = firSlots(channels);
  const wire = excerpt(Float64Array.of(1), -latencySamples(preset), length);
  return Array.from({ length: Math.max(2, ...slots.map((slot) => slot + 1)) }, (_, slot) =>
    excerpt(channels[slots.indexOf(slot)]?.taps ?? wire, 0, length),
  );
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
  const slots = firSlots(preset.channels);
  return preset.channels.map(({ name, ...channel }, k) => [
    name === undefined ? 'evenroom' : `evenroom-${name === CHANNEL_NAMES[slots[k]!] ? name : slots[k]! + 1}`,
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

/** The file that a convolver gets for a parametric preset, with these taps in it. */
export function convolverFile(stem: string, id: string, [preset, ...others]: readonly FirPreset[]): NamedFile {
  const format = exportFormat(id);
  const file = writerOf(format).write(stored(preset!), format, others.map(stored));
  const name = stem + format.extension;
  return typeof file === 'string' ? textFile(name, file) : { name, bytes: file.bytes };
}
