// A cascade of direct form I sections in integer arithmetic, bit for bit, and what it does to a signal.
import type { Biquad } from '../../filters/biquad.ts';
import { peakGainDb } from '../../filters/peak-gain.ts';
import { runBiquads } from '../../filters/run.ts';
import { seededRandom } from '../../numeric/random.ts';
import { clamp, standardDeviation } from '../../numeric/statistics.ts';
import { gainToDb } from '../../signal/decibels.ts';
import { limitOf, toWords, type Word } from './rounding.ts';
import { ringingSamples } from './taps.ts';

/** How samples are held between the sections. Products are summed in full, and shortened once for each section. */
export interface Datapath extends Word {
  /** Further low bits that the feedback keeps. */
  readonly feedbackBits: number;
  readonly rounding: 'nearest' | 'down';
  /** Where the sections wrap round, the input is shifted down by guard bits, and the output up again with saturation. */
  readonly overflow: 'wrap' | 'saturate';
}

/**
 * `q31` is CMSIS-DSP's arm_biquad_cas_df1_32x64_q31 and `q15` its arm_biquad_cascade_df1_q15. The makers of the other
 * chips do not publish their arithmetic, so those get a model: samples in the coefficients' format, rounded.
 */
export function datapathFor(coefficients: string, word: Word): Datapath {
  if (coefficients === 'q31')
    return { bits: 32, fractionBits: 31, feedbackBits: 32, rounding: 'down', overflow: 'wrap' };
  if (coefficients === 'q15')
    return { bits: 16, fractionBits: 15, feedbackBits: 0, rounding: 'down', overflow: 'saturate' };
  return { ...word, feedbackBits: 0, rounding: 'nearest', overflow: 'saturate' };
}

const LONGEST_RINGING_SAMPLES = 2 ** 21;
/** For the tail that is not summed, and for the sections' own rounding. */
const GUARD_SLACK = 1.02;

/** The largest output of any section for any input within ±1: the sum of its impulse response's magnitudes. */
function worstCaseGain(biquads: readonly Biquad[]): number {
  let impulse: Float64Array = new Float64Array(Math.min(ringingSamples(biquads), LONGEST_RINGING_SAMPLES));
  impulse[0] = 1;
  return biquads.reduce((most, biquad) => {
    impulse = runBiquads(impulse, [biquad]);
    return Math.max(
      most,
      impulse.reduce((sum, value) => sum + Math.abs(value), 0),
    );
  }, 1);
}

/** So many that no full-scale signal makes a section wrap round. */
export function guardBits(biquads: readonly Biquad[], { overflow }: Datapath): number {
  return overflow === 'wrap' ? Math.ceil(Math.log2(GUARD_SLACK * worstCaseGain(biquads))) : 0;
}

/** The sections must be representable in `word`. */
export function runDirectForm(input: Int32Array, biquads: readonly Biquad[], word: Word, path: Datapath): Int32Array {
  const [extra, shift] = [BigInt(path.feedbackBits), BigInt(word.fractionBits)];
  const half = path.rounding === 'nearest' ? (1n << shift) >> 1n : 0n;
  const stateBits = path.bits + path.feedbackBits;
  const most = (1n << BigInt(stateBits - 1)) - 1n;
  const guard = guardBits(biquads, path);
  const samples = input.map((sample) => sample >> guard);
  for (const biquad of biquads) {
    const [b0, b1, b2, a1, a2] = toWords(biquad, word).map(BigInt) as [bigint, bigint, bigint, bigint, bigint];
    let [x1, x2, y1, y2] = [0n, 0n, 0n, 0n];
    for (let n = 0; n < samples.length; n++) {
      const x = BigInt(samples[n]!);
      const sum = b0 * x + b1 * x1 + b2 * x2 + ((a1 * y1) >> extra) + ((a2 * y2) >> extra);
      let y = ((sum << extra) + half) >> shift;
      if (y > most || y < ~most) y = path.overflow === 'wrap' ? BigInt.asIntN(stateBits, y) : y > 0n ? most : ~most;
      x2 = x1;
      x1 = x;
      y2 = y1;
      y1 = y;
      samples[n] = Number(y >> extra);
    }
  }
  const fullScale = 2 ** (path.bits - 1);
  return samples.map((sample) => clamp(sample * 2 ** guard, -fullScale, fullScale - 1));
}

const TEST_SAMPLES = 16_384;
/** Low enough that overflow does not pass for noise. */
const TEST_PEAK = 1 / 16;

/** What the arithmetic adds to white noise that goes through it, against a full-scale sine and without its offset. */
export function noiseDbfs(biquads: readonly Biquad[], word: Word, path: Datapath): number {
  const [random, one] = [seededRandom(1), 2 ** path.fractionBits];
  const input = Int32Array.from({ length: TEST_SAMPLES }, () => Math.round((2 * random() - 1) * TEST_PEAK * one));
  const actual = runDirectForm(input, biquads, word, path);
  const error = runBiquads(Float64Array.from(input), biquads).map((ideal, n) => actual[n]! - ideal);
  // The first half is left for the filters to settle. No output is cleaner than its own last bit.
  const rms = Math.max(standardDeviation(error.subarray(TEST_SAMPLES / 2)), Math.sqrt(1 / 12));
  return gainToDb((Math.SQRT2 * rms) / one);
}

/** How far the fullest section stays from overflow: with a full-scale sine, and with the worst full-scale signal. */
export function overflowMarginsDb(
  biquads: readonly Biquad[],
  path: Datapath,
  sampleRateHz: number,
): Record<'sineDb' | 'worstCaseDb', number> {
  const sineDb = Math.max(0, ...biquads.map((_, k) => peakGainDb(biquads.slice(0, k + 1), sampleRateHz)));
  const headroomDb = gainToDb(limitOf(path) * 2 ** guardBits(biquads, path));
  return { sineDb: headroomDb - sineDb, worstCaseDb: headroomDb - gainToDb(worstCaseGain(biquads)) };
}
