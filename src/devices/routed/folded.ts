// What a program has no filter for, as taps: its own impulse response, for as long as it rings.
import { unsafe } from '../../errors.ts';
import { bandBiquad } from '../../filters/biquad.ts';
import type { Device } from '../../filters/device.ts';
import { convolve } from '../../signal/fft.ts';
import { excerpt } from '../../signal/window.ts';
import type { Block } from '../../system/pipeline.ts';
import { atFullRate, chainBlocks, chainOf } from '../../system/preset.ts';
import { tapsNeeded, tapsOf } from '../rounding/taps.ts';
import { delaySamples } from '../write/format.ts';
import { packable } from './support.ts';
import type { RoutedWriter } from './writers.ts';

const MOST_TAPS = 2 ** 20;

/** Also brings the taps of the bass to the device's rate. */
export function withLackingAsTaps(
  blocks: readonly Block[],
  writer: RoutedWriter,
  device: Device,
  sampleRateHz: number,
): readonly Block[] {
  const given = chainOf(blocks);
  const full = atFullRate(given, sampleRateHz);
  const chain = given.bassTaps ? { ...full, taps: packable(full.taps!, full.gainDb) } : given;
  const lacking = chain.filters.filter((filter) => writer.lacks?.(filter, device));
  const delay = writer.lacksDelay ? delaySamples({ ...chain, sampleRateHz }) : 0;
  if (lacking.length === 0 && delay === 0) return given.bassTaps ? chainBlocks(chain) : blocks;
  const biquads = lacking.map((filter) => bandBiquad(filter, sampleRateHz));
  const count = lacking.length > 0 ? tapsNeeded(biquads, 0) : 1;
  if (count > MOST_TAPS)
    throw unsafe(
      `${device.label} gets these bands as taps, and one rings for more than ${MOST_TAPS} of them. Lower the highest Q in the bass, or choose another device.`,
    );
  const rung = tapsOf(biquads, 1, 0, count);
  const taps = chain.taps ? convolve(chain.taps, rung) : rung;
  return chainBlocks({
    ...chain,
    filters: chain.filters.filter((filter) => !lacking.includes(filter)),
    taps: excerpt(taps, -delay, delay + taps.length),
    delayMs: writer.lacksDelay ? 0 : chain.delayMs,
  });
}
