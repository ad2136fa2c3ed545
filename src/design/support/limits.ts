// The limits that hold for all inputs together. Each bounds a sum of magnitudes at every frequency, and is kept by the
// method of multipliers: a soft price, whose threshold moves between the rounds of the search until the limit holds.
import { maxOf } from '../../numeric/statistics.ts';
import { dbToGain } from '../../signal/decibels.ts';
import { binFrequenciesHz, fft, powerOf, type Spectrum } from '../../signal/fft.ts';
import { movingMean } from '../../signal/log-filters.ts';
import { BASS_RATE_HZ } from '../../system/taps.ts';
import { WEIGHTS } from './cost.ts';
import { BINS_HZ } from './grid.ts';
import type { Bass } from './problem.ts';
import type { Supporter } from './supporters.ts';

/** Beyond a supporter's range its ceiling falls by so many dB an octave, down to the floor. */
const SKIRT_DB = { below: 24, above: 72, floor: 60 };
/** The search aims at this share of a limit, which leaves room for what happens between its bins. */
const AIMED = 0.95;
/** Rounds off the corner that a magnitude has at zero, as a share of the limit. */
const CORNER = 0.003;
/** An eighth of a hertz, which is 16 points for each tap. */
const DENSE_SIZE = 2 ** 14;

/** The most that the support of all inputs may add up to, as gains. */
export function ceilingOf({ rangeHz: [lowHz, highHz], ceilingDb }: Supporter, frequencyHz: Float64Array): Float64Array {
  const ceilingsDb = frequencyHz.map((hz) => {
    const below = hz < lowHz ? ceilingDb(lowHz) + SKIRT_DB.below * Math.log2(hz / lowHz) : Infinity;
    const above = hz > highHz ? ceilingDb(highHz) - SKIRT_DB.above * Math.log2(hz / highHz) : Infinity;
    return Math.min(ceilingDb(hz), below, above);
  });
  const floorDb = maxOf(ceilingsDb) - SKIRT_DB.floor;
  return ceilingsDb.map((db) => dbToGain(Math.max(db, floorDb)));
}

export interface JointLimit {
  readonly supporter: number;
  /** The support alone, or the whole paths with what was there. */
  readonly of: 'support' | 'paths';
  readonly gains: Float64Array;
  /** Of each input's power. They are smooth, and bring the sum near the limit. */
  readonly prices: Float64Array;
  /** How far below the limit the price begins, as a share of it. */
  readonly shifts: Float64Array;
}

export function sumOfMagnitudes(spectra: readonly Spectrum[], length: number): Float64Array {
  const sum = new Float64Array(length);
  for (const spectrum of spectra) powerOf(spectrum).forEach((power, bin) => (sum[bin]! += Math.sqrt(power)));
  return sum;
}

/** Each supporter's own ceiling, and the drive beyond which the preamp would have to take off more. */
export function jointLimits({ supporters, inputs, mostDrive }: Bass): JointLimit[] {
  return supporters.flatMap((one, supporter): JointLimit[] => {
    const was = sumOfMagnitudes(
      inputs.map(({ paths }) => paths[supporter]!),
      BINS_HZ.length,
    );
    // What is there already must not count as too much, or support would be spent on lowering it.
    const drive = was.map((gain, bin) => Math.max(gain / AIMED, mostDrive / Math.max(1e-3, one.protection[bin]!)));
    return [
      {
        supporter,
        of: 'support',
        gains: ceilingOf(one, BINS_HZ),
        prices: new Float64Array(BINS_HZ.length),
        shifts: new Float64Array(BINS_HZ.length),
      },
      {
        supporter,
        of: 'paths',
        gains: drive,
        prices: new Float64Array(BINS_HZ.length),
        shifts: new Float64Array(BINS_HZ.length),
      },
    ];
  });
}

/** One supporter's spectra, by input. Each is in the unit of its input. */
export interface Column {
  readonly spectra: readonly Spectrum[];
  readonly units: readonly number[];
}

/** By bin, the share of the limit that is used. */
export function usedShares({ gains }: JointLimit, { spectra, units }: Column): Float64Array {
  const used = new Float64Array(gains.length);
  spectra.forEach(({ re, im }, input) => {
    const unit = units[input]!;
    for (let bin = 0; bin < used.length; bin++) {
      const scale = unit / gains[bin]!;
      used[bin]! += Math.sqrt(scale * scale * (re[bin]! * re[bin]! + im[bin]! * im[bin]!) + CORNER * CORNER) - CORNER;
    }
  });
  return used;
}

export function addLimitCost(gradients: readonly Spectrum[], limit: JointLimit, column: Column, price: number): number {
  const used = usedShares(limit, column);
  const { spectra, units } = column;
  let cost = 0;
  for (let bin = 0; bin < used.length; bin++) {
    const over = used[bin]! + limit.shifts[bin]! - AIMED;
    if (over <= 0) continue;
    cost += price * WEIGHTS[bin]! * over * over;
    for (let input = 0; input < spectra.length; input++) {
      const [re, im, scale] = [spectra[input]!.re[bin]!, spectra[input]!.im[bin]!, units[input]! / limit.gains[bin]!];
      const magnitude = Math.sqrt(scale * scale * (re * re + im * im) + CORNER * CORNER);
      const slope = (2 * price * WEIGHTS[bin]! * over * scale * scale) / magnitude;
      gradients[input]!.re[bin]! += slope * re;
      gradients[input]!.im[bin]! += slope * im;
    }
  }
  return cost;
}

const RESTRAINT = { bins: 3, mostFall: 0.5 };

/** Raises the prices where the limit is passed, and lowers them where there is room. `felt` is the least that acts. */
export function restrain(limit: JointLimit, column: Column, felt: Float64Array, pace: number): void {
  const { bins, mostFall } = RESTRAINT;
  const squares = usedShares(limit, column).map((used) => used ** 2);
  movingMean(movingMean(squares, bins), bins).forEach((square, bin) => {
    const factor = Math.max(Math.sqrt(square), mostFall) ** pace;
    limit.prices[bin] = Math.max(0, (limit.prices[bin]! + felt[bin]!) * factor - felt[bin]!);
  });
}

/** Moves the thresholds by what is still over. `kept` is the old price against the next. */
export function tighten(limit: JointLimit, column: Column, kept: number): void {
  usedShares(limit, column).forEach((used, bin) => {
    limit.shifts[bin] = kept * Math.max(0, limit.shifts[bin]! + used - AIMED);
  });
}

const DENSE_HZ = binFrequenciesHz(DENSE_SIZE, BASS_RATE_HZ);

/** The largest share of its ceiling that these taps of all inputs use, on a dense grid. */
export function usedOfCeiling(supporter: Supporter, taps: readonly Float64Array[]): number {
  const ceiling = ceilingOf(supporter, DENSE_HZ);
  const sum = sumOfMagnitudes(
    taps.map((one) => fft(one, DENSE_SIZE)),
    ceiling.length,
  );
  return maxOf(sum.map((gain, bin) => gain / ceiling[bin]!));
}
