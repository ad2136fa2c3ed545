// Fits a room's size and damping to the peaks and dips that its modes leave in measurements.
import { signalRangeHz, withoutNoise } from '../../analyze/noise.ts';
import { AXES, type Point } from '../../measure/modal.ts';
import { minimiseSquares } from '../../numeric/marquardt.ts';
import { indexOfMax, maxOf, sumOf } from '../../numeric/statistics.ts';
import { difference, dot, plus, vectorOf } from '../../numeric/vectors.ts';
import { dbToPower } from '../../signal/decibels.ts';
import { overlapOf } from '../../signal/grid.ts';
import { coverageHz, smoothedLevelDb } from '../../signal/response.ts';
import type { Measurement } from '../../signal/types.ts';
import { bassLevelDb, modalField, POINTS_PER_OCTAVE, smoothBassDb, USUAL_ABSORPTION, type RoomModel } from './model.ts';
import { pointOf } from './plan.ts';

/** A measurement where its loudspeaker plays, on a stretch of the model's grid. */
export interface BassCurve {
  readonly first: number;
  readonly levelDb: Float64Array;
  /** Orthonormal curves that span the loudspeaker's own response, which is unknown but smooth. */
  readonly trends: readonly Float64Array[];
  /** The sum of squares that those leave: what the room did. */
  readonly ripple: number;
}

export interface PlacedCurve {
  readonly curve: BassCurve;
  readonly source: Point;
  readonly seat: Point;
}

/** How far a side is sought from its typed length, as a share of it. */
const MOST_SIZE_ERROR = 0.08;
const SIZE_STEPS = [-0.06, -0.04, -0.02, 0, 0.02, 0.04, 0.06];
/** The steps are tried with the plan's walls half following, and then as for a mistyped side. */
const ROUNDS = [
  { follows: 0, mostSteps: 3 },
  { follows: 1.5, mostSteps: 6 },
];
/** A loudspeaker has given out where it lies this far under its loudest octave. */
const GIVEN_OUT_DB = 18;
const LEAST_OCTAVES = 1;

function withoutTrends(values: Float64Array, trends: readonly Float64Array[]): Float64Array {
  return trends.reduce((rest, trend) => plus(rest, trend, -dot(rest, trend)), values);
}

/** Polynomials, with a degree for each three quarters of an octave. */
function trendsOver(count: number): Float64Array[] {
  const trends: Float64Array[] = [];
  for (let degree = 0; degree <= Math.max(2, Math.round(count / (0.75 * POINTS_PER_OCTAVE))); degree++) {
    const power = vectorOf(count, (i) => ((2 * i) / (count - 1) - 1) ** degree);
    const rest = withoutTrends(power, trends);
    const norm = Math.sqrt(dot(rest, rest));
    trends.push(rest.map((value) => value / norm));
  }
  return trends;
}

/** Undefined if less than an octave of the grid was measured, played and above the noise. */
export function bassCurveOf(
  measurement: Pick<Measurement, 'response' | 'sweptHz'>,
  frequencyHz: Float64Array,
): BassCurve | undefined {
  const { response, noise } = withoutNoise(measurement.response);
  const [lowHz, highHz] = overlapOf([
    coverageHz(response),
    signalRangeHz(noise) ?? [0, 0],
    measurement.sweptHz ?? [0, Infinity],
  ]);
  const broadDb = smoothedLevelDb(response, '1/3', frequencyHz);
  const floorDb = maxOf(smoothedLevelDb(response, '1/1', Float64Array.of(...frequencyHz, 250, 500))) - GIVEN_OUT_DB;
  const isUsable = (hz: number, i: number): boolean => hz >= lowHz && hz <= highHz && broadDb[i]! >= floorDb;
  const [first, last] = [frequencyHz.findIndex(isUsable), frequencyHz.findLastIndex(isUsable)];
  if (last - first < LEAST_OCTAVES * POINTS_PER_OCTAVE) return undefined;
  const levelDb = smoothBassDb(smoothedLevelDb(response, '1/96', frequencyHz).map(dbToPower)).slice(first, last + 1);
  const trends = trendsOver(levelDb.length);
  const rest = withoutTrends(levelDb, trends);
  return { first, levelDb, trends, ripple: dot(rest, rest) };
}

/** For each curve: measured less modelled, without the loudspeaker's own response. */
export function missesDb(model: RoomModel, placed: readonly PlacedCurve[], frequencyHz: Float64Array): Float64Array[] {
  const field = modalField(model, frequencyHz);
  return placed.map(({ curve: { first, levelDb, trends }, source, seat }) => {
    const modelDb = bassLevelDb(field, [source], seat).subarray(first, first + levelDb.length);
    return withoutTrends(difference(levelDb, modelDb), trends);
  });
}

/** The share of the curves' ripple that a model with these misses accounts for. At 0 it is no better than no room. */
export function explainedShare(placed: readonly PlacedCurve[], misses: readonly Float64Array[]): number {
  const ripple = sumOf(placed.map(({ curve }) => curve.ripple));
  return Math.max(0, 1 - sumOf(misses.map((miss) => dot(miss, miss))) / (ripple + 1e-9));
}

/**
 * The parameters are the three sides, the damping, and how far each wall on the plan follows its side: wholly if that
 * was mistyped, and not at all if the walls give. Each passes through a function that holds it within its bounds.
 */
function modelAt(typedM: Point, point: Float64Array): RoomModel {
  const stretch = (axis: number): number => MOST_SIZE_ERROR * Math.tanh(point[axis]!);
  return {
    sizeM: pointOf((axis) => typedM[axis] * (1 + stretch(axis))),
    wallsM: pointOf((axis) => typedM[axis] * (1 + (stretch(axis) * (1 + Math.tanh(point[4 + axis]!))) / 2)),
    absorption: USUAL_ABSORPTION * 5 ** Math.tanh(point[3]!),
  };
}

/** The model near a typed size that comes closest to the curves. */
export function fitRoom(typedM: Point, placed: readonly PlacedCurve[], frequencyHz: Float64Array): RoomModel {
  // The parameters count as misses too, so that one which the curves say nothing of stays as typed.
  const residualsOf = (point: Float64Array): Float64Array => {
    const parts = [...missesDb(modelAt(typedM, point), placed, frequencyHz), point];
    const residuals = new Float64Array(sumOf(parts.map(({ length }) => length)));
    parts.reduce((at, part) => (residuals.set(part, at), at + part.length), 0);
    return residuals;
  };
  const meritOf = (point: Float64Array): number => {
    const residuals = residualsOf(point);
    return -dot(residuals, residuals);
  };
  // A mode that is off by more than its width has no slope towards its peak, so each side is first tried in steps.
  // The second round lets a side that hardly shows profit from the others.
  let point: Float64Array = new Float64Array(7);
  for (const { follows, mostSteps } of ROUNDS) {
    for (const axis of AXES) {
      const tried = [
        point,
        ...SIZE_STEPS.map((step) => point.with(axis, Math.atanh(step / MOST_SIZE_ERROR)).with(4 + axis, follows)),
      ];
      point = tried[indexOfMax(tried.map(meritOf))]!;
    }
    ({ point } = minimiseSquares(residualsOf, point, { mostSteps, tolerance: 3e-2 }));
  }
  // Ears are near half the height, where the first vertical mode is silent, so a taller and a lower room fit alike.
  const other = minimiseSquares(residualsOf, point.with(2, point[2]! > 0 ? -0.5 : 0.5).with(6, 1), {
    mostSteps: 4,
    tolerance: 3e-2,
  }).point;
  return modelAt(typedM, meritOf(other) > meritOf(point) ? other : point);
}
