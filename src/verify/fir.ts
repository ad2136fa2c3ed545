// The ways in which a convolver gets a FIR filter wrong, and a simulated one that commits them.
import { firAtRate } from '../design/fir/rates.ts';
import { indexOfChannel } from '../filters/channels.ts';
import { firSlots, foldedTaps, latencySamples, type FirChannel, type FirPreset } from '../filters/fir.ts';
import type { ChannelName } from '../filters/preset.ts';
import type { Playback } from '../measure/playback.ts';
import { dbToGain } from '../signal/decibels.ts';
import { convolve } from '../signal/fft.ts';
import { channelOf, RATE_MIX_UPS_HZ, type DeviceFault, type Loading } from './faults.ts';

/** As `loadingsOf`. A convolver has no Q to misread. */
export function firLoadingsOf(preset: FirPreset, channel?: ChannelName): Loading[] {
  const { sampleRateHz, preampDb, channels } = preset;
  const named = channels.flatMap(({ name }) => (name === undefined ? [] : [{ name, gainDb: 0, filters: [] }]));
  // It refuses a channel that is missing or unknown.
  if (named.length > 0) channelOf({ sampleRateHz, preampDb, filters: [], channels: named }, channel);
  const own =
    channels[
      indexOfChannel(
        named.map(({ name }) => name),
        channel,
      )
    ] ?? channels[0]!;
  const withoutPreamp = (one: FirChannel): Float64Array =>
    foldedTaps(one, sampleRateHz).map((tap) => tap * dbToGain(-preampDb));
  const taps = withoutPreamp(own);
  const right: Loading = { fault: null, gainDb: preampDb, biquads: [], taps, sampleRateHz };
  return [
    right,
    { ...right, fault: 'not-loaded', gainDb: 0, taps: undefined },
    { ...right, fault: 'applied-twice', gainDb: 2 * preampDb, taps: convolve(taps, taps) },
    ...RATE_MIX_UPS_HZ.map(([madeForHz, runHz]): Loading => ({
      ...right,
      fault: 'wrong-rate',
      sampleRateHz: (sampleRateHz * runHz) / madeForHz,
      detail: `It is as when taps for ${madeForHz / 1000} kHz run at ${runHz / 1000} kHz.`,
    })),
    ...channels
      .filter((other) => other !== own)
      .map((other): Loading => ({
        ...right,
        fault: 'swapped-channels',
        taps: withoutPreamp(other),
        detail: `This loudspeaker gets the filter of channel ${other.name}.`,
      })),
  ];
}

/** As `throughDevice`. */
export function throughConvolver(playback: Playback, preset: FirPreset, fault?: DeviceFault): Playback {
  if (fault === 'not-loaded') return playback;
  const loaded = firAtRate(preset, (fault === 'wrong-rate' ? 2 : 1) * playback.sampleRateHz);
  const slots = firSlots(loaded.channels);
  const tracks = playback.tracks.map(({ channel, samples }) => {
    const own = loaded.channels.find(({ name }, k) => name === undefined || slots[k] === channel - 1);
    const once = own ? foldedTaps(own, loaded.sampleRateHz) : Float64Array.of(1);
    const copies = fault === 'applied-twice' ? 2 : 1;
    const output = convolve(samples, copies === 2 ? convolve(once, once) : once);
    return {
      channel: fault === 'swapped-channels' ? ((channel - 1) ^ 1) + 1 : channel,
      samples: output.subarray(0, samples.length + copies * latencySamples(loaded)),
    };
  });
  return { ...playback, tracks };
}
