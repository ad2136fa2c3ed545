// Without timing chirps, lost samples show only by the click where the two ends meet.
import { indexOfMax, median, peakOf, rms, standardDeviation } from '../../numeric/statistics.ts';
import { analysisLattice, estimateReflections } from '../../signal/prediction.ts';

/** A bang stands this far above what else is unexplained nearby. */
const LEAST_RISE = 10;
/** A weaker click, against the sweep as it was heard there, hardly moves the response. */
const LEAST_SHARE = 0.03;
/** The sweep counts as this loud at least, against its mean. Above a subwoofer's band there is nothing to spoil. */
const FAINTEST_SHARE = 0.1;

/**
 * Distortion and steady noise change little over `reach` blocks on each side. The deconvolution leaves some of the
 * sweep's ends unexplained on purpose.
 */
const BANG = { blockSeconds: 0.005, reach: 40, endShare: 0.06 };
/** In samples and blocks. The peak of Gaussian noise in such a block is 5 to 8 times its median size. */
const JUMP = { block: 1024, order: 16, reach: 5, leastCrest: 15, endShare: 0.01 };

function medianAround(values: Float64Array, index: number, reach: number): number {
  return median(values.subarray(Math.max(0, index - reach), index + reach + 1));
}

/** The sample at which the strongest of these blocks begins, unless all are zero or lie at the ends. */
function strongestBlock(strengths: Float64Array, hop: number, endShare: number): number | undefined {
  const { length } = strengths;
  const inner = strengths.map((strength, k) => (Math.min(k, length - k) > endShare * length + 2 ? strength : 0));
  const strongest = indexOfMax(inner);
  return inner[strongest] ? strongest * hop : undefined;
}

/** A burst that no response explains. */
function findBang(heard: Float64Array, unexplained: Float64Array, sampleRateHz: number): number | undefined {
  const block = Math.ceil(BANG.blockSeconds * sampleRateHz);
  const levelsOf = (samples: Float64Array): Float64Array =>
    new Float64Array(Math.floor(samples.length / block)).map((_, k) =>
      rms(samples.subarray(k * block, (k + 1) * block)),
    );
  const [sound, rest] = [levelsOf(heard), levelsOf(unexplained)];
  const faintest = FAINTEST_SHARE * rms(heard);
  const leastAt = (k: number): number =>
    Math.max(
      LEAST_RISE * medianAround(rest, k, BANG.reach),
      LEAST_SHARE * Math.max(faintest, medianAround(sound, k, BANG.reach)),
    );
  return strongestBlock(
    rest.map((level, k) => (level > leastAt(k) ? level : 0)),
    block,
    BANG.endShare,
  );
}

/**
 * A jump from one sample to the next. Rumble and harmonics hide it in the level, but they can be predicted and it
 * cannot. A loudspeaker that buzzes makes one in every cycle, so it has to stand alone.
 */
function findJump(heard: Float64Array, unexplained: Float64Array): number | undefined {
  const { block, order, reach, leastCrest } = JUMP;
  const hop = block - 2 * order;
  const blockOf = (samples: Float64Array, k: number): Float64Array => samples.subarray(k * hop, k * hop + block);
  const errors = Array.from({ length: (heard.length - block) / hop + 1 }, (_, k) => {
    const part = blockOf(heard, k);
    const sizes = analysisLattice(estimateReflections(part, order), part).subarray(order).map(Math.abs);
    return { peak: peakOf(sizes), usual: median(sizes) };
  });
  const peaks = Float64Array.from(errors, ({ peak }) => peak);
  const faintest = FAINTEST_SHARE * rms(heard);
  const isJump = (peak: number, k: number): boolean =>
    peak > Math.max(leastCrest * errors[k]!.usual, 2 * medianAround(peaks, k, reach)) &&
    Math.min(peak, peakOf(blockOf(unexplained, k))) >
      LEAST_SHARE * Math.max(faintest, standardDeviation(blockOf(heard, k)));
  return strongestBlock(
    peaks.map((peak, k) => (isJump(peak, k) ? peak : 0)),
    hop,
    JUMP.endShare,
  );
}

/** Says where there is one. Both signals span the sweep. */
export function findClicks(heard: Float64Array, unexplained: Float64Array, sampleRateHz: number): string[] {
  const click = findBang(heard, unexplained, sampleRateHz) ?? findJump(heard, unexplained);
  if (click === undefined) return [];
  return [
    `There is a click or a bang ${(click / sampleRateHz).toFixed(2)} s into the sweep. If samples were ` +
      'lost there, the response is wrong around the frequency that was playing. Record it again.',
  ];
}
