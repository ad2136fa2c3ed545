// The measurements as complex pressures on one time axis, and what they add up to.
import { badOption } from '../../errors.ts';
import { bandBiquad } from '../../filters/biquad.ts';
import type { PresetChannel } from '../../filters/preset.ts';
import { over, polar, times } from '../../numeric/complex.ts';
import { dbToGain, powerToDb } from '../../signal/decibels.ts';
import type { Spectrum } from '../../signal/fft.ts';
import { logGrid, overlapOf, spanOf } from '../../signal/grid.ts';
import type { Curve, Measurement, Range } from '../../signal/types.ts';
import { countOf, formatHz } from '../../wording.ts';
import { pressureAt, soundOf, spectrumAt } from '../sum/sound.ts';
import { POINTS_PER_OCTAVE } from '../average.ts';
import { timingWarnings } from '../sum/time-axis.ts';
import { HIGHEST_HZ, MOST_SEATS, MOST_SUBS } from './options.ts';

/** By subwoofer, then by seat. */
export type SubMeasurements = readonly (readonly Measurement[])[];

export interface Room {
  /** Finer than a design's grid, so that sums are smoothed only after they are made. */
  readonly frequencyHz: Float64Array;
  /** By subwoofer, then by seat. */
  readonly pressures: readonly (readonly Spectrum[])[];
  readonly warnings: readonly string[];
}

export type Chain = Omit<PresetChannel, 'name'>;

const WIDEST_HZ: Range = [10, 1.5 * HIGHEST_HZ];
const FINE_POINTS_PER_OCTAVE = 4 * POINTS_PER_OCTAVE;

export function checkShape(subs: SubMeasurements): void {
  if (subs.length < 2 || subs.length > MOST_SUBS) {
    const remedy = subs.length < 2 ? 'A single one needs only an ordinary EQ.' : 'Measure some of them as one.';
    throw badOption(`This takes 2 to ${MOST_SUBS} subwoofers, not ${subs.length}. ${remedy}`);
  }
  const seats = subs[0]!.length;
  const odd = subs.findIndex(({ length }) => length !== seats);
  if (odd >= 0) {
    throw badOption(
      `Subwoofer 1 was measured at ${countOf(seats, 'seat')} and subwoofer ${odd + 1} at ${subs[odd]!.length}. Give each the same seats, in the same order.`,
    );
  }
  if (seats < 1 || seats > MOST_SEATS)
    throw badOption(`This takes 1 to ${MOST_SEATS} seats, not ${seats}. Give those that matter most.`);
}

/** @throws EvenroomError unless all have phase, and those of each seat share their time base and calibration. */
export function roomOf(subs: SubMeasurements): Room {
  checkShape(subs);
  const paths = subs.map((seats) => seats.map((seat) => soundOf(seat, undefined, WIDEST_HZ[1])));
  const warnings = timingWarnings(subs);
  // Where one subwoofer is lost in the noise, another may still play.
  const signalsHz = paths.flat().flatMap(({ curve }) => spanOf(curve));
  const anyHz: Range = [Math.min(...signalsHz), Math.max(...signalsHz)];
  const [lowHz, highHz] = overlapOf([WIDEST_HZ, anyHz, ...paths.flat().map(({ fileHz }) => fileHz)]);
  if (!(highHz > 2 * lowHz && lowHz < HIGHEST_HZ / 3)) {
    throw badOption(
      `The measurements share too little of the bass. Measure each subwoofer from 20 Hz to at least ${formatHz(150)}.`,
    );
  }
  const frequencyHz = Float64Array.of(...logGrid([lowHz, highHz / 1.001], FINE_POINTS_PER_OCTAVE), highHz);
  const pressures = paths.map((seats) => seats.map((sound) => pressureAt(sound, frequencyHz)));
  return { frequencyHz, pressures, warnings };
}

/** From the coefficients that a device will run. */
export function chainResponse(chain: Chain, frequencyHz: Float64Array, sampleRateHz: number): Spectrum {
  const { gainDb, delayMs = 0, inverted, filters } = chain;
  const biquads = filters.map((filter) => bandBiquad(filter, sampleRateHz));
  return spectrumAt(frequencyHz, (hz) => {
    const { re: cos, im: sin } = polar(1, (2 * Math.PI * hz) / sampleRateHz);
    let value = polar(dbToGain(gainDb) * (inverted ? -1 : 1), (-2 * Math.PI * hz * delayMs) / 1000);
    for (const [b0, b1, b2, a1, a2] of biquads) {
      const numerator = { re: (b0 + b2) * cos + b1, im: (b0 - b2) * sin };
      value = times(value, over(numerator, { re: (1 + a2) * cos + a1, im: (1 - a2) * sin }));
    }
    return value;
  });
}

/** At each seat, the sound of all subwoofers through their responses. Without any it is the plain sum. */
export function seatPressures({ frequencyHz, pressures }: Room, responses?: readonly Spectrum[]): Spectrum[] {
  return pressures[0]!.map((_, seat) => {
    const sum = { re: new Float64Array(frequencyHz.length), im: new Float64Array(frequencyHz.length) };
    pressures.forEach((seats, k) => {
      const [{ re, im }, response] = [seats[seat]!, responses?.[k]];
      for (let i = 0; i < re.length; i++) {
        const [byRe, byIm] = [response?.re[i] ?? 1, response?.im[i] ?? 0];
        sum.re[i]! += re[i]! * byRe - im[i]! * byIm;
        sum.im[i]! += re[i]! * byIm + im[i]! * byRe;
      }
    });
    return sum;
  });
}

export function seatCurves(room: Room, responses?: readonly Spectrum[]): Curve[] {
  return seatPressures(room, responses).map(({ re, im }) => ({
    kind: 'curve',
    frequencyHz: room.frequencyHz,
    levelDb: re.map((value, i) => powerToDb(value ** 2 + im[i]! ** 2)),
  }));
}
