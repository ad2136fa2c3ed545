// The poles from which each section's search starts (section 4.4).
import { interpolate } from '../../../numeric/interpolate.ts';
import { dbToGain } from '../../../signal/decibels.ts';
import { logGrid } from '../../../signal/grid.ts';
import type { Range } from '../../../signal/types.ts';
import type { BandLimits } from '../parametric/problem.ts';
import type { Place, Placed, Seed } from './place.ts';
import { shelfPole, toAngleRad } from './section.ts';

export interface GridSettings {
  readonly angles: number;
  readonly radii: number;
  /** Of the angles. Bark spacing is nearly linear below 500 Hz, and so leaves few for room modes. */
  readonly spacing: 'bark' | 'log';
  /** Each section tries one angle in this many, and the next section their neighbours (section 6). */
  readonly subsets: number;
  readonly shelves: boolean;
  /** First-order high-pass and low-pass filters, which no `Band` can stand for. */
  readonly passFilters: boolean;
}

/** σq: here a grid's bandwidths are those of the Q they were made for. */
const MATCH_RAD = Math.PI / 4;
/** Wider peaks have no complex poles at σq. The line search can still reach them. */
const LEAST_A = 0.01;
const SHELF_CORNERS = 20;

/** Eq. 23, and eq. 24 when given V times the Q. */
export function coefficientForQ(boostQ: number, angleRad: number = MATCH_RAD): number {
  return (2 * boostQ - Math.sin(angleRad)) / (2 * boostQ + Math.sin(angleRad));
}

/** ρ² for ρ = R^(σ/π) and R = a^(π/2σq), which keeps a peak's width in octaves nearly constant. */
export function coefficientAt(angleRad: number, matchedA: number): number {
  return matchedA ** (angleRad / MATCH_RAD);
}

function evenly([from, to]: Range, count: number): number[] {
  return Array.from({ length: count }, (_, i) => from + (to - from) * (count > 1 ? i / (count - 1) : 0.5));
}

function geometrically([from, to]: Range, count: number): number[] {
  return evenly([Math.log(from), Math.log(to)], count).map(Math.exp);
}

function barkSpacedHz([lowHz, highHz]: Range, count: number): number[] {
  // Zwicker and Terhardt (1980). It has no inverse in closed form.
  const bark = (hz: number): number => 13 * Math.atan(0.00076 * hz) + 3.5 * Math.atan((hz / 7500) ** 2);
  const tableHz = Float64Array.of(...logGrid([lowHz, highHz], 48), highHz);
  const tableBark = tableHz.map(bark);
  return evenly([bark(lowHz), bark(highHz)], count).map((z) => interpolate(tableBark, tableHz, z));
}

/** The subsets, which sections take in turn. Each has all the shelves. */
export function poleGrid(settings: GridSettings, limits: BandLimits, sampleRateHz: number): Seed[][] {
  const { angles, radii, spacing, subsets, shelves, passFilters } = settings;
  const decayAt = (end: 0 | 1): number =>
    -Math.log(Math.max(LEAST_A, coefficientForQ(limits.peakQ[end] * dbToGain(limits.gainDb[end] / 2))));
  // Equal ratios of decay crowd the radii towards the unit circle, where the narrow peaks are.
  const matched = geometrically([decayAt(0), decayAt(1)], radii).map((decay) => Math.exp(-decay));
  const rays = (spacing === 'bark' ? barkSpacedHz : geometrically)(limits.frequencyHz, angles).map((hz) => {
    const angleRad = toAngleRad(hz, sampleRateHz);
    return matched.map((a): Seed => ({ type: 'peak', a: coefficientAt(angleRad, a), angleRad }));
  });
  const real = geometrically(limits.frequencyHz, SHELF_CORNERS).flatMap((hz) => [
    shelfPole('lowshelf', hz, sampleRateHz),
    shelfPole('highshelf', hz, sampleRateHz),
  ]);
  return Array.from({ length: subsets }, (_, subset) => [
    ...(shelves ? real : []),
    ...(passFilters ? real.map((pole) => ({ ...pole, isPassFilter: true })) : []),
    ...rays.filter((_, ray) => ray % subsets === subset).flat(),
  ]);
}

export function searchGrid(seeds: readonly Seed[], place: Place, costToBeat: number): Placed | undefined {
  let best: Placed | undefined;
  for (const seed of seeds) best = place(seed, best?.cost ?? costToBeat) ?? best;
  return best;
}
