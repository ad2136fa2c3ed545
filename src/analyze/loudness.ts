// Integrated loudness after ITU-R BS.1770.
import type { Filter } from '../filters/band.ts';
import { bandBiquad } from '../filters/biquad.ts';
import { runBiquads } from '../filters/run.ts';
import { maxOf, mean, sumOf } from '../numeric/statistics.ts';
import { dbToPower, powerToDb } from '../signal/decibels.ts';
import type { Signal } from '../signal/types.ts';

/** The standard gives coefficients for 48 kHz. These bands have their shape at any rate. */
const K_WEIGHTING: readonly Filter[] = [
  { type: 'highshelf', frequencyHz: 1500, q: Math.SQRT1_2, gainDb: 4 },
  { type: 'highpass', frequencyHz: 38, q: 0.5, gainDb: 0 },
];
const HOP_SECONDS = 0.1;
const HOPS_PER_BLOCK = 4;
/** The first gate counts from the loudest block, and not from full scale, so that a gain changes no block's fate. */
const GATES_DB = { silence: -70, quiet: -10 } as const;
/** For 5.1 and 7.1, in a WAV file's order. */
const SURROUND_WEIGHTS = [1, 1, 1, 0, 1.41, 1.41, 1.41, 1.41];

/** The gated mean of the K-weighted power, summed over the channels. */
export function loudnessDb(channels: readonly Signal[]): number {
  const { sampleRateHz, samples: first } = channels[0]!;
  const biquads = K_WEIGHTING.filter(({ frequencyHz }) => frequencyHz < sampleRateHz / 2).map((band) =>
    bandBiquad(band, sampleRateHz),
  );
  const hop = Math.max(1, Math.min(first.length, Math.round(HOP_SECONDS * sampleRateHz)));
  const hops = new Float64Array(Math.max(1, Math.floor(first.length / hop)));
  channels.forEach(({ samples }, k) => {
    const weight = ([6, 8].includes(channels.length) ? SURROUND_WEIGHTS[k]! : 1) / hop;
    const weighted = runBiquads(samples.subarray(0, hops.length * hop), biquads);
    for (let n = 0; n < weighted.length; n++) hops[Math.floor(n / hop)]! += weight * weighted[n]! ** 2;
  });
  const count = Math.min(HOPS_PER_BLOCK, hops.length);
  const blocks = hops.slice(count - 1).map((_, k) => sumOf(hops.subarray(k, k + count)) / count);
  const above = (least: number): Float64Array => blocks.filter((power) => power >= least);
  const sounding = above(maxOf(blocks) * dbToPower(GATES_DB.silence));
  return powerToDb(mean(above(mean(sounding) * dbToPower(GATES_DB.quiet))));
}
