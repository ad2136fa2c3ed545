// How long the bass rings without the design, in the prediction and through the device, and what noise hides of that.
import { bassFigures, type RingFigures } from '../analyze/bass-figures.ts';
import { snrDbAt } from '../analyze/noise.ts';
import { maxOf, peakIndex, sumOf } from '../numeric/statistics.ts';
import { dbToGain, dbToPower, powerToDb } from '../signal/decibels.ts';
import { binFrequenciesHz, inverseFft, powerOf, type Spectrum } from '../signal/fft.ts';
import { within } from '../signal/grid.ts';
import type { Range } from '../signal/types.ts';
import { pressureAt } from '../system/sound.ts';
import type { Take } from './curves.ts';
import type { Predictor } from './predictor.ts';
import type { Part } from './subjects.ts';

export interface DecayFigures {
  /** Without the design. */
  readonly before: RingFigures;
  readonly predicted: RingFigures;
  readonly measured: RingFigures;
  /** The noise against the whole, in the measurement or in the prediction, whichever has more. Late energy ends there. */
  readonly noiseDb: number;
}

/** Of the bass as a whole. */
export interface Decay extends DecayFigures {
  /** Those octaves in which there is sound. */
  readonly bands: readonly (DecayFigures & { readonly frequencyHz: number })[];
}

const [RATE_HZ, SIZE] = [1024, 2048];
const FREQUENCY_HZ = binFrequenciesHz(SIZE, RATE_HZ);
const AHEAD_SECONDS = 0.25;
/** The measurements must span this for the bass as a whole to be judged, and its noise is read over the wider one. */
const WHOLE_HZ = { least: [63, 100], noise: [25, 120] } as const;
/** A band further below the loudest holds mostly its neighbours' sound. */
const DEPTH_DB = 15;
/** What a microphone that stands 5 cm off may add to the late sound's amplitude. */
const LEEWAY = { factor: 1.25, ofWhole: dbToGain(-26) };

/** All that are compared lose the same deep bass, where one of them was not swept or has only noise. */
function figuresOf({ re, im }: Spectrum, lowHz: number): ReturnType<typeof bassFigures> {
  const gains = FREQUENCY_HZ.map((hz) => (lowHz > 21 ? 1 / Math.hypot(1, (lowHz / hz) ** 4) : 1));
  const cycle = inverseFft({ re: re.map((one, i) => one * gains[i]!), im: im.map((one, i) => one * gains[i]!) });
  const start = peakIndex(cycle) - AHEAD_SECONDS * RATE_HZ + SIZE;
  return bassFigures({ sampleRateHz: RATE_HZ, samples: cycle.map((_, n) => cycle[(start + n) % SIZE]!) });
}

/** The noise's share of a range, in a sum of takes that each bring their own. */
function noiseOf(sum: Spectrum, terms: readonly (readonly [Take, Spectrum])[]): (rangeHz: Range) => number {
  const noises = terms.map(([{ noise }, pressure]) =>
    powerOf(pressure).map((power, i) => power * dbToPower(-snrDbAt(noise, FREQUENCY_HZ[i]! || 1))),
  );
  const energyIn = (power: Float64Array, rangeHz: Range): number => sumOf(within(FREQUENCY_HZ, power, rangeHz));
  const power = powerOf(sum);
  return (rangeHz) => powerToDb(sumOf(noises.map((noise) => energyIn(noise, rangeHz))) / energyIn(power, rangeHz));
}

/**
 * Undefined unless all are impulse responses that go on into their noise, since smoothing or a window shortens a decay.
 * @param bare What plays without the design.
 */
export function compareDecay(
  bare: readonly Part[],
  parts: readonly Part[],
  predictor: Predictor,
  after: Take,
  [lowHz, highHz]: Range,
): Decay | undefined {
  const ways = [...new Set(parts.map(({ way }) => way))];
  const hasTails = [after, ...ways.map(predictor.takeOf)].every(({ noise }) => noise !== undefined);
  if (!hasTails || lowHz > WHOLE_HZ.least[0] || highHz < WHOLE_HZ.least[1]) return undefined;
  const pressureOf = (some: readonly Part[]): Spectrum => predictor.pressureOf(some, FREQUENCY_HZ);
  const [predictedSum, measuredSum] = [pressureOf(parts), pressureAt(after.sound(), FREQUENCY_HZ)];
  const byWay = ways.map(
    (way) => [predictor.takeOf(way), pressureOf(parts.filter((part) => part.way === way))] as const,
  );
  const noises = [noiseOf(predictedSum, byWay), noiseOf(measuredSum, [[after, measuredSum]])];
  const all = [pressureOf(bare), predictedSum, measuredSum].map((pressure) => figuresOf(pressure, lowHz));
  function compared(figures: readonly RingFigures[], [fromHz, toHz]: Range): DecayFigures {
    const [before, predicted, measured] = figures.map(({ lateDb, earlyDecaySeconds }) => ({
      lateDb,
      earlyDecaySeconds,
    }));
    const noiseDb = maxOf(noises.map((noise) => noise([Math.max(fromHz, lowHz), toHz])));
    return { before: before!, predicted: predicted!, measured: measured!, noiseDb };
  }
  const wanted = all[1]!.bands;
  const loudestDb = maxOf(wanted.map(({ levelDb }) => levelDb));
  const bands = wanted.flatMap(({ frequencyHz, levelDb }, k) => {
    if (frequencyHz < lowHz || frequencyHz > highHz || levelDb < loudestDb - DEPTH_DB) return [];
    const figures = all.map(({ bands }) => bands[k]!);
    return [{ frequencyHz, ...compared(figures, [frequencyHz / Math.SQRT2, frequencyHz * Math.SQRT2]) }];
  });
  return bands.length > 1 ? { ...compared(all, WHOLE_HZ.noise), bands } : undefined;
}

/** By more than noise and a microphone that was put back can account for. */
export function ringsLonger({ predicted, measured, noiseDb }: DecayFigures): boolean {
  const most = LEEWAY.factor * dbToGain(predicted.lateDb) + LEEWAY.ofWhole + dbToGain(noiseDb);
  return dbToGain(measured.lateDb) > most;
}
