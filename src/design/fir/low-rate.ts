// A filter for the bass alone, run at a fraction of the rate in the lowest band of a wavelet tree. The other bands
// only pass through, so they are replaced by a plain delay, and the low band carries the difference from it.
import { badOption } from '../../errors.ts';
import { OCTAVE_LOWPASS } from '../../filters/banks/stock.ts';
import { joinOctaves, splitOctaves, treeLatency } from '../../filters/banks/wavelet/tree.ts';
import { foldedTaps, latencySamples, tapsLevelDb, type FirPreset } from '../../filters/fir.ts';
import type { ChannelName } from '../../filters/preset.ts';
import { maxOf, peakIndex, peakOf } from '../../numeric/statistics.ts';
import { dbToGain, gainToDb, powerToDb } from '../../signal/decibels.ts';
import { convolve, fft, nextFastSize, powerOf } from '../../signal/fft.ts';
import { logGrid } from '../../signal/grid.ts';
import { excerpt } from '../../signal/window.ts';
import { formatHz } from '../../wording.ts';
import { carryTaps } from './rates.ts';

export interface LowRateChannel {
  readonly name?: ChannelName;
  /** Of the delayed input. */
  readonly directGain: number;
  /** At the low rate. */
  readonly taps: Float64Array;
}

export interface LowRateFilter {
  readonly sampleRateHz: number;
  /** How often the rate is halved. */
  readonly levels: number;
  /** Filters before each halving and, reversed, after each doubling. */
  readonly lowpass: Float64Array;
  /** Of the direct path, in samples at the full rate. */
  readonly directDelay: number;
  readonly channels: readonly LowRateChannel[];
}

/** Measured by running impulses through it. Each is the worst of the channels. */
export interface LowRateFigures {
  readonly lowRateHz: number;
  readonly latencyMs: number;
  /** The largest gain from any frequency to others, against the direct path. */
  readonly aliasingDb: number;
  /** The largest difference in level from the filter at the full rate. */
  readonly levelErrorDb: number;
  /** For each sample of a channel. */
  readonly multiplications: number;
}

/** Shares of the low rate. The bank's images are more than 60 dB down below the second. */
const FADE = [0.19, 0.31] as const;
/** In samples at the low rate: the fade needs them to ring in, and as many to ring out. */
const LEAST_LATENCY = 10;
const FLAT_DB = 0.1;
const LEVELS = { least: 2, most: 7 };

/** As in real time: nothing comes out before it has gone in. */
export function runLowRate(
  samples: Float64Array,
  filter: LowRateFilter,
  { directGain, taps }: LowRateChannel,
): Float64Array {
  const { lowpass, levels, directDelay } = filter;
  // The tree takes its own delay out again, so it goes in beforehand.
  const tree = splitOctaves(
    excerpt(samples, -treeLatency(lowpass.length, levels), samples.length + directDelay),
    lowpass,
    levels,
  );
  const bands = tree.bands.map((band, k) =>
    k === levels ? convolve(band, taps).subarray(0, band.length) : band.fill(0),
  );
  const low = joinOctaves({ ...tree, bands }, lowpass);
  return excerpt(samples, -directDelay, samples.length).map((value, n) => directGain * value + low[n]!);
}

/** The filter repeats every 2^levels samples. The mean of that many impulse responses is its transfer function, and their scatter its aliasing. */
function measure(filter: LowRateFilter, channel: LowRateChannel): { taps: Float64Array; aliasing: Float64Array } {
  const period = 2 ** filter.levels;
  const length = period * channel.taps.length + 2 * filter.directDelay;
  const responses = Array.from({ length: period }, (_, at) =>
    runLowRate(excerpt(Float64Array.of(1), -at, length + at), filter, channel).subarray(at),
  );
  const taps = new Float64Array(length);
  for (const response of responses) for (let n = 0; n < length; n++) taps[n]! += response[n]! / period;
  const size = nextFastSize(2 * length);
  const aliasing = new Float64Array(size / 2 + 1);
  for (const response of responses) {
    const scatter = powerOf(
      fft(
        response.map((value, n) => value - taps[n]!),
        size,
      ),
    );
    for (let bin = 0; bin < scatter.length; bin++) aliasing[bin]! += scatter[bin]! / period;
  }
  return { taps, aliasing };
}

/** @throws EvenroomError if the filter does more than the bass. */
export function lowRateFilter(preset: FirPreset): LowRateFilter & LowRateFigures {
  const { sampleRateHz } = preset;
  const whole = preset.channels.map((channel) => foldedTaps(channel, sampleRateHz));
  const gridHz = logGrid([20, Math.min(20_000, 0.45 * sampleRateHz)], 48);
  const levelsDb = whole.map((taps) => tapsLevelDb(taps, gridHz, sampleRateHz));
  const topHz = Math.max(
    ...levelsDb.map((levelDb) => gridHz[levelDb.findLastIndex((db) => Math.abs(db - levelDb.at(-1)!) > FLAT_DB)] ?? 20),
  );
  const levels = Math.min(LEVELS.most, Math.floor(Math.log2((FADE[0] * sampleRateHz) / topHz)));
  if (levels < LEVELS.least) {
    throw badOption(
      `This filter acts up to ${formatHz(topHz)}, and a low-rate filter is for the bass alone. Design it with a range such as 20 to 200 Hz.`,
    );
  }
  const period = 2 ** levels;
  const lowRateHz = sampleRateHz / period;
  const from = { sampleRateHz, latency: latencySamples(preset) };
  const latency = Math.max(LEAST_LATENCY, Math.ceil(from.latency / period));
  const fadeHz = [FADE[0] * lowRateHz, FADE[1] * lowRateHz] as const;
  const carried = whole.map((taps) =>
    carryTaps(taps, from, {
      sampleRateHz: lowRateHz,
      latency,
      fadeHz,
      taps: latency + Math.ceil((taps.length - from.latency) / period) + LEAST_LATENCY,
    }),
  );
  const lowpass = OCTAVE_LOWPASS;
  const directDelay = treeLatency(lowpass.length, levels) + period * latency;
  const scaledBy = (factor: number): LowRateFilter => ({
    sampleRateHz,
    levels,
    lowpass,
    directDelay,
    channels: carried.map(({ taps, gain }, k) => ({
      name: preset.channels[k]!.name,
      directGain: factor * gain,
      taps: taps.map((value, n) => factor * (n === latency ? value - gain : value)),
    })),
  });
  const filter = scaledBy(1);
  const measured = filter.channels.map((channel) => measure(filter, channel));
  const worst = (figure: (one: (typeof measured)[number], k: number) => number): number =>
    Math.max(...measured.map(figure));
  const excessDb = Math.max(
    0,
    worst(({ taps }) => powerToDb(maxOf(powerOf(fft(taps, nextFastSize(8 * taps.length)))))),
  );
  return {
    ...scaledBy(dbToGain(-excessDb)),
    lowRateHz,
    latencyMs: worst(({ taps }) => (1000 * peakIndex(taps)) / sampleRateHz),
    aliasingDb: worst(({ aliasing }, k) => powerToDb(maxOf(aliasing)) - gainToDb(carried[k]!.gain)),
    levelErrorDb: worst(({ taps }, k) =>
      peakOf(tapsLevelDb(taps, gridHz, sampleRateHz).map((db, i) => db - excessDb - levelsDb[k]![i]!)),
    ),
    multiplications: Math.ceil(
      1 + 2 * lowpass.length * (1 - 1 / period) + worst((_, k) => carried[k]!.taps.length) / period,
    ),
  };
}
