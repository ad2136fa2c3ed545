// Decay times in narrow bass bands of equal width, from a cosine-modulated bank.
import * as z from 'zod';
import { badOption } from '../../errors.ts';
import { cosineFilters } from '../../filters/banks/cosine/bank.ts';
import { NARROW_BANK } from '../../filters/banks/stock.ts';
import { maxOf, sumOf } from '../../numeric/statistics.ts';
import { powerToDb } from '../../signal/decibels.ts';
import { convolve } from '../../signal/fft.ts';
import { atLowerRate, FLAT_SHARE } from '../../signal/resample.ts';
import { soundingSpan } from '../../signal/sounding.ts';
import type { Range, Signal } from '../../signal/types.ts';
import { validate } from '../../validate.ts';
import { decayCurve, fitDecay, noiseFloor, type DecayCurve } from './fit.ts';
import type { WithholdingReason } from './index.ts';
import { extentOf, linearAxis, type Graph } from '../graph.ts';

export const bassDecaySchema = z.object({
  bandwidthHz: z.number().min(5).max(40).default(10),
  /** Bands whose centres lie inside it. By default from 20 Hz to 300 Hz, or as far as the bank reaches. */
  rangeHz: z.tuple([z.number().min(0), z.number().positive()]).optional(),
});

/** Each figure's part of the decay curve. */
const FITS_DB = { t20Seconds: [-25, -5], t30Seconds: [-35, -5] } as const;
export type BassFigure = keyof typeof FITS_DB;

/** A figure is null where it is withheld. */
export interface BassBand extends Readonly<Record<BassFigure, number | null>> {
  readonly frequencyHz: number;
  /** The band's energy, against that of the strongest. */
  readonly levelDb: number;
  /** How far the decay can be followed. */
  readonly rangeDb: number;
  readonly withheld: Readonly<Partial<Record<BassFigure, WithholdingReason>>>;
}

export interface BassDecay {
  readonly bandwidthHz: number;
  /** A faster decay cannot be told from the ringing of the bands themselves. */
  readonly shortestSeconds: number;
  readonly bands: readonly BassBand[];
}

/** The least product of bandwidth and decay time: about twice what the bank shows for a bare impulse. */
const LEAST_CYCLES = 3;
/** The noise must lie this far below the end of a fit (ISO 3382-1, 5.3.3). */
const MARGIN_DB = 10;
const MOST_NONLINEARITY = 0.1;
/** Below this, against the strongest band, a band may hold only what leaks from there. */
const LEAK_DB = -70;
const LEAD_SECONDS = 0.2;
const LONGEST_SECONDS = 20;

/** The bands that lie wholly below the lowpass which comes before the bank. */
const USABLE_BANDS = Math.floor(FLAT_SHARE * NARROW_BANK.bandCount - 1);

function bandsWithin(bandwidthHz: number, [lowHz, highHz]: Range): number[] {
  // Band 0 reaches down to 0 Hz, where it meets its own mirror image.
  const all = Array.from({ length: USABLE_BANDS - 1 }, (_, i) => i + 1);
  const bands = all.filter((band) => (band + 0.5) * bandwidthHz >= lowHz && (band + 0.5) * bandwidthHz <= highHz);
  if (bands.length > 0) return bands;
  throw badOption(
    `No band has its centre from ${lowHz} Hz to ${highHz} Hz. At this width they lie from ${1.5 * bandwidthHz} Hz to ` +
      `${(USABLE_BANDS - 0.5) * bandwidthHz} Hz. Change the range or the width.`,
  );
}

/** A band's two filters are in quadrature, so the sum of their squares does not swing with the wave. */
function bandEnergy(samples: Float64Array, band: number): Float64Array {
  const { analysis, synthesis } = cosineFilters(NARROW_BANK, band);
  const quadrature = convolve(samples, synthesis);
  // It ends before the filter's main lobe runs over the end of the response.
  const length = samples.length + (analysis.length - 1) / 2 - 2 * NARROW_BANK.bandCount;
  return convolve(samples, analysis)
    .subarray(0, length)
    .map((value, n) => value ** 2 + quadrature[n]! ** 2);
}

function decaySeconds(curve: DecayCurve, levelsDb: Range, shortestSeconds: number): number | WithholdingReason {
  if (!(curve.rangeDb >= MARGIN_DB - levelsDb[0])) return curve.isCutShort ? 'too-short' : 'noise';
  const fit = fitDecay(curve, levelsDb);
  if (!fit || fit.seconds < shortestSeconds) return 'too-fast';
  return fit.nonlinearity > MOST_NONLINEARITY ? 'not-straight' : fit.seconds;
}

/**
 * Neighbouring bands overlap, so a mode also rings, more faintly, in the bands on either side of its own.
 * @throws EvenroomError if the response is silent or too short, or the range holds no band.
 */
export function bassDecay(impulse: Signal, options: z.input<typeof bassDecaySchema> = {}): BassDecay {
  const { bandwidthHz, rangeHz = [20, 300] } = validate(bassDecaySchema, options, 'A setting of the bands');
  const wanted = bandsWithin(bandwidthHz, rangeHz);
  const shortestSeconds = LEAST_CYCLES / bandwidthHz;
  const { sampleRateHz } = impulse;
  const { peak, end } = soundingSpan(impulse, shortestSeconds);
  const start = Math.max(0, peak - Math.round(LEAD_SECONDS * sampleRateHz));
  const sound = impulse.samples.subarray(start, Math.min(end, peak + LONGEST_SECONDS * sampleRateHz));
  const rateHz = 2 * NARROW_BANK.bandCount * bandwidthHz;
  if (rateHz > sampleRateHz) {
    throw badOption(`Bands this wide need a sample rate of ${rateHz} Hz. Make them narrower.`);
  }
  // Silence before it gives the lowpass room to ring ahead of the sound.
  const padded = new Float64Array(Math.round((100 * sampleRateHz) / rateHz) + sound.length);
  padded.set(sound, padded.length - sound.length);
  const low = atLowerRate({ sampleRateHz, samples: padded }, rateHz);
  const energies = Array.from({ length: NARROW_BANK.bandCount }, (_, band) => bandEnergy(low, band));
  const totals = energies.map((energy) => sumOf(energy));

  const bands = wanted.map((band): BassBand => {
    const levelDb = powerToDb(totals[band]! / maxOf(totals));
    const envelope = { stepSeconds: 1 / rateHz, energy: energies[band]! };
    const floor = noiseFloor(envelope);
    const curve = floor && decayCurve(envelope, floor);
    const outcome = (figure: BassFigure): number | WithholdingReason => {
      if (levelDb + FITS_DB[figure][0] < LEAK_DB) return 'no-signal';
      return curve ? decaySeconds(curve, FITS_DB[figure], shortestSeconds) : 'noise';
    };
    const outcomes = { t20Seconds: outcome('t20Seconds'), t30Seconds: outcome('t30Seconds') };
    const figure = (value: number | WithholdingReason): number | null => (typeof value === 'number' ? value : null);
    return {
      frequencyHz: (band + 0.5) * bandwidthHz,
      levelDb,
      rangeDb: curve?.rangeDb || 0,
      t20Seconds: figure(outcomes.t20Seconds),
      t30Seconds: figure(outcomes.t30Seconds),
      withheld: Object.fromEntries(Object.entries(outcomes).filter(([, value]) => typeof value === 'string')),
    };
  });
  return { bandwidthHz, shortestSeconds, bands };
}

export function bassDecayGraph({ bandwidthHz, shortestSeconds, bands }: BassDecay, simulated: boolean): Graph {
  const x = bands.map(({ frequencyHz }) => frequencyHz);
  const [t20, t30] = (['t20Seconds', 't30Seconds'] as const).map((id) => bands.map((band) => band[id] ?? NaN));
  const longestSeconds = Math.max(2 * shortestSeconds, extentOf([t20!, t30!])[1]);
  return {
    title: 'Bass decay',
    simulated,
    note: `Bands of ${bandwidthHz} Hz, which cannot resolve a decay in the shaded stretch`,
    x: linearAxis('Frequency', 'Hz', [x[0]! - bandwidthHz / 2, x.at(-1)! + bandwidthHz / 2]),
    y: linearAxis('Decay time', 's', [0, Math.ceil(11.5 * longestSeconds) / 10]),
    lower: linearAxis('Band level', 'dB', [-40, 5]),
    traces: [
      { label: 'T20', x, y: t20!, colour: 'accent', style: 'points' },
      { label: 'T30', x, y: t30!, colour: 'trace-1', style: 'circles' },
      { label: 'Level', x, y: bands.map(({ levelDb }) => levelDb), colour: 'muted', style: 'points', pane: 'lower' },
    ],
    marks: [{ axis: 'y', at: 0, to: shortestSeconds }],
  };
}
