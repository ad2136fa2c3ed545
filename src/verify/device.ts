// A simulated equalizer or convolver, so that verification can be tried without hardware.
import { firAtRate } from '../design/fir/rates.ts';
import { badOption } from '../errors.ts';
import { firSlots, isFir, latencySamples, type FirPreset } from '../filters/fir.ts';
import type { Preset } from '../filters/preset.ts';
import { runBiquads } from '../filters/run.ts';
import type { Playback, Track } from '../measure/playback.ts';
import { dbToGain } from '../signal/decibels.ts';
import { convolve } from '../signal/fft.ts';
import { delayed } from '../signal/resample.ts';
import { DEVICE_FAULTS, loadingsOf, pathsIn, type DeviceFault, type Path } from './faults.ts';

/** What the faults between channels do to every second output. */
const SLIPS: Partial<Record<DeviceFault, { gain?: number; lateMs?: number }>> = {
  'wrong-balance': { gain: dbToGain(-10) },
  'wrong-polarity': { gain: -1 },
  'wrong-delay': { lateMs: 2 },
};

/** A Q, a crossover and a delay can go wrong only in a preset that has one. */
export function possibleFaults(preset: Preset | FirPreset): DeviceFault[] {
  const found = pathsIn(preset).flatMap((path) => [
    ...loadingsOf({ ...path, taps: undefined }, []).map(({ fault }) => fault),
    path.delayMs ? 'missing-delay' : null,
  ]);
  return DEVICE_FAULTS.filter((fault) => found.includes(fault) || fault in SLIPS || fault === 'swapped-channels');
}

/** What comes out of a device that was given this preset, and that runs it rightly or with a fault. */
export function throughDevice(playback: Playback, preset: Preset | FirPreset, fault?: DeviceFault): Playback {
  if (fault && !possibleFaults(preset).includes(fault))
    throw badOption(`This preset has nothing that "${fault}" would change. Choose another fault.`);
  // The commonest wrong rate: a file for 96 kHz in a device that runs at 48 kHz.
  const sampleRateHz = (fault === 'wrong-rate' ? 2 : 1) * playback.sampleRateHz;
  const loaded = isFir(preset) ? firAtRate(preset, sampleRateHz) : { ...preset, sampleRateHz };
  const paths = pathsIn(loaded);
  const slots = firSlots(paths.map(({ channel }) => ({ name: channel })));
  const shared: Path = isFir(loaded) ? { sampleRateHz, preampDb: 0, filters: [] } : loaded;
  const latency = isFir(loaded) ? (fault === 'applied-twice' ? 2 : 1) * latencySamples(loaded) : 0;

  function filtered({ channel, samples }: Track): Track {
    const loadings = loadingsOf(paths.find((path, k) => !path.channel || slots[k] === channel - 1) ?? shared, []);
    const { biquads, taps, preampDb, inverted, delayMs } =
      loadings.find((loading) => loading.fault === fault && fault !== 'wrong-rate') ?? loadings[0]!;
    const { gain = 1, lateMs = 0 } = (fault && channel % 2 === 0 && SLIPS[fault]) || {};
    const input = taps ? convolve(samples, taps).subarray(0, samples.length + latency) : samples;
    const output = runBiquads(input, biquads, (inverted ? -gain : gain) * dbToGain(preampDb));
    const heldMs = lateMs + (fault === 'missing-delay' ? 0 : (delayMs ?? 0));
    return {
      // Outputs 1 and 2 change places, and so do 3 and 4.
      channel: fault === 'swapped-channels' ? ((channel - 1) ^ 1) + 1 : channel,
      samples: heldMs ? delayed(output, (heldMs * playback.sampleRateHz) / 1000, output.length) : output,
    };
  }
  return { ...playback, tracks: playback.tracks.map(filtered) };
}
