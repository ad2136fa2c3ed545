// What is known of a supporter before any search: how loud it is, and the fixed filter that keeps it to its range.
// The search sets short taps ahead of that filter. Without it the steep skirts would make the search crawl.
import { median, sumOf } from '../../numeric/statistics.ts';
import { vectorOf } from '../../numeric/vectors.ts';
import { binFrequenciesHz, fft, inverseFft, multiply, powerOf, type Spectrum } from '../../signal/fft.ts';
import { within } from '../../signal/grid.ts';
import { windowMean } from '../../signal/smoothing.ts';
import { faded } from '../../signal/window.ts';
import { BASS_RATE_HZ } from '../../system/taps.ts';
import { HEARD_WEIGHTS, WEIGHTS } from './cost.ts';
import { BINS_HZ, causal, RATE_HZ, SIZE, STRIDE } from './grid.ts';
import type { Bass } from './problem.ts';

/** The taps that are searched. Longer ones gain nothing, even where the room rings for longer. */
export const FREE_TAPS = Math.round(0.3 * RATE_HZ);
/** The stored taps add the time for the fixed filter to ring out. */
const STORED = { taps: 0.5 * BASS_RATE_HZ, fade: 0.1 * BASS_RATE_HZ };
/** The price of playing at the edges of the range, against the supporter's own power, and how steeply it rises. */
const OUTSIDE = { belowPrice: 0.01, abovePrice: 0.1, belowOrder: 4, aboveOrder: 12 };
const SMOOTHING_OCTAVES = 2 / 3;
const LEAST_GAIN = 1e-6;

export interface Shaping {
  /** Its power at the seats, smoothed. */
  readonly power: Float64Array;
  /** By bin, of the power of its support. */
  readonly outsidePrices: Float64Array;
  /** The fixed filter, on `BINS_HZ` and up to half of `BASS_RATE_HZ`. */
  readonly filter: Spectrum;
  readonly wholeFilter: Spectrum;
}

export function shapingOf({ seats, supporters }: Bass, supporter: number): Shaping {
  const { rangeHz } = supporters[supporter]!;
  const powers = seats.map(({ responses }) => powerOf(responses[supporter]!));
  const raw = BINS_HZ.map((_, bin) => sumOf(seats.map(({ weight }, k) => weight * powers[k]![bin]!)));
  const power = BINS_HZ.map((hz) => windowMean(BINS_HZ, raw, Math.max(hz, 2), SMOOTHING_OCTAVES));
  const [usual, { belowPrice, belowOrder, abovePrice, aboveOrder }] = [
    median(within(BINS_HZ, power, rangeHz)),
    OUTSIDE,
  ];
  const outside = (hz: number): number =>
    usual *
    (belowPrice * (rangeHz[0] / Math.max(hz, 2)) ** (2 * belowOrder) +
      abovePrice * (hz / rangeHz[1]) ** (2 * aboveOrder));
  // It evens out the curvature of the cost, so that every frequency is searched at one pace.
  const gains = binFrequenciesHz(STRIDE * SIZE, BASS_RATE_HZ).map((hz, bin) => {
    const heard = (HEARD_WEIGHTS[bin] ?? 0) * (power[bin] ?? 0);
    return (heard + (WEIGHTS[bin] ?? WEIGHTS.at(-1)!) * outside(hz)) ** -0.5;
  });
  const floor = LEAST_GAIN * Math.max(...gains);
  const wholeFilter = causal(
    gains.map((gain) => gain + floor),
    BASS_RATE_HZ,
  );
  return {
    power,
    outsidePrices: BINS_HZ.map((hz, bin) => WEIGHTS[bin]! * outside(hz)),
    filter: { re: wholeFilter.re.slice(0, BINS_HZ.length), im: wholeFilter.im.slice(0, BINS_HZ.length) },
    wholeFilter,
  };
}

/** The free taps and the fixed filter in one, at `BASS_RATE_HZ`. */
export function storedTaps({ wholeFilter }: Shaping, free: Float64Array, gain: number): Float64Array {
  const spread = vectorOf(STRIDE * free.length, (n) => (n % STRIDE === 0 ? gain * free[n / STRIDE]! : 0));
  return faded(inverseFft(multiply(fft(spread, STRIDE * SIZE), wholeFilter)).slice(0, STORED.taps), 0, STORED.fade);
}

/** Of stored taps, on `BINS_HZ`. */
export function storedSpectrum(taps: Float64Array): Spectrum {
  const { re, im } = fft(taps, STRIDE * SIZE);
  return { re: re.slice(0, BINS_HZ.length), im: im.slice(0, BINS_HZ.length) };
}
