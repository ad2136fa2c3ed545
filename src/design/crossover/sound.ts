// Measurements as complex pressures on one time axis, and the band that a loudspeaker plays.
import { phasedCurveOf } from '../../analyze/needs.ts';
import { badOption } from '../../errors.ts';
import { polar } from '../../numeric/complex.ts';
import { interpolate } from '../../numeric/interpolate.ts';
import { indexOfMax, maxOf, median, sumOf } from '../../numeric/statistics.ts';
import { dbToGain, powerToDb } from '../../signal/decibels.ts';
import { powerOf, type Spectrum } from '../../signal/fft.ts';
import { spanOf, within } from '../../signal/grid.ts';
import { movingMean } from '../../signal/log-filters.ts';
import { unwrappedDeg, type PhasedCurve } from '../../signal/phase.ts';
import type { TimeWindow } from '../../signal/time-window.ts';
import type { Measurement, Range } from '../../signal/types.ts';
import { spectrumAt } from '../subs/room.ts';
import { arrivalOfCurve, lagSecondsOf } from '../time-axis.ts';

export const POINTS_PER_OCTAVE = 96;
/** A loudspeaker plays as far as it stays within this of its usual level. */
export const EDGE_DB = 6;

export interface Sound {
  /** With its phase unwrapped. */
  readonly curve: PhasedCurve;
  /** From time zero to where the curve's phase starts. */
  readonly lagSeconds: number;
}

export function soundOf(measurement: Measurement, window?: TimeWindow): Sound {
  const { name, response } = measurement;
  const curve = phasedCurveOf(measurement, window);
  if (!(curve.levelDb.every(Number.isFinite) && curve.phaseDeg.every(Number.isFinite) && maxOf(curve.levelDb) > -250))
    throw badOption(`"${name}" holds no sound, or numbers that are not finite. Measure or export it again.`);
  const swept = (values: Float64Array): Float64Array =>
    within(curve.frequencyHz, values, measurement.sweptHz ?? spanOf(curve));
  const frequencyHz = swept(curve.frequencyHz);
  // A delay can turn the phase by more than half a cycle between two points of a file, so it is taken out first.
  const delaysSeconds = response.kind === 'curve' ? [0, arrivalOfCurve(curve).peakSeconds] : [0];
  const phasesDeg = delaysSeconds.map((seconds) =>
    unwrappedDeg(swept(curve.phaseDeg).map((deg, i) => deg + 360 * frequencyHz[i]! * seconds)),
  );
  const travel = (phaseDeg: Float64Array): number =>
    sumOf(phaseDeg.map((deg, i) => Math.abs(deg - (phaseDeg[i - 1] ?? deg))));
  const calmest = indexOfMax(phasesDeg.map((phaseDeg) => -travel(phaseDeg)));
  return {
    curve: { kind: 'curve', frequencyHz, levelDb: swept(curve.levelDb), phaseDeg: phasesDeg[calmest]! },
    lagSeconds: lagSecondsOf(measurement) + delaysSeconds[calmest]!,
  };
}

/** Beyond the ends of the measurement it falls by 24 dB an octave. */
export function pressureAt({ curve, lagSeconds }: Sound, frequencyHz: Float64Array): Spectrum {
  const [lowHz, highHz] = spanOf(curve);
  return spectrumAt(frequencyHz, (hz) =>
    polar(
      dbToGain(interpolate(curve.frequencyHz, curve.levelDb, hz)) * Math.min(1, hz / lowHz, highHz / hz) ** 4,
      2 * Math.PI * (interpolate(curve.frequencyHz, curve.phaseDeg, hz) / 360 - hz * lagSeconds),
    ),
  );
}

/** The mean power over seats and over a fraction of an octave, on a grid of `POINTS_PER_OCTAVE`. */
export function smoothedDb(seats: readonly Spectrum[], octaves: number = 1 / 6): Float64Array {
  const powers = seats.map(powerOf);
  const power = powers[0]!.map((_, i) => powers.reduce((sum, values) => sum + values[i]!, 0) / seats.length);
  return movingMean(power, Math.round((POINTS_PER_OCTAVE * octaves) / 2)).map(powerToDb);
}

/**
 * The widest band within `EDGE_DB` of the usual level. A room's dip does not end it, but a gap of an octave does, so
 * that rumble in a tweeter's measurement is not taken for bass.
 */
export function playedBand(frequencyHz: Float64Array, seats: readonly Spectrum[]): Range {
  const levelDb = smoothedDb(seats, 1 / 3);
  const loudestDb = maxOf(smoothedDb(seats, 1));
  const usualDb = median(levelDb.filter((db) => db > loudestDb - 2 * EDGE_DB));
  const bands: [number, number][] = [];
  frequencyHz.forEach((hz, i) => {
    if (levelDb[i]! < usualDb - EDGE_DB) return;
    const last = bands.at(-1);
    if (last && hz < 2 * last[1]) last[1] = hz;
    else bands.push([hz, hz]);
  });
  return bands[indexOfMax(bands.map(([lowHz, highHz]) => highHz / lowHz))]!;
}
