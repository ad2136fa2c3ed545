// The measurements as complex pressures on one time axis, and what they add up to.
import { badOption } from '../../errors.ts';
import type { Notice } from '../../notice.ts';
import { powerToDb } from '../../signal/decibels.ts';
import type { Spectrum } from '../../signal/fft.ts';
import { logGrid, overlapOf, spanOf } from '../../signal/grid.ts';
import type { Curve, Measurement, Range } from '../../signal/types.ts';
import { countOf, formatHz } from '../../wording.ts';
import { mixBySeat } from '../../system/response.ts';
import { pressureAt, soundOf } from '../../system/sound.ts';
import { POINTS_PER_OCTAVE } from '../average.ts';
import { timingNotices } from '../../system/time-axis.ts';
import { HIGHEST_HZ, MOST_SEATS, MOST_SUBS } from './options.ts';

/** By subwoofer, then by seat. */
export type SubMeasurements = readonly (readonly Measurement[])[];

export interface Room {
  /** Finer than a design's grid, so that sums are smoothed only after they are made. */
  readonly frequencyHz: Float64Array;
  /** By subwoofer, then by seat. */
  readonly pressures: readonly (readonly Spectrum[])[];
  readonly notices: readonly Notice[];
}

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
  return { ...pressuresOf(subs), notices: timingNotices(subs) };
}

/** Each on its own time axis. Whether they may be added up is the caller's affair. */
export function pressuresOf(subs: SubMeasurements): Omit<Room, 'notices'> {
  const paths = subs.map((seats) => seats.map((seat) => soundOf(seat, undefined, WIDEST_HZ[1])));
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
  return { frequencyHz, pressures };
}

export function seatCurves(room: Room, responses?: readonly Spectrum[]): Curve[] {
  return mixBySeat(room.pressures, responses).map(({ re, im }) => ({
    kind: 'curve',
    frequencyHz: room.frequencyHz,
    levelDb: re.map((value, i) => powerToDb(value ** 2 + im[i]! ** 2)),
  }));
}
