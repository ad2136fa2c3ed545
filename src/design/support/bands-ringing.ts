// Where a seat would ring longer than before, the fit is given the times by which that band must have fallen.
import { BASS_BANDS_HZ } from '../../analyze/bass-figures.ts';
import { clamp } from '../../numeric/statistics.ts';
import { dot, vectorOf } from '../../numeric/vectors.ts';
import { dbToPower } from '../../signal/decibels.ts';
import { fft, inverseFft, multiply } from '../../signal/fft.ts';
import { chainResponse } from '../../system/response.ts';
import {
  coarse,
  product,
  SAMPLES,
  SAMPLE_SECONDS,
  silence,
  BINS,
  HEARD_BINS,
  unpacked,
  type Packed,
} from './bands-grid.ts';
import { BINS_HZ, causal, RATE_HZ } from './grid.ts';
import type { Comparison } from './judge.ts';

/** A band, by its index, in which an input rings longer at a seat. */
export interface Complaint extends Comparison {
  readonly band: number;
}

export interface Deadline {
  readonly filter: Packed;
  /** It must have fallen by `fallDb` so long after it has fallen by 1 dB. */
  readonly seconds: number;
  readonly fallDb: number;
  readonly price: number;
}

/** Each time that a complaint comes again, its deadline is sooner and dearer by these. */
const REPEAT = { sooner: 0.97, dearer: 3 };
const PRICE = 0.02;
/** Sound that comes before time zero is moved behind it. */
const LEAD = chainResponse({ delayMs: 70 }, BINS_HZ, RATE_HZ);

/** The band-pass by which `bassFigures` judges. It also undoes the cost's weight, which is alike for each octave. */
function filterFor(centreHz: number): Packed {
  const gains = BINS_HZ.map((hz) => Math.sqrt(hz / (1 + 4 * (hz / centreHz - centreHz / hz) ** 4)) + 1e-4);
  return coarse(multiply(causal(gains), LEAD));
}

/** @param alike All that were made of one band, input and seat. */
export function deadlinesOf(alike: readonly Complaint[]): Deadline[] {
  const { band, before } = alike[0]!;
  const { earlyDecaySeconds, ringSeconds } = before.bands[band]!;
  const [filter, sooner] = [filterFor(BASS_BANDS_HZ[band]!), REPEAT.sooner ** alike.length];
  const price = PRICE * REPEAT.dearer ** (alike.length - 1);
  return [
    { filter, price, fallDb: 11, seconds: (sooner * earlyDecaySeconds) / 6 },
    { filter, price, fallDb: 21, seconds: sooner * ringSeconds },
  ];
}

/** A residual, with its gradient by what is heard. */
export interface Miss {
  readonly residual: number;
  slope(): Packed;
}

/** By the logarithm of the energy that is left at the deadline, against what may be. None if it is met. */
export function missOf(heard: Packed, { filter, seconds, fallDb, price }: Deadline): Miss[] {
  const samples = inverseFft(unpacked(product(heard, filter)));
  const whole = dot(samples, samples);
  let start = 0;
  for (let rest = whole * (1 - dbToPower(-1)), n = 0; rest > 0 && n < SAMPLES; rest -= samples[n++]! ** 2)
    start = n + Math.min(1, rest / samples[n]! ** 2);
  const late = vectorOf(SAMPLES, (n) => samples[n]! * clamp(n + 1 - start - seconds / SAMPLE_SECONDS, 0, 1));
  const left = dot(late, samples);
  const excess = Math.log(left / whole / dbToPower(-fallDb));
  if (!(excess > 0)) return [];
  function slope(): Packed {
    const { re, im } = fft(
      late.map((value, n) => ((4 * Math.sqrt(price)) / SAMPLES) * (value / left - samples[n]! / whole)),
      SAMPLES,
    );
    const both = silence();
    both.set(re.subarray(0, HEARD_BINS));
    both.set(im.subarray(0, HEARD_BINS), BINS);
    return product(filter, both, -1);
  }
  return [{ residual: Math.sqrt(price) * excess, slope }];
}
