import { gainToDb } from '../../../signal/decibels.ts';
import { logGrid } from '../../../signal/grid.ts';
import type { ArrayForm } from './description.ts';
import type { RealizedArray } from './realize.ts';
import { evenAngles, magnitudes, responseOver } from './response.ts';

/** Levels against the response's peak: a row for each frequency along the first axis, from −0.5 to 0.5 cycles a step. */
export type LevelMap = number[][];

export interface ArrayMaps {
  /** The columns' frequencies along the second axis, in cycles per step. Time belongs there, so they are logarithmic. */
  readonly cyclesPerStep: readonly [number, number];
  readonly responseDb: LevelMap;
  /** At the chosen word length. Null for a form that is unstable there. */
  readonly errors: readonly { readonly form: ArrayForm; readonly levelDb: LevelMap | null }[];
}

/** Pictures of the response and of its errors. With three axes they show the plane where the third frequency is zero. */
export function arrayMaps({ exact, peakDb, chosen, compared }: RealizedArray): ArrayMaps {
  const cyclesPerStep = [0.5 / 2 ** 9, 0.5] as const;
  const seconds = Array.from(logGrid(cyclesPerStep, 8), (cycles) => 2 * Math.PI * cycles);
  const grid = [evenAngles(-Math.PI, Math.PI, 65), seconds];
  const mapOf = (sizes: Float64Array): LevelMap =>
    grid[0]!.map((_, i) =>
      seconds.map((_, j) => Math.round(10 * (gainToDb(sizes[i * seconds.length + j]!) - peakDb)) / 10),
    );
  const response = responseOver(exact, grid);
  const errors = compared
    .filter(({ wordBits }) => wordBits === chosen.wordBits)
    .map(({ form, model, errorDb }) => ({
      form,
      levelDb: errorDb === null ? null : mapOf(magnitudes(responseOver(model, grid), response)),
    }));
  return { cyclesPerStep, responseDb: mapOf(magnitudes(response)), errors };
}
