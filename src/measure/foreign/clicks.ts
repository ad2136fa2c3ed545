import { indexOfMax, median, rms } from '../../numeric/statistics.ts';

const BLOCK_SECONDS = 0.005;
/** In blocks, on each side. Distortion and steady noise change little over so many. */
const REACH = 40;
/** A click stands this far above what else is unexplained nearby. */
const LEAST_RISE = 10;
/** A weaker one, against the sweep as it was heard there, hardly moves the response. */
const LEAST_SHARE = 0.03;
/** The deconvolution leaves out some of the sweep's ends on purpose. */
const END_SHARE = 0.06;

/**
 * Without timing chirps, lost samples show only by the click where the two ends meet, which no response explains.
 * Both signals span the sweep.
 */
export function clickWarnings(heard: Float64Array, unexplained: Float64Array, sampleRateHz: number): string[] {
  const block = Math.ceil(BLOCK_SECONDS * sampleRateHz);
  const levelsOf = (samples: Float64Array): Float64Array =>
    new Float64Array(Math.floor(samples.length / block)).map((_, k) =>
      rms(samples.subarray(k * block, (k + 1) * block)),
    );
  const [sound, rest] = [levelsOf(heard), levelsOf(unexplained)];
  const around = (levels: Float64Array, k: number): number =>
    median(levels.subarray(Math.max(0, k - REACH), k + REACH));
  const clicks = rest.map((level, k) =>
    Math.min(k, rest.length - k) > END_SHARE * rest.length + 2 &&
    level > Math.max(LEAST_RISE * around(rest, k), LEAST_SHARE * around(sound, k))
      ? level
      : 0,
  );
  const loudest = indexOfMax(clicks);
  if (!clicks[loudest]) return [];
  return [
    `There is a click or a bang ${((loudest * block) / sampleRateHz).toFixed(2)} s into the sweep. If samples were ` +
      'lost there, the response is wrong around the frequency that was playing. Record it again.',
  ];
}
