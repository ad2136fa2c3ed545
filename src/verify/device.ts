// A simulated equalizer, so that verification can be tried without hardware.
import { channelSlots, type Preset } from '../filters/preset.ts';
import { runBiquads } from '../filters/run.ts';
import type { Playback, Track } from '../measure/playback.ts';
import { dbToGain } from '../signal/decibels.ts';
import { delayed } from '../signal/resample.ts';
import { loadingsOf, type DeviceFault } from './faults.ts';

/** What comes out of a device that was given this preset, and that runs it rightly or with a fault. */
export function throughDevice({ sampleRateHz, tracks }: Playback, preset: Preset, fault?: DeviceFault): Playback {
  const { channels = [], ...shared } = preset;
  // The commonest wrong rate: a file for 96 kHz in a device that runs at 48 kHz.
  const madeForHz = fault === 'wrong-rate' ? 2 * sampleRateHz : sampleRateHz;
  const wanted = fault === undefined || fault === 'wrong-rate' || fault === 'swapped-channels' ? null : fault;

  function filtered({ channel, samples }: Track): Track {
    const own = fault === 'not-loaded' ? undefined : channels[channelSlots(channels).indexOf(channel - 1)];
    const { biquads, gainDb } = loadingsOf({ ...(own ? preset : shared), sampleRateHz: madeForHz }, own?.name).find(
      (loading) => loading.fault === wanted,
    )!;
    const output = runBiquads(samples, biquads, (own?.inverted ? -1 : 1) * dbToGain(gainDb));
    return {
      // Outputs 1 and 2 change places, and so do 3 and 4.
      channel: fault === 'swapped-channels' ? ((channel - 1) ^ 1) + 1 : channel,
      samples: own?.delayMs ? delayed(output, (own.delayMs * sampleRateHz) / 1000, output.length) : output,
    };
  }
  return { sampleRateHz, tracks: tracks.map(filtered) };
}
