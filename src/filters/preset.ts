import * as z from 'zod';
import { filterSchema, sampleRateSchema, type Filter } from './band.ts';
import { bandBiquad, type Biquad } from './biquad.ts';
import { peakGainDb, preampForPeakDb } from './peak-gain.ts';

export { sampleRateSchema, type Filter };

/** The usual names, in the order of a 7.1 WAV file. */
export const CHANNEL_NAMES = ['L', 'R', 'C', 'LFE', 'RL', 'RR', 'SL', 'SR'] as const;
export const MOST_CHANNELS = CHANNEL_NAMES.length;
/** One of the usual names, an output's number from "1" to "8", or any other text. See `channelSlots`. */
export type ChannelName = string;

/** What one channel gets in addition to the preset's preamp and filters. */
export interface PresetChannel {
  readonly name: ChannelName;
  readonly gainDb: number;
  readonly delayMs?: number;
  readonly inverted?: boolean;
  readonly filters: readonly Filter[];
}

export interface Preset {
  readonly sampleRateHz: number;
  readonly preampDb: number;
  /** They act on every channel. */
  readonly filters: readonly Filter[];
  readonly channels?: readonly PresetChannel[];
  readonly name?: string;
  /** Designed for the simulated room, and of no use on a real loudspeaker. */
  readonly simulated?: boolean;
}

function namedSlot(name: ChannelName): number {
  return /^[1-8]$/.test(name) ? Number(name) - 1 : CHANNEL_NAMES.findIndex((usual) => usual === name);
}

/** Each channel's output, from 0. A usual name or a number fixes it, and the others take the free ones in turn. */
export function channelSlots(channels: readonly Pick<PresetChannel, 'name'>[]): number[] {
  const named = channels.map(({ name }) => namedSlot(name));
  const free = [...CHANNEL_NAMES.keys()].filter((slot) => !named.includes(slot));
  return named.map((slot) => (slot >= 0 ? slot : free.shift()!));
}

export const channelNameSchema = z.string().min(1).max(100);
const filtersSchema = z.array(filterSchema).max(500);
export const areDistinct = (items: readonly unknown[]): boolean => new Set(items).size === items.length;

export const presetSchema = z.object({
  sampleRateHz: sampleRateSchema,
  preampDb: z.number().min(-150).max(60),
  filters: filtersSchema,
  channels: z
    .array(
      z.object({
        name: channelNameSchema,
        gainDb: z.number().min(-60).max(60),
        delayMs: z.number().min(0).max(1000).optional(),
        inverted: z.boolean().optional(),
        filters: filtersSchema,
      }),
    )
    .min(1)
    .max(MOST_CHANNELS)
    .refine(
      (channels) => areDistinct(channels.map(({ name }) => name)) && areDistinct(channelSlots(channels)),
      'a channel is named twice',
    )
    .optional(),
  name: z.string().max(500).optional(),
  simulated: z.boolean().optional(),
});

/** The filters with their coefficients for a rate, and without any field that is not a filter's. */
export function toFilters<Item extends Filter>(
  filters: readonly Item[],
  sampleRateHz: number,
): (Filter & { readonly type: Item['type']; readonly biquad: Biquad })[] {
  return filters.map((filter) => {
    const { type, frequencyHz, q, gainDb } = filter;
    const biquad = bandBiquad(filter, sampleRateHz);
    return { type, frequencyHz, q, gainDb, biquad, ...(type === 'biquad' && { sampleRateHz }) };
  });
}

/** All that one channel goes through. */
export type PresetPath = Omit<Preset, 'channels'> & Pick<PresetChannel, 'delayMs' | 'inverted'>;

/** The preset as each channel hears it. One without channels is its own only path. */
export function pathsOf({ channels, ...shared }: Preset): PresetPath[] {
  if (!channels) return [shared];
  return channels.map(({ gainDb, delayMs, inverted, filters }) => ({
    ...shared,
    preampDb: shared.preampDb + gainDb,
    filters: [...shared.filters, ...filters],
    ...(delayMs ? { delayMs } : {}),
    ...(inverted && { inverted }),
  }));
}

/** The largest gain of any channel at any frequency, preamp included. Above 0 dB the preset can clip. */
export function presetPeakDb(preset: Preset): number {
  const peaksDb = pathsOf(preset).map(({ preampDb, filters, sampleRateHz }) => {
    const biquads = filters.map((filter) => filter.biquad ?? bandBiquad(filter, sampleRateHz));
    return preampDb + peakGainDb(biquads, sampleRateHz);
  });
  return Math.max(...peaksDb);
}

/** With coefficients derived afresh for a rate. */
export function presetAtRate(preset: Preset, sampleRateHz: number): Preset {
  const channels = preset.channels?.map(({ name, gainDb, delayMs, inverted, filters }) => ({
    name,
    gainDb,
    ...(delayMs ? { delayMs } : {}),
    ...(inverted && { inverted }),
    filters: toFilters(filters, sampleRateHz),
  }));
  return { ...preset, sampleRateHz, filters: toFilters(preset.filters, sampleRateHz), ...(channels && { channels }) };
}

/** A preset of these bands, with the preamp that keeps them from clipping. All channels share it, so the balance stays. */
export function makePreset(
  bands: readonly Filter[],
  sampleRateHz: number,
  channels?: readonly PresetChannel[],
): Preset {
  const preset = presetAtRate(
    { sampleRateHz, preampDb: 0, filters: bands, ...(channels && { channels }) },
    sampleRateHz,
  );
  return { ...preset, preampDb: preampForPeakDb(presetPeakDb(preset)) };
}
