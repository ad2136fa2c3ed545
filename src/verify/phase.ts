// The room is in both measurements, so their difference in phase is the device's: a delay, a polarity, and a rest.
import { angleDeg } from '../numeric/complex.ts';
import { lowerBound, ramp } from '../numeric/interpolate.ts';
import { indexOfMax, peakIndex } from '../numeric/statistics.ts';
import { conjugate, emptySpectrum, inverseFft, multiply } from '../signal/fft.ts';
import { logGrid } from '../signal/grid.ts';
import { movingMean } from '../signal/log-filters.ts';
import type { Range } from '../signal/types.ts';
import { pressureAt } from '../system/sound.ts';
import { lagSecondsOf } from '../system/time-axis.ts';
import { isPhased, type Take } from './curves.ts';
import type { Predictor } from './predictor.ts';
import type { Part } from './subjects.ts';

export interface PhaseFit {
  /** How much later than predicted the sound arrives, on the time axes of the two files. */
  readonly lateMs: number;
  /** How far that may be off through the microphone's place and the width of the band. */
  readonly toleranceMs: number;
  readonly inverted: boolean;
  /** Where a third of an octave is furthest from the prediction, beside the delay and the polarity. */
  readonly rest: { readonly hz: number; readonly deg: number };
}

const [RATE_HZ, SIZE, POINTS_PER_OCTAVE] = [96_000, 2 ** 16, 96];
/** The correlation is 1 for an exact repeat. Its peak must reach this, and the other polarity's stay below this share. */
const CLEAR = { correlation: 0.3, rivalShare: 0.8 };
/** For an untouched microphone, and for one that has moved by 10 cm towards one loudspeaker and away from another. */
const TOLERANCE = { untouchedMs: 0.05, movedMs: 0.6, atCorrelation: [0.98, 0.85] } as const;
/** Above this the drift between two clocks turns the phase too. */
const REST_BELOW_HZ = 5000;

/** Undefined if a measurement has no phase, or the two have too little in common to tell the polarity. */
export function fitPhase(
  parts: readonly Part[],
  predictor: Predictor,
  after: Take,
  rangeHz: Range,
): PhaseFit | undefined {
  const { taps, delayMs, sampleRateHz, way } = predictor.leadOf(parts);
  const before = predictor.takeOf(way);
  if (![before, after].every(isPhased)) return undefined;
  // At a file's own points, its phase needs no unwrapping.
  const ownHz = before.spectrum.frequencyHz;
  const atHz = logGrid(rangeHz, POINTS_PER_OCTAVE).map((hz) => ownHz[lowerBound(ownHz, hz)] ?? hz);
  const { re, im } = multiply(pressureAt(after.sound(), atHz), conjugate(predictor.pressureOf(parts, atHz)));
  // The peaks tell roughly how late it is, which brings the correlation's peak near its zero.
  const heldSeconds = delayMs / 1000 + (taps ? peakIndex(taps) / sampleRateHz : 0);
  const roughSeconds = lagSecondsOf(after) - lagSecondsOf(before) - heldSeconds;
  const differenceRad = atHz.map((hz, i) => Math.atan2(im[i]!, re[i]!) + 2 * Math.PI * hz * roughSeconds);

  // A cross-correlation of the phase alone (Knapp and Carter, 1976), in which every octave counts the same.
  const cross = emptySpectrum(SIZE);
  differenceRad.forEach((rad, i) => {
    const bin = Math.round((atHz[i]! * SIZE) / RATE_HZ);
    cross.re[bin]! += (Math.cos(rad) * SIZE) / (2 * atHz.length);
    cross.im[bin]! += (Math.sin(rad) * SIZE) / (2 * atHz.length);
  });
  const correlation = inverseFft(cross);
  const peak = peakIndex(correlation);
  const [height, sign] = [Math.abs(correlation[peak]!), Math.sign(correlation[peak]!)];
  let rival = -Infinity;
  for (let n = 0; n < SIZE; n++) rival = Math.max(rival, -sign * correlation[n]!);
  if (!(height > CLEAR.correlation && rival < CLEAR.rivalShare * height)) return undefined;

  const seconds = (peak < SIZE / 2 ? peak : peak - SIZE) / RATE_HZ;
  const [restRe, restIm] = [Math.cos, Math.sin].map((part) =>
    movingMean(
      differenceRad.map((rad, i) => sign * part(rad + 2 * Math.PI * atHz[i]! * seconds)),
      POINTS_PER_OCTAVE / 6,
    ),
  ) as [Float64Array, Float64Array];
  const restDeg = atHz.map((hz, i) =>
    hz < REST_BELOW_HZ && Math.hypot(restRe[i]!, restIm[i]!) > 0.8 ? Math.abs(angleDeg(restRe[i]!, restIm[i]!)) : 0,
  );
  const worst = indexOfMax(restDeg);
  const { untouchedMs, movedMs, atCorrelation } = TOLERANCE;
  return {
    lateMs: 1000 * (seconds + roughSeconds),
    // A subwoofer's arrival is known to a quarter of its shortest cycle.
    toleranceMs: Math.max(untouchedMs, 250 / rangeHz[1]) + movedMs * ramp(height, ...atCorrelation),
    inverted: sign < 0,
    rest: { hz: atHz[worst]!, deg: restDeg[worst]! },
  };
}
