import { badOption } from '../errors.ts';
import { angleDeg } from '../numeric/complex.ts';
import { interpolateLog, lowerBound } from '../numeric/interpolate.ts';
import { peakIndex, sumOf } from '../numeric/statistics.ts';
import { dbToGain, dbToPower, powerToDb } from './decibels.ts';
import { binFrequenciesHz, fft, nextPowerOfTwo, powerOf, sizeOf, type Spectrum } from './fft.ts';
import { logGrid, overlapOf, readOff, spanOf } from './grid.ts';
import { widthOctaves, windowMean, type Smoothing } from './smoothing.ts';
import type { Curve, ImpulseResponse, MeasuredResponse, Range } from './types.ts';

/** Responses are padded to this long, for bins close enough to draw a room mode. */
const SHORTEST_TRANSFORM_SECONDS = 2.5;
const LOWEST_HZ = 10;

function transformSize({ samples, sampleRateHz }: ImpulseResponse): number {
  return nextPowerOfTwo(Math.max(samples.length, SHORTEST_TRANSFORM_SECONDS * sampleRateHz));
}

/** With time zero at the peak. */
function spectrumFromPeak(impulse: ImpulseResponse): Spectrum {
  const { samples } = impulse;
  const size = transformSize(impulse);
  const peak = peakIndex(samples);
  const rotated = new Float64Array(size);
  rotated.set(samples.subarray(peak));
  rotated.set(samples.subarray(0, peak), size - peak);
  return fft(rotated, size);
}

function levelAtBins(spectrum: Spectrum, sampleRateHz: number): Curve {
  const levelDb = powerOf(spectrum).subarray(1);
  for (let i = 0; i < levelDb.length; i++) levelDb[i] = powerToDb(levelDb[i]!);
  return { kind: 'curve', frequencyHz: binFrequenciesHz(sizeOf(spectrum), sampleRateHz).subarray(1), levelDb };
}

/** A curve as it is, or an impulse response's spectrum at every bin, with time zero at its peak. */
export function toCurve(response: MeasuredResponse): Curve {
  if (response.kind === 'curve') return response;
  const spectrum = spectrumFromPeak(response);
  const phaseDeg = spectrum.re.slice(1);
  for (let i = 0; i < phaseDeg.length; i++) phaseDeg[i] = angleDeg(phaseDeg[i]!, spectrum.im[i + 1]!);
  return { ...levelAtBins(spectrum, response.sampleRateHz), phaseDeg };
}

/** As `toCurve`, without the phase. */
export function toLevelCurve(response: MeasuredResponse): Curve {
  if (response.kind === 'curve') return { ...response, phaseDeg: undefined };
  return levelAtBins(spectrumFromPeak(response), response.sampleRateHz);
}

/**
 * Mean power around each frequency. `psychoacoustic` takes the cubic mean instead, which favours peaks as hearing
 * does. Without smoothing, data that are denser than the grid are still averaged between its points, since picking
 * single points out of a comb would be noise.
 */
export function smoothedLevelDb(
  response: MeasuredResponse,
  smoothing: Smoothing,
  frequencyHz: Float64Array,
): Float64Array {
  if (response.kind === 'impulse' && smoothing !== 'none' && smoothing !== 'psychoacoustic') {
    // The bins stay powers, which is three times as quick.
    const size = transformSize(response);
    const binsHz = binFrequenciesHz(size, response.sampleRateHz).subarray(1);
    const power = powerOf(fft(response.samples, size)).subarray(1);
    return frequencyHz.map((hz) => powerToDb(windowMean(binsHz, power, hz, widthOctaves(smoothing, hz))));
  }
  const curve = toLevelCurve(response);
  const exponent = smoothing === 'psychoacoustic' ? 1.5 : 1;
  const values = curve.levelDb.slice();
  for (let i = 0; i < values.length; i++) values[i] = dbToPower(exponent * values[i]!);
  return frequencyHz.map((hz, i) => {
    let octaves = widthOctaves(smoothing, hz);
    if (smoothing === 'none') {
      const [belowHz, aboveHz] = [frequencyHz[i - 1] ?? hz, frequencyHz[i + 1] ?? hz];
      const pointsBetween = lowerBound(curve.frequencyHz, aboveHz) - lowerBound(curve.frequencyHz, belowHz);
      if (pointsBetween <= 4) return interpolateLog(curve.frequencyHz, curve.levelDb, hz);
      octaves = Math.log2(aboveHz / belowHz) / 2;
    }
    return powerToDb(windowMean(curve.frequencyHz, values, hz, octaves) ** (1 / exponent));
  });
}

/** The phase of the complex mean, which unlike a mean of angles is blind to wraps. */
function smoothedPhaseDeg(curve: Curve, phaseDeg: Float64Array, smoothing: Smoothing, at: Float64Array): Float64Array {
  const part = (project: (angleRad: number) => number): Float64Array =>
    curve.levelDb.map((levelDb, i) => dbToGain(levelDb) * project((phaseDeg[i]! * Math.PI) / 180));
  const [re, im] = [part(Math.cos), part(Math.sin)];
  return at.map((hz) => {
    const meanOf = (values: Float64Array): number =>
      windowMean(curve.frequencyHz, values, hz, widthOctaves(smoothing, hz));
    return angleDeg(meanOf(re), meanOf(im));
  });
}

export interface ResponseOptions {
  /** Default `variable`. */
  readonly smoothing?: Smoothing;
  /** Default 96, or with no smoothing the data's own points. */
  readonly pointsPerOctave?: number;
}

function gridOver([lowHz, highHz]: Range, pointsPerOctave: number = 96): Float64Array {
  const fromHz = highHz > 2 * LOWEST_HZ ? Math.max(LOWEST_HZ, lowHz) : lowHz;
  const grid = logGrid([fromHz, highHz], pointsPerOctave);
  // A curve that is narrower than one step keeps both its ends.
  return grid.length === 1 && highHz > fromHz ? Float64Array.of(fromHz, highHz) : grid;
}

/** Level and, where the data have one, phase. */
export function frequencyResponse(response: MeasuredResponse, options: ResponseOptions = {}): Curve {
  const { smoothing = 'variable', pointsPerOctave } = options;
  const curve = toCurve(response);
  if (smoothing === 'none' && pointsPerOctave === undefined) return curve;
  const frequencyHz = gridOver(spanOf(curve), pointsPerOctave);
  return {
    kind: 'curve',
    frequencyHz,
    levelDb: smoothedLevelDb(curve, smoothing, frequencyHz),
    ...(curve.phaseDeg && { phaseDeg: smoothedPhaseDeg(curve, curve.phaseDeg, smoothing, frequencyHz) }),
  };
}

/** The frequencies that `toCurve` covers. */
export function coverageHz(response: MeasuredResponse): Range {
  if (response.kind === 'curve') return spanOf(response);
  return [response.sampleRateHz / transformSize(response), response.sampleRateHz / 2];
}

/** The level of `frequencyResponse` alone. */
export function levelResponse(response: MeasuredResponse, options: ResponseOptions = {}): Curve {
  const { smoothing = 'variable', pointsPerOctave } = options;
  if (smoothing === 'none' && pointsPerOctave === undefined) return toLevelCurve(response);
  const frequencyHz = gridOver(coverageHz(response), pointsPerOctave);
  return { kind: 'curve', frequencyHz, levelDb: smoothedLevelDb(response, smoothing, frequencyHz) };
}

/** Weighted mean power of levels that share their frequencies. */
export function powerMeanDb(levelsDb: readonly Float64Array[], weights?: readonly number[]): Float64Array {
  if (levelsDb.length === 1) return levelsDb[0]!;
  const shares = weights ?? levelsDb.map(() => 1);
  const total = sumOf(shares);
  return levelsDb[0]!.map((_, i) =>
    powerToDb(levelsDb.reduce((sum, levelDb, k) => sum + shares[k]! * dbToPower(levelDb[i]!), 0) / total),
  );
}

/**
 * The average over microphone positions, where they all have data. It is a mean of power and has no phase: sound
 * at different places does not add up as vectors.
 */
export function averageCurves(curves: readonly Curve[], weights?: readonly number[]): Curve {
  if (curves.length === 0) throw badOption('There is nothing to average. Give at least one curve.');
  const [lowHz, highHz] = overlapOf(curves.map(spanOf));
  const frequencyHz = curves[0]!.frequencyHz.filter((hz) => hz >= lowHz && hz <= highHz);
  if (frequencyHz.length < 2) {
    throw badOption(
      'These measurements have no frequencies in common. Average only positions of the same loudspeaker.',
    );
  }
  const levelsDb = curves.map((curve) => readOff(curve, frequencyHz));
  return { kind: 'curve', frequencyHz, levelDb: powerMeanDb(levelsDb, weights) };
}
