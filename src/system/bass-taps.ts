// Taps at a low rate of their own. They stand for the band-limited signal through their samples, at whatever rate a
// device runs: sample k lies at k / BASS_RATE_HZ, and one fixed kernel fills in between.
import { kaiserAt } from '../signal/window.ts';
import { BASS_LEAD_MS, BASS_RATE_HZ } from './taps.ts';

/** Up to here the kernel changes nothing, within -90 dB. */
export const BASS_FLAT_HZ = BASS_RATE_HZ / 4;
/** From here on it passes nothing, within -90 dB. */
export const BASS_STOP_HZ = BASS_RATE_HZ - BASS_FLAT_HZ;

/** In samples of the low rate, to either side. */
const REACH = (BASS_LEAD_MS * BASS_RATE_HZ) / 1000;
const KAISER_SHAPE = 9.3;

function kernelAt(offset: number): number {
  if (offset === 0) return 1;
  return (Math.sin(Math.PI * offset) / (Math.PI * offset)) * kaiserAt(offset / REACH, KAISER_SHAPE);
}

let gains: Float64Array | undefined;

/** What the kernel makes of a frequency. It has no phase. */
export function kernelGain(hz: number): number {
  if (hz >= BASS_STOP_HZ) return 0;
  if (!gains) {
    const steps = 8;
    const half = new Float64Array(REACH * steps).map((_, n) => ((n ? 2 : 1) * kernelAt(n / steps)) / steps);
    gains = new Float64Array(BASS_STOP_HZ + 1).map((_, at) =>
      half.reduce((sum, value, n) => sum + value * Math.cos((2 * Math.PI * at * n) / (steps * BASS_RATE_HZ)), 0),
    );
  }
  const below = Math.floor(hz);
  return gains[below]! + (hz - below) * (gains[below + 1]! - gains[below]!);
}

/** By rate, and then by where a sample lies between two low-rate ones. A rate has few such places. */
const weightsByRate = new Map<number, Map<number, Float64Array>>();

/** The taps that do the same at a device's rate, with the same time zero. */
export function fullRateTaps(bassTaps: Float64Array, sampleRateHz: number): Float64Array {
  if (!weightsByRate.has(sampleRateHz)) weightsByRate.set(sampleRateHz, new Map());
  const known = weightsByRate.get(sampleRateHz)!;
  const share = BASS_RATE_HZ / sampleRateHz;
  const taps = new Float64Array(Math.ceil((bassTaps.length - 1 + REACH) / share));
  for (let n = 0; n < taps.length; n++) {
    const place = (n * BASS_RATE_HZ) % sampleRateHz;
    let weights = known.get(place);
    if (!weights) {
      weights = new Float64Array(2 * REACH).map((_, i) => share * kernelAt(place / sampleRateHz + REACH - 1 - i));
      known.set(place, weights);
    }
    const first = (n * BASS_RATE_HZ - place) / sampleRateHz - REACH + 1;
    const end = Math.min(2 * REACH, bassTaps.length - first);
    let sum = 0;
    for (let i = Math.max(0, -first); i < end; i++) sum += weights[i]! * bassTaps[first + i]!;
    taps[n] = sum;
  }
  return taps;
}
