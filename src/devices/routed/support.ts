// Support routes on their way into a file.
import { bandBiquad } from '../../filters/biquad.ts';
import { firPeakDb } from '../../filters/fir.ts';
import { peakGainDb } from '../../filters/peak-gain.ts';
import { sumOf } from '../../numeric/statistics.ts';
import { dbToGain } from '../../signal/decibels.ts';
import type { Pipeline, Route } from '../../system/pipeline.ts';
import { chainOf } from '../../system/preset.ts';

export const hasSupport = ({ routes }: Pipeline): boolean => routes.some(({ support }) => support);

/** Against the input. Even from every loudspeaker at once, such paths change no level by 0.02 dB. */
const IDLE_DB = -80;

function isIdle({ blocks, support }: Route, sampleRateHz: number): boolean {
  const { gainDb, filters, taps, bassTaps } = chainOf(blocks);
  const allTaps = [taps, bassTaps].filter((one) => one !== undefined);
  if (allTaps.some((one) => one.every((tap) => tap === 0))) return true;
  if (!support) return false;
  const biquads = filters.map((filter) => bandBiquad(filter, sampleRateHz));
  const peaksDb = allTaps.map((one) => firPeakDb({ filters: [], taps: one }, sampleRateHz));
  return gainDb + peakGainDb(biquads, sampleRateHz) + sumOf(peaksDb) < IDLE_DB;
}

/** Each would cost a convolution. */
export function withoutIdleRoutes(pipeline: Pipeline): Pipeline {
  return { ...pipeline, routes: pipeline.routes.filter((route) => !isIdle(route, pipeline.sampleRateHz)) };
}

/** The rms error of the response, against the input. */
const ROUNDING_DB = -130;

/**
 * Single precision spends most of its bits on digits that nobody hears and no zip file can pack. So these taps lie on
 * a grid, with each one's error carried into the next, which keeps it out of the bass. `gainDb` is what follows them.
 */
export function packable(taps: Float64Array, gainDb: number = 0): Float64Array {
  const step = 2 ** Math.floor(Math.log2(dbToGain(ROUNDING_DB - gainDb) * Math.sqrt(6 / taps.length)));
  const rounded = new Float64Array(taps.length);
  for (let n = 0, carried = 0; n < taps.length; n++) {
    rounded[n] = step * Math.round((taps[n]! + carried) / step);
    carried += taps[n]! - rounded[n]!;
  }
  return rounded.subarray(
    0,
    Math.max(
      0,
      rounded.findLastIndex((tap) => tap !== 0),
    ) + 1,
  );
}
